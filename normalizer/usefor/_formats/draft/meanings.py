"""What a column, a tag or a field can mean. Users give these names to `--column`."""

from usefor._formats.wording import words
from usefor._model.vocabulary import DCT, ISOTHES, MAPPING_KINDS, NOTE_KINDS, SKOS

LABELS = {"term": SKOS + "prefLabel", "altLabel": SKOS + "altLabel", "hiddenLabel": SKOS + "hiddenLabel"}
NOTES = {kind: SKOS + kind for kind in NOTE_KINDS}
IN_A_LANGUAGE = LABELS | NOTES
FACTS = {
    "notation": SKOS + "notation",
    "identifier": DCT + "identifier",
    **{name: DCT + name for name in ("source", "created", "modified", "creator")},
}
MAPPINGS = {kind: SKOS + kind for kind in MAPPING_KINDS}

# The plain SKOS link is stated beside the special one, for consumers that do not know ISO-THES.
LINKS: dict[str, tuple[str, ...]] = {
    **{way: (SKOS + way,) for way in ("broader", "narrower", "related")},
    **{
        way + kind: (SKOS + way, ISOTHES + way + kind)
        for way in ("broader", "narrower")
        for kind in ("Generic", "Partitive", "Instantial")
    },
    "replacedBy": (DCT + "isReplacedBy",),
}
EQUIVALENCES = ("use", "use+")
REFERENCES = frozenset({*LINKS, *EQUIVALENCES, "top", "member", "group"})
"""Meanings whose values name another record."""

# ISO 2788, ISO 25964 and Z39.19, with the Spanish, Catalan, Portuguese, French and German abbreviations.
_TAGS = {
    "use": "USE, USAR, ÚSESE, VÉASE, SEE, EM, EMPLOYER, VOIR, EMPREU, VEGEU, UTILITZEU, BS",
    "use+": "USE+, USE AND, AND, USA, EM+, BK",
    "altLabel": "UF, UP, EP, BF, SYN, ALT, SEE FROM, USED FOR, USE FOR, USADO POR, EMPLOYÉ POUR, EMPRAT PER, USAT PER",
    "usedFor+": "UF+, UP+, EP+, UFA, UFC, KB",
    "hiddenLabel": "HL, UFH",
    "broader": "BT, TG, OB, TGE",
    "narrower": "NT, TE, TS, UB",
    "related": "RT, TR, TA, VA, VB, SA, SEE ALSO, VÉASE TAMBIÉN, VÉASE ADEMÁS, VOIR AUSSI, VEGEU TAMBÉ",
    "broaderGeneric": "BTG, TGG",
    "broaderPartitive": "BTP, TGP",
    "broaderInstantial": "BTI, TGI",
    "narrowerGeneric": "NTG, TEG, TSG",
    "narrowerPartitive": "NTP, TEP, TSP",
    "narrowerInstantial": "NTI, TEI, TSI",
    "top": "TT, TC, TOP, TOP TERM",
    "scopeNote": "SN, NA, NE, NOTA DE ALCANCE, NOTA D'ABAST, NOTE D'APPLICATION, NOTE EXPLICATIVE, SCOPE",
    "definition": "DF, DEF",
    "historyNote": "HN, NH, HISTORY",
    "editorialNote": "CN, NC, NP, PN",
    "source": "SO, SRC, NB, BN",
    "notation": "CC, NOT",
    "group": "MT, SC, CAT, DOM",
    "member": "IC, TERMINOLOGY",
    "id": "ID, TNR",
    "status": "STA",
    "created": "INP",
    "modified": "UPD",
    "exactMatch": "EQ",
    "closeMatch": "EQP",
    "broadMatch": "BM",
    "narrowMatch": "NM",
    "relatedMatch": "RM",
}
TAGS = {words(tag): meaning for meaning, tags in _TAGS.items() for tag in tags.split(", ")}
_OPPOSITES = {"broader": "narrower", "narrower": "broader", "group": "member", "member": "group"}


def without_kind(meaning: str) -> str:
    """`broader` for `broaderGeneric`."""
    return next((way for way in ("broader", "narrower") if meaning.startswith(way)), meaning)


def opposite(meaning: str) -> str:
    """Of a link, without its kind."""
    return _OPPOSITES.get(without_kind(meaning), meaning)
