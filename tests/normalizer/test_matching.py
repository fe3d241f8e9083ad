import itertools
import unicodedata
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.samples import EX, from_turtle
from usefor import InvalidInputError, LabelKind, MatchKind, Normalizer, NotFoundError, read_thesaurus
from usefor._text.analyzer import Likeness
from usefor._text.languages import analyzer_for
from usefor._text.words import split_words
from usefor_server import demo

DEMO = "https://example.org/demo/"


def labelled(language, *labels):
    return from_turtle("".join(f':c{n} skos:prefLabel "{label}"@{language} .' for n, label in enumerate(labels)))


def mentioned(language, label, text):
    return [mention.text for mention in Normalizer(labelled(language, label), language).normalize(text).mentions]


def best(result):
    return [mention.candidates[0].uri.removeprefix(EX).removeprefix(DEMO) for mention in result.mentions]


@pytest.fixture(scope="module")
def thesaurus():
    return read_thesaurus(demo.THESAURUS)


# The text in square brackets is the one mention expected.
@pytest.mark.parametrize(
    ("language", "label", "text"),
    [
        ("es", "educación", "la [EDUCACION] importa"),
        ("es", "informatica", "de [informática]"),
        ("es", "canción", "dos [canciones]"),
        ("es", "lápices", "un [lápiz]"),
        ("es", "régimen", "los [regímenes]"),
        ("es", "joven", "los [jóvenes]"),
        ("es", "país", "otros [paises]"),
        ("es", "ley", "las [leyes]"),
        ("es", "niños", "los [ninos]"),
        ("es", "alumnos", "las [alumnas]"),
        ("es", "trabajador social", "dos [trabajadoras sociales]"),
        ("es", "medios de comunicación", "un [medio de comunicación]"),
        ("es", "ADN", "el [adn] humano"),
        ("es", "ONG", "varias [ONGs]"),
        ("es", "EE.UU.", "en [EE. UU.] y fuera"),
        ("es", "EE.UU.", "en [EEUU] y fuera"),
        ("es", "biblioteca", "la [biblio-\nteca] abre"),
        ("es", "biblioteca", "la [biblio\u00adteca] abre"),
        ("es", "biblioteca", "la [biblio- teca] abre"),
        ("es", "química", "ella estudia [química]"),
        ("es", "hospital", "en el nuevo [hospital]"),
        ("es", "Neoplasia, benigna", "una [neoplasia benigna]"),
        ("ca", "aigua", "les [aigües] baixen"),
        ("ca", "platja", "les [platges]"),
        ("ca", "força", "les [forces]"),
        ("ca", "biblioteca pública", "les [biblioteques públiques]"),
        ("ca", "educació", "d'[educacions]"),
        ("ca", "bosc", "els [boscos]"),
        ("ca", "col·legi", "el [col.legi] tanca"),
        ("ca", "col·legi", "el [coŀlegi] tanca"),
        ("ca", "col·legi", "el [collegi] tanca"),
        ("ca", "gestió de l'aigua", "la [gestió de les aigües]"),
        ("ca", "qualitat de l'aire", "la [qualitat de l’aire]"),
        ("en", "mouse", "two [mice]"),
        ("en", "women", "a [woman]"),
        ("en", "analysis", "the [analyses]"),
        ("en", "fungus", "some [fungi]"),
        ("en", "bacteria", "one [bacterium]"),
        ("en", "knife", "the [knives]"),
        ("en", "index", "two [indices]"),
        ("en", "virus", "many [viruses]"),
        ("en", "Wilson disease", "has [Wilson's disease]"),
        ("en", "Crohn's disease", "has [Crohn disease]"),
        ("en", "e-mail", "by [email]"),
        ("en", "cooperation", "in [co-operation]"),
        ("en", "health care reform", "a [health-care reform]"),
        ("en", "vitamin B12", "take [vitamin B-12] now"),
        ("en", "research and development", "in [research & development]"),
        ("en", "US", "the [U.S.] economy"),
        ("en", "UNESCO", "at [Unesco] today"),
        ("en", "OBESITY", "childhood [obesity] rose"),
        ("en", "Leukemia, Myeloid, Acute", "with [acute myeloid leukemia]"),
        ("en", "GDP (gross domestic product)", "the [gross domestic product] fell"),
        ("en", "Mercury (planet)", "see [Mercury (planet)] here"),
        ("en", "finance", "in [ﬁnance]"),
        ("en", "CO2", "more [CO₂] now"),
        ("en", "C#", "in [C#] or C"),
        ("en", "AIDS", "[aids]"),
        ("en", "acid rain", "an [acid\r\nrain]"),
        ("en", "acid rain", "an [acid\u00a0rain]"),
        ("es", "estado", "los [estados] firman"),
        ("es", "OTAN", "dentro de la [Otan] hoy"),
        ("ca", "desig", "els [desitjos]"),
        ("en", "calf", "two [calves]"),
        ("en", "diagnosis", "two [diagnoses]"),
        ("fr", "eau", "des [eaux]"),
        ("fr", "journal", "des [journaux]"),
        ("fr", "cœur", "le [coeur]"),
        ("fr", "école primaire", "l’[ecoles primaires]"),
        ("pt", "nação", "as [nações]"),
        ("pt", "animal", "os [animais]"),
        ("pt", "imagem", "as [imagens]"),
        ("it", "biblioteca pubblica", "le [biblioteche pubbliche]"),
        ("it", "acqua", "dell'[acqua]"),
        ("de", "Haus", "in den [Häusern]"),
        ("de", "Öl", "mit [Oel]"),
        ("de", "öffentliche Bibliothek", "in [öffentlichen Bibliotheken]"),
        ("fi", "lapset", "kirja [lapsille]"),
        ("ru", "образование", "это [ОБРАЗОВАНИЕ] сегодня"),
        ("el", "παιδεία", "η [ΠΑΙΔΕΙΑ]"),
        ("tr", "İstanbul", "bu [istanbul]"),
        ("zh", "图书馆", "他在[图书馆]看书"),
        ("zh", "DNA", "检测[DNA]序列"),
        ("ja", "パン", "[パン]を買う"),
        ("hi", "किताब", "एक [किताब] है"),
        ("th", "น้ำ", "ดื่ม[น้ำ]เย็น"),
    ],
)
def test_a_label_is_found_however_it_is_written(language, label, text):
    start, end = text.index("["), text.index("]") - 1
    result = Normalizer(labelled(language, label), language).normalize(text.replace("[", "").replace("]", ""))
    assert [(mention.start, mention.end) for mention in result.mentions] == [(start, end)]


