import ast
import re
from pathlib import Path
from string import Formatter

import pytest

import usefor
import usefor_learning
import usefor_server
from tests.harness import DEMO
from usefor import UseforError, _errors
from usefor._export import WRITERS
from usefor._model.vocabulary import MAPPING_KINDS, NOTE_KINDS
from usefor._quality.rules import RULES
from usefor_proto.v1 import access_pb2, changes_pb2, concepts_pb2, expand_pb2, normalize_pb2, quality_pb2, review_pb2
from usefor_server import web
from usefor_server.json_mapping import short_name
from usefor_server.web.translation import Translator, catalogue

SAID = re.compile(r"""(?:\b_|\.say)\(\s*(?:"([^"]+)"|'([^']+)')\s*[,)]|entry\(\s*"\w+",\s*\d+,\s*"([^"]+)\"""")


def names(enum):
    return [short_name(enum.DESCRIPTOR, number) for number in enum.values() if number]


def test_the_catalogues_have_the_texts_of_the_pages_and_no_others():
    sources = [
        path.read_text("utf-8") for suffix in ("py", "html") for path in Path(web.__file__).parent.rglob(f"*.{suffix}")
    ]
    said = {"".join(groups) for source in sources for groups in SAID.findall(source)}
    assert {"Sign in", "Hierarchy", "Choose a file."} <= said
    assert not said - catalogue().texts.keys()
    assert not {key for key, entry in catalogue().texts.items() if "en" not in entry} - said - {"no language"}


def test_every_translated_message_is_still_written_somewhere():
    """If this fails, a message was reworded: give its entry in translations/ the new wording."""
    packages = (usefor, usefor_learning, usefor_server)
    paths = (path for package in packages for path in Path(package.__file__).parent.rglob("*.py"))
    nodes = (node for path in paths for node in ast.walk(ast.parse(path.read_text("utf-8"))))
    written = "\n".join(node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str))

    def wording(pattern):
        """Its longest run of words but the first, which may be a verb that the code fills in."""
        return max(re.split(r'\{\w+\}|["<>.:,]', pattern), key=len).strip().split(" ", 1)[-1]

    assert not [pattern for pattern in catalogue().messages if wording(pattern) not in written]


def test_every_value_that_the_api_can_give_has_a_name():
    families = {
        "status": names(review_pb2.ProposalStatus),
        "kind": names(review_pb2.SuggestionKind),
        "done": set(names(review_pb2.ReviewAction)) - {"counter"},
        "change": set(changes_pb2.Change.DESCRIPTOR.fields_by_name) - {"record"},
        "group": names(concepts_pb2.GroupKind),
        "matched": names(concepts_pb2.LabelKind),
        "match": names(normalize_pb2.MatchKind),
        "scope": names(expand_pb2.Scope),
        "expansion": names(expand_pb2.TermRelation),
        "severity": names(quality_pb2.Severity),
        "difference": names(quality_pb2.ChangeKind),
        "role": names(access_pb2.Role),
        "field": [*NOTE_KINDS, *MAPPING_KINDS],
        "format": [writer.name for writer in WRITERS],
        "rule": [rule.name for rule in RULES],
        "remedy": [rule.name for rule in RULES],
        "refusal": [error.status for error in vars(_errors).values() if hasattr(error, "status")],
    }
    assert (
        not {f"{family}.{name}" for family, members in families.items() for name in members} - catalogue().texts.keys()
    )


def test_every_entry_is_in_every_language_with_the_same_blanks():
    def blanks(text):
        return {name for _, name, _, _ in Formatter().parse(text) if name}

    for key, entry in catalogue().texts.items():
        english = entry.get("en", key)
        assert "en" in entry or not re.match(r"[a-z]+\.\w", key), key
        assert blanks(entry["es"]) == blanks(entry["ca"]) == blanks(english), key
    for pattern, entry in catalogue().messages.items():
        assert {"es", "ca"} <= entry.keys(), pattern
        assert all(blanks(text) <= blanks(pattern) for text in entry.values()), pattern


def test_numbers_and_plurals_follow_the_language():
    counted = "{n} concept|{n} concepts"
    assert [Translator("es")(counted, n=n) for n in (1, 30_764)] == ["1 concepto", "30.764 conceptos"]
    assert Translator("en")(counted, n=30_764) == "30,764 concepts"


def link(uri, relation, target):
    return {"add_link": {"uri": DEMO + uri, "property": relation, "target": DEMO + target}}


def term(change, text):
    return {change: {"uri": DEMO + "salud", "text": text, "language": "es"}}


def test_the_integrity_refusals_are_translated(services):
    """If one of these fails, a message was reworded: give translations/messages.toml the new wording."""
    refused = [
        (link("salud", "broader", "neoplasmas"), "se formaría un ciclo"),
        (link("salud", "related", "neoplasmas"), "misma línea jerárquica"),
        (link("salud", "related", "salud"), "consigo mismo"),
        (link("enfermedades", "broader", "salud"), "como término genérico"),
        (link("neoplasmas-malignos", "broader", "tabaquismo"), "su ascendiente"),
        (link("salud", "exactMatch", "neoplasmas"), "esquemas distintos"),
        (term("add_label", "sanidad"), "«sanidad» ya es no descriptor de"),
        (term("add_label", "neoplasmas"), "calificador entre paréntesis"),
        (term("set_descriptor", "salud"), "ya es el descriptor"),
        (term("remove_label", "nada"), "no tiene el término"),
        ({"add_notation": {"uri": DEMO + "neoplasmas", "notation": "1"}}, "ya pertenece a"),
        ({"add_concept": {}}, "al menos una lengua"),
    ]
    for change, spanish in refused:
        with pytest.raises(UseforError) as refusal:
            services.propose(change)
        assert spanish in (Translator("es").message(str(refusal.value)) or str(refusal.value))
