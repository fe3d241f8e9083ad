"""The RDF terms that usefor understands."""

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
XSD = "http://www.w3.org/2001/XMLSchema#"
SKOS = "http://www.w3.org/2004/02/skos/core#"
SKOSXL = "http://www.w3.org/2008/05/skos-xl#"
ISOTHES = "http://purl.org/iso25964/skos-thes#"
UNESKOS = "http://purl.org/umu/uneskos#"
DC = "http://purl.org/dc/elements/1.1/"
DCT = "http://purl.org/dc/terms/"

PREFIXES = {
    "rdf": RDF,
    "rdfs": RDFS,
    "owl": OWL,
    "xsd": XSD,
    "skos": SKOS,
    "skosxl": SKOSXL,
    "isothes": ISOTHES,
    "uneskos": UNESKOS,
    "dc": DC,
    "dct": DCT,
}

# Stands in for the address of a file that has none, so that its URIs do not depend on where it was read.
PLACEHOLDER_BASE = "http://usefor.invalid/"

NOTE_KINDS = ("definition", "scopeNote", "example", "historyNote", "editorialNote", "changeNote", "note")
MAPPING_KINDS = ("exactMatch", "closeMatch", "broadMatch", "narrowMatch", "relatedMatch")

SKOS_PROPERTIES = frozenset(
    SKOS + name
    for name in (
        *NOTE_KINDS,
        *MAPPING_KINDS,
        *("prefLabel", "altLabel", "hiddenLabel", "notation", "inScheme", "hasTopConcept", "topConceptOf"),
        *("broader", "narrower", "related", "broaderTransitive", "narrowerTransitive"),
        *("semanticRelation", "mappingRelation", "member", "memberList"),
    )
)

_HIERARCHY_KINDS = ("Generic", "Partitive", "Instantial")

# SKOS-Core of 2004 had these in its own namespace at first, and then in two others.
_OLD_EXTENSIONS = "http://www.w3.org/2004/02/skos/extensions#"
_OLD_MAPPING = "http://www.w3.org/2004/02/skos/mapping#"
_OLD_KINDS = ("Generic", "Partitive", "Instantive")

# Declarations that files rely on without repeating them.
SUPER_PROPERTIES = {
    **{f"{ISOTHES}{way}{kind}": SKOS + way for way in ("broader", "narrower") for kind in _HIERARCHY_KINDS},
    **{f"{SKOS}{way}{kind}": SKOS + way for way in ("broader", "narrower") for kind in ("Generic", "Partitive")},
    **{f"{SKOS}{way}Instantive": SKOS + way for way in ("broader", "narrower")},
    **{f"{_OLD_EXTENSIONS}{way}{kind}": SKOS + way for way in ("broader", "narrower") for kind in _OLD_KINDS},
    **{f"{_OLD_EXTENSIONS}related{kind}": SKOS + "related" for kind in ("HasPart", "PartOf")},
    **{_OLD_MAPPING + kind: SKOS + kind for kind in ("exactMatch", "broadMatch", "narrowMatch")},
    SKOS + "relatedHasPart": SKOS + "related",
    SKOS + "relatedPartOf": SKOS + "related",
    SKOS + "externalID": SKOS + "notation",
    SKOS + "publicNote": SKOS + "note",
    SKOS + "privateNote": SKOS + "editorialNote",
    ISOTHES + "microThesaurusOf": SKOS + "inScheme",
    UNESKOS + "hasMainConcept": SKOS + "member",
    DCT + "replacedBy": DCT + "isReplacedBy",
}

SUPER_CLASSES = {
    SKOS + "TopConcept": SKOS + "Concept",
    SKOS + "OrderedCollection": SKOS + "Collection",
    ISOTHES + "ConceptGroup": SKOS + "Collection",
    ISOTHES + "ThesaurusArray": SKOS + "Collection",
    ISOTHES + "PreferredTerm": SKOSXL + "Label",
    ISOTHES + "SimpleNonPreferredTerm": SKOSXL + "Label",
    ISOTHES + "SplitNonPreferredTerm": SKOSXL + "Label",
}

_INVERSE_PAIRS = {
    SKOS + "broader": SKOS + "narrower",
    SKOS + "related": SKOS + "related",
    SKOS + "topConceptOf": SKOS + "hasTopConcept",
    SKOS + "inScheme": UNESKOS + "contains",
    SKOS + "member": UNESKOS + "memberOf",
    SKOS + "exactMatch": SKOS + "exactMatch",
    SKOS + "closeMatch": SKOS + "closeMatch",
    SKOS + "relatedMatch": SKOS + "relatedMatch",
    SKOS + "broadMatch": SKOS + "narrowMatch",
    **{f"{ISOTHES}broader{kind}": f"{ISOTHES}narrower{kind}" for kind in _HIERARCHY_KINDS},
    **{f"{SKOS}broader{kind}": f"{SKOS}narrower{kind}" for kind in ("Generic", "Partitive", "Instantive")},
    **{f"{_OLD_EXTENSIONS}broader{kind}": f"{_OLD_EXTENSIONS}narrower{kind}" for kind in _OLD_KINDS},
    _OLD_EXTENSIONS + "relatedHasPart": _OLD_EXTENSIONS + "relatedPartOf",
    SKOS + "relatedHasPart": SKOS + "relatedPartOf",
    ISOTHES + "subGroup": ISOTHES + "superGroup",
    ISOTHES + "superOrdinate": ISOTHES + "subordinateArray",
    ISOTHES + "microThesaurusOf": UNESKOS + "hasMicroThesaurus",
    ISOTHES + "plusUseTerm": ISOTHES + "plusUFTerm",
    UNESKOS + "hasMainConcept": UNESKOS + "mainConceptOf",
}
INVERSES = _INVERSE_PAIRS | {inverse: name for name, inverse in _INVERSE_PAIRS.items()}


def abbreviated(iri: str) -> str:
    """`skos:broader` for a term of a well-known vocabulary, else the IRI itself."""
    for prefix, namespace in PREFIXES.items():
        if iri.startswith(namespace):
            return f"{prefix}:{iri.removeprefix(namespace)}"
    return iri


def expanded(name: str) -> str:
    """The IRI for `skos:broader`; a name without a well-known prefix as it is."""
    prefix, colon, local = name.partition(":")
    return PREFIXES[prefix] + local if colon and prefix in PREFIXES else name