@pytest.mark.parametrize(
    ("language", "label", "text"),
    [
        ("es", "puerto", "la puerta y las puertas"),
        ("es", "libro", "una libra"),
        ("es", "política", "un político"),
        ("es", "años", "el ano"),
        ("es", "campaña", "la campana"),
        ("es", "trabajo", "ella trabajó"),
        ("es", "público", "lo publicó"),
        ("es", "dios", "se lo dio"),
        ("es", "sobres", "hablar sobre ello"),
        ("es", "embargo", "sin embargo, llueve"),
        ("es", "política", "en la comunicación política"),
        ("es", "médicos", "unas imágenes médicas"),
        ("es", "PAN", "come pan duro"),
        ("ca", "col", "el col·legi"),
        ("ca", "casa", "en molts casos"),
        ("en", "news", "a new idea"),
        ("en", "goods", "a good idea"),
        ("en", "economics", "economic growth"),
        ("en", "planes", "a plan"),
        ("en", "cans", "we can go"),
        ("en", "rain", "it was raining"),
        ("en", "AIDS", "Buy new Hearing Aids today"),
        ("en", "WHO", "ask who came"),
        ("en", "US", "PLEASE TELL US MORE"),
        ("en", "US dollars", "give us dollars now"),
        ("en", "aid", "living with AIDS today"),
        ("en", "cats", "a CAT scan"),
        ("en", "vitamin A", "the vitamin a child needs"),
        ("en", "C", "we use C++ here"),
        ("en", "order", "in order to win"),
        ("en", "water quality", "water, quality"),
        ("en", "water quality", "water\n\nQuality"),
        ("en", "water quality", "water - quality"),
        ("en", "water quality", "water (quality)"),
        ("it", "casa", "in molti casi"),
        ("de", "Reis", "eine Reise"),
        ("de", "Bär", "an der Bar"),
        ("ja", "パン", "パンダを見る"),
        ("ja", "かき", "かぎ"),
        ("ru", "мой", "мои"),
    ],
)
def test_other_words_are_not_taken_for_a_label(language, label, text):
    assert mentioned(language, label, text) == []


