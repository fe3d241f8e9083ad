"""usefor export"""

import pytest

from usefor import read_thesaurus


@pytest.mark.parametrize(("name", "start"), [("terms.XLSX", b"PK"), ("terms.rdf", b"<?xml"), ("terms", b"@prefix")])
def test_the_name_of_the_file_chooses_the_format(usefor, tmp_path, name, start):
    usefor("export", "-t", "demo", "-o", tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)
    assert len(read_thesaurus(tmp_path / name).concepts) == 41


def test_a_name_that_promises_another_format_needs_the_option(usefor, tmp_path):
    assert "--format" in usefor.error("export", "-t", "demo", "-o", tmp_path / "terms.ods")
    assert not (tmp_path / "terms.ods").exists()
    usefor("export", "-t", "demo", "-o", tmp_path / "terms.owl", "--format", "rdfxml")
    assert (tmp_path / "terms.owl").read_bytes().startswith(b"<?xml")
