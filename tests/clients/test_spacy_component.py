import shutil
import subprocess
import sys

import pytest
import spacy
from spacy.tokens import DocBin

from tests.harness import DEMO
from usefor import InvalidInputError, NotFoundError
from usefor_server.demo import THESAURUS

CANCER = DEMO + "neoplasmas-malignos"


@pytest.fixture(params=["local", "remote"])
def source(request, server):
    is_local = request.param == "local"
    return {"thesaurus": str(THESAURUS)} if is_local else {"thesaurus": "demo", "server": server.grpc_address}


def pipeline(source, lang="es", entities=(), **config):
    nlp = spacy.blank(lang)
    if entities:
        nlp.add_pipe("entity_ruler").add_patterns([{"label": "THING", "pattern": text} for text in entities])
    nlp.add_pipe("usefor", config=source | config)
    return nlp


def found(doc, key="usefor"):
    return [(span.text, span.label_) for span in doc.spans[key]]


def test_spans_carry_descriptors_and_uris(source):
    nlp = pipeline(source)
    doc = nlp("😀  Cáncer en la minería del carbón")
    assert found(doc)[0] == ("Cáncer", "neoplasmas malignos")
    assert sorted(found(doc)[1:]) == [("minería del carbón", "carbón"), ("minería del carbón", "minería")]
    (stored,) = DocBin().from_bytes(DocBin(docs=[doc]).to_bytes()).get_docs(nlp.vocab)
    spans = stored.spans["usefor"]
    assert (spans[0].kb_id_, spans[0].id_, len(spans.attrs["scores"]), doc.ents) == (CANCER, CANCER, 3, ())
    docs = nlp.pipe(["", "nada", "estudiantes"] * 50)
    assert [found(doc) for doc in docs] == [[], [], [("estudiantes", "alumnos")]] * 50


def test_options_reach_the_normalizer_and_any_language_is_detected(source):
    options = {"descriptor_language": "es", "branches": [DEMO + "salud"]}
    doc = pipeline(source, "xx", spans_key="sc", options=options)("The students had a heart attack")
    assert found(doc, "sc") == [("heart attack", "infarto de miocardio")]


def test_it_links_the_entities_of_an_earlier_component(source):
    nlp = pipeline(source, entities=["carcinomma", "zzyzx"], link_ents=True, min_score=0.2)
    doc = nlp("carcinomma y zzyzx en estudiantes")
    assert [(ent.label_, ent.kb_id_) for ent in doc.ents] == [("THING", CANCER), ("THING", "")]
    assert found(doc) == [("carcinomma", "neoplasmas malignos")]
    assert found(nlp("estudiantes")) == []


def test_it_adds_entities_where_there_are_none(source):
    doc = pipeline(source, entities=["estudiantes"], set_ents=True)("cáncer en estudiantes")
    assert [(ent.label_, ent.kb_id_) for ent in doc.ents] == [("neoplasmas malignos", CANCER), ("THING", "")]


def test_a_saved_pipeline_holds_its_thesaurus(tmp_path):
    file = shutil.copy(THESAURUS, tmp_path / "gone.ttl")
    pipeline({"thesaurus": str(file)}).to_disk(tmp_path / "saved")
    file.unlink()
    assert found(spacy.load(tmp_path / "saved")("cáncer")) == [("cáncer", "neoplasmas malignos")]


def test_mistakes_are_explained(server):
    with pytest.raises(InvalidInputError, match="Name a thesaurus"):
        pipeline({})
    with pytest.raises(InvalidInputError, match="no option 'typo'"):
        pipeline({"thesaurus": "x"}, options={"typo": True})
    with pytest.raises(InvalidInputError, match="USEFOR_TOKEN"):
        pipeline({"thesaurus": "x"}, connection={"token": "secret"})
    with pytest.raises(InvalidInputError, match='give "server" too'):
        pipeline({"thesaurus": "demo"})("cáncer")
    with pytest.raises(NotFoundError, match="The thesauri are: demo"):
        pipeline({"thesaurus": "nope", "server": server.grpc_address})("cáncer")


def test_nothing_heavy_is_loaded_until_it_is_used():
    script = """
import sys, usefor_client
assert not {"grpc", "numpy"} & sys.modules.keys()
import usefor_client.spacy_component
assert not {"grpc", "usefor"} & sys.modules.keys()
import spacy
nlp = spacy.blank("es")
nlp.add_pipe("usefor", config={"thesaurus": sys.argv[1]})
assert nlp("cáncer").spans["usefor"] and "grpc" not in sys.modules
from usefor_client import AsyncClient, Client
assert "grpc" in sys.modules and not hasattr(usefor_client, "Other")
"""
    subprocess.run([sys.executable, "-c", script, THESAURUS], check=True)