def test_the_longest_wins_even_if_it_starts_later():
    thesaurus = labelled("en", "acid", "acid rain", "rain forest management", "forest")
    text = "acid rain forest management"
    assert [m.text for m in Normalizer(thesaurus).normalize(text).mentions] == ["acid", "rain forest management"]
    overlapping = Normalizer(thesaurus, overlapping=True).normalize(text)
    assert [m.text for m in overlapping.mentions] == ["acid rain", "acid", "rain forest management", "forest"]


def test_each_match_says_how_it_matched(thesaurus):
    result = Normalizer(thesaurus, "es").normalize("agua, Globulo rojo, diabetis, telegrafía sin hilos")
    assert [(c.label_kind, c.match_kinds) for c in (m.candidates[0] for m in result.mentions)] == [
        (LabelKind.PREFERRED, (MatchKind.EXACT,)),
        (LabelKind.ALTERNATIVE, (MatchKind.INFLECTION,)),
        (LabelKind.HIDDEN, (MatchKind.EXACT,)),
        (LabelKind.PREFERRED, (MatchKind.REPLACED,)),
    ]


def test_a_homograph_has_all_its_candidates_ranked_sentence_by_sentence(thesaurus):
    result = Normalizer(thesaurus, "en").normalize("Mercury is among the planets. Mercury causes pollution.")
    assert best(result) == ["mercurio-planeta", "planetas", "mercurio-metal", "contaminacion"]
    assert [len(mention.candidates) for mention in result.mentions] == [2, 1, 2, 1]


def test_siblings_and_qualifier_words_are_context():
    thesaurus = from_turtle(
        """:fish skos:prefLabel "fish"@en . :trout skos:prefLabel "trout"@en ; skos:broader :fish .
           :bass1 skos:prefLabel "bass (music)"@en . :bass2 skos:prefLabel "bass (animal)"@en ; skos:broader :fish ."""
    )
    normalizer = Normalizer(thesaurus)
    assert best(normalizer.normalize("bass and trout")) == ["bass2", "trout"]
    assert best(normalizer.normalize("an animal called bass")) == ["bass2"]
    assert best(normalizer.normalize("music for bass")) == ["bass1"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("MD rose. Myotonic dystrophy (DM) is rare; DM, or DMs, vary.", ["c0", "c0", "c0", "c0"]),
        ("CF (cystic fibrosis) is common. CF kills.", ["c1", "c1", "c1"]),
        ("Cystic fibrosis ( CF ) , CFTR and cf. others", ["c1", "c1"]),
        ("Computed tomography (CT) helps. CT is quick.", []),
        ("CT is a state.", ["c2"]),
        ("Cystic fibrosis (WHO) and the WHO", ["c1"]),
    ],
)
def test_abbreviations_are_followed_and_overrule_the_thesaurus(text, expected):
    thesaurus = from_turtle(
        """:c0 skos:prefLabel "myotonic dystrophy"@en . :c1 skos:prefLabel "cystic fibrosis"@en .
           :c2 skos:prefLabel "State of Connecticut"@en ; skos:altLabel "CT"@en ."""
    )
    assert best(Normalizer(thesaurus).normalize(text)) == expected


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("Los alumnos de las escuelas beben agua.", "es"),
        ("Els alumnes de les escoles beuen aigua.", "ca"),
        ("The pupils of the schools drink water.", "en"),
        ("biblioteques escolars", "ca"),
        ("drinking water", "en"),
        ("energía eólica", "es"),
    ],
)
def test_the_language_is_detected(thesaurus, text, language):
    assert Normalizer(thesaurus).normalize(text).language == language


def test_untagged_labels_match_in_the_language_of_the_text():
    normalizer = Normalizer(from_turtle(':a skos:prefLabel "ley de aguas" . :b skos:prefLabel "canción" .'))
    assert (
        normalizer.normalize("las leyes de aguas y las canciones").normalized_text == "las ley de aguas y las canción"
    )


def test_descriptors_in_another_language_and_a_fallback_that_says_its_own(thesaurus):
    assert Normalizer(thesaurus, "es", descriptor_language="ca").normalize("hematíes").normalized_text == "eritròcits"
    (found,) = Normalizer(thesaurus, "es", descriptor_language="de").normalize("hematíes").concepts
    assert (found.pref_label, found.pref_label_language) == ("erythrocytes", "en")
    with pytest.raises(InvalidInputError, match="ca, en, es"):
        Normalizer(thesaurus, "de")


def test_regions_choose_the_descriptor():
    thesaurus = from_turtle(':a skos:prefLabel "colour"@en-GB, "color"@en-US .')
    assert Normalizer(thesaurus, "en-US").normalize("colours").normalized_text == "color"
    assert Normalizer(thesaurus, "en_gb").normalize("colors").normalized_text == "colour"


def test_branches_groups_and_exclusions(thesaurus):
    def found(**options):
        return best(Normalizer(thesaurus, "es", **options).normalize("alumnos, agua potable y cáncer"))

    assert found(branches=[DEMO + "salud"]) == ["neoplasmas-malignos"]
    assert found(branches=[DEMO + "salud"], groups=[DEMO + "personas"]) == ["alumnos", "neoplasmas-malignos"]
    assert found(exclude=[DEMO + "agua-potable", DEMO + "alumnos"]) == ["agua", "neoplasmas-malignos"]
    assert found(branches=DEMO + "salud") == ["neoplasmas-malignos"]
    with pytest.raises(NotFoundError):
        found(groups=[DEMO + "salud"])


def test_several_thesauri_share_the_text(thesaurus):
    other = labelled("es", "agua", "cáncer de pulmón")
    result = Normalizer({"demo": thesaurus, "other": other}, "es").normalize("agua y cáncer de pulmón")
    assert [[c.thesaurus for c in mention.candidates] for mention in result.mentions] == [["demo", "other"], ["other"]]


def test_a_compound_gives_all_its_descriptors(thesaurus):
    result = Normalizer(thesaurus, "es").normalize("la minería del carbón")
    assert result.normalized_text == "la carbón + minería"
    assert {concept.uri for concept in result.concepts} == {DEMO + "carbon", DEMO + "mineria"}


def test_deprecated_concepts():
    thesaurus = from_turtle(
        """:a skos:prefLabel "ant"@en . :b skos:prefLabel "bee"@en .
           :gone skos:prefLabel "ant lion"@en ; owl:deprecated true .
           :split skos:prefLabel "bug"@en ; dct:isReplacedBy :a ; dct:replacedBy :b .
           :older skos:prefLabel "emmet"@en ; dct:isReplacedBy :old .
           :old skos:prefLabel "pismire"@en ; dct:isReplacedBy :a ."""
    )
    result = Normalizer(thesaurus).normalize("an ant lion, a bug, an emmet")
    assert result.normalized_text == "an ant lion, a bug, an ant"
    assert [[c.uri for c in m.candidates] for m in result.mentions] == [[EX + "a"], [EX + "a", EX + "b"], [EX + "a"]]
    assert [m.text for m in result.deprecated_mentions] == ["ant lion"]


def test_threads_get_the_same_answers(thesaurus):
    texts = [f"{n} alumnas con cánceres y el mercurio de los planetas" for n in range(200)]
    with ThreadPoolExecutor(8) as pool:
        shared = list(pool.map(Normalizer(thesaurus).normalize, texts))
    assert shared == [Normalizer(thesaurus).normalize(text) for text in texts]


PIECES = st.sampled_from(
    [*"- \n.,'()·+&İßﬁ🙂\u0301\u00ad\ud800环", "agua", " potable", "cáncer", "l", "AP", "'s", "medio"]
)


@given(st.lists(PIECES | st.characters(), max_size=30).map("".join), st.sampled_from(["es", "ca", "en"]))
def test_mentions_are_always_exact_ordered_slices(thesaurus, text, language):
    result = Normalizer(thesaurus, language).normalize(
        text + " . " + {"es": "agua", "ca": "aigua", "en": "water"}[language]
    )
    assert best(result)[-1] == "agua"
    assert all(mention.text == result.text[mention.start : mention.end] for mention in result.mentions)
    assert all(a.end <= b.start for a, b in zip(result.mentions, result.mentions[1:], strict=False))


@given(st.data())
def test_every_label_finds_its_concept_in_any_case_and_composition(thesaurus, data):
    concept = data.draw(st.sampled_from([c for c in thesaurus.concepts.values() if not c.deprecated]))
    label = data.draw(st.sampled_from(concept.labels))
    text = unicodedata.normalize(data.draw(st.sampled_from(["NFC", "NFD"])), label.text)
    (mention,) = (
        Normalizer(thesaurus, label.language).normalize(data.draw(st.sampled_from([text, text.upper()]))).mentions
    )
    assert mention.candidates[0].uri == concept.uri


@pytest.mark.slow
@pytest.mark.parametrize("language", ["es", "ca", "en", "fr", "pt", "it"])
def test_forms_that_the_rules_accept_share_a_key(language):
    analyzer = analyzer_for(language)
    pairs = [(form, analyzer.lemmas[form]) for form in itertools.islice(analyzer.lemmas, 0, None, 37) if form.isalpha()]
    accepted = [pair for pair in pairs if analyzer.compare(*pair, alone=False) is Likeness.INFLECTION]
    apart = [pair for pair in accepted if analyzer.key(pair[0]) != analyzer.key(pair[1])]
    assert len(apart) < len(accepted) / 200, apart[:20]


TANGLED = ["ox", "ox elk", "elk yak gnu", "gnu ox", "yak", "elk elk", "gnu gnu gnu"]
TANGLED_NORMALIZER = Normalizer(labelled("en", *TANGLED), "en")


@given(st.lists(st.sampled_from(["ox", "elk", "yak", "gnu"]), max_size=14))
def test_the_longest_labels_win_as_in_a_search_of_every_place(words):
    text = " ".join(words)
    spans = [(at, at + len(label)) for label in TANGLED for at in range(len(text)) if text.startswith(label, at)]
    chosen = []
    for start, end in sorted(spans, key=lambda span: (span[0] - span[1], span[0])):
        if all(end <= other_start or other_end <= start for other_start, other_end in chosen):
            chosen.append((start, end))
    assert [(m.start, m.end) for m in TANGLED_NORMALIZER.normalize(text).mentions] == sorted(chosen)


@pytest.mark.parametrize("shift", range(3))
def test_no_label_is_lost_between_the_blocks_of_a_long_text(shift):
    text = "so " * shift + "elk yak gnu, " * 4_000
    assert [mention.text for mention in TANGLED_NORMALIZER.normalize(text).mentions] == ["elk yak gnu"] * 4_000


# Words on both sides of the longest that has a fingerprint, words that touch, and letters beyond 16 bits.
SIFTED = [
    "abcdefghijklmnop",
    "abcdefghijklmnopq",
    "abcdefghijklmnopr ox",
    "c++",
    "東京",
    "𠀀𠀁",
    "ox elk",
    "cooperation",
]
SIFTED_NORMALIZER = Normalizer(labelled("en", *SIFTED), "en")
NEAR_MISSES = ["abcdefghijklmno", "abcdefghijklmnopx", "𠀀𠀂", "ox", "elks", "co-operation", "C+", "Ox"]


@given(st.lists(st.sampled_from(SIFTED + NEAR_MISSES), max_size=12))
def test_a_long_text_gives_the_mentions_that_a_short_one_does(words):
    text = f"so {' '.join(words)} so"
    assert SIFTED_NORMALIZER.normalize(text + " so" * 200).mentions == SIFTED_NORMALIZER.normalize(text).mentions


def test_labels_are_still_found_after_more_words_than_are_remembered():
    normalizer = Normalizer(labelled("en", "elk yak", "gnu"), "en")
    text = " ".join(f"w{number}" if number % 1_000 else "elk yak gnu" for number in range(300_000))
    assert [mention.text for mention in normalizer.normalize(text).mentions] == ["elk yak", "gnu"] * 300


def test_a_context_too_short_to_tell_its_language_does_not_decide_it():
    thesaurus = from_turtle(
        ':rain skos:prefLabel "rain"@en, "pluie"@fr . :train skos:prefLabel "railway"@en, "train"@fr . '
        ':cafe skos:prefLabel "coffee"@en, "café"@fr .'
    )
    assert Normalizer(thesaurus).lookup("rain", context="café")[0].uri == EX + "rain"


@given(st.text(st.characters(max_codepoint=0xFF), max_size=12) | st.text("aZ9ñÀÿ ,.;:'\"()/%?¿\n-", max_size=12))
def test_a_text_splits_alike_whether_it_is_short_or_long(text):
    short, long = split_words(text), split_words(text + " " * 200)
    assert (short.texts, list(short.starts), list(short.ends)) == (long.texts, list(long.starts), list(long.ends))
