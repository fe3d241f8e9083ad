"""One small thesaurus, as different people would write it."""

import pytest

from tests.normalizer.formats.outlines import read

PLAIN = (
    "Cars\n UF Autos\n UF Motorcars\n BT Vehicles\n RT Drivers\n RT Roads\n\nDrivers\n\nRoads\n\nVehicles\n NT Cars\n"
)
STYLES = {
    "dotted tags": PLAIN.replace("UF", "U.F.").replace("BT", "B.T.").replace("RT", "R.T.").replace("NT", "N.T."),
    "dashes": PLAIN.replace("UF", "UF -").replace("T ", "T - "),
    "lists on a line": PLAIN.replace("Autos\n UF", "Autos;").replace("Drivers\n RT", "Drivers,"),
    "letter headings": "C\n\n" + PLAIN.replace("\n\nD", "\n\nD\n\nD").replace("\n\nV", "\n\nV\n\nV"),
    "lists in cells": "term,synonyms,broader,related\n"
    """Cars,"['Autos', 'Motorcars']",['Vehicles'],"[""Drivers"", ""Roads""]"\n"""
    "Drivers,[],[],[]\nRoads\nVehicles\n",
}


def concepts(text):
    thesaurus = read(text, language="en")
    return {c.uri: (sorted(x.text for x in c.labels), c.broader, c.related) for c in thesaurus.concepts.values()}


@pytest.mark.parametrize("style", STYLES)
def test_each_style_gives_the_same_concepts(style):
    assert len(concepts(PLAIN)) == 4
    assert concepts(STYLES[style]) == concepts(PLAIN)


def test_a_semicolon_stays_where_terms_have_them():
    [(labels, _, _)] = concepts("Cars\n UF Autos; small\n\nAutos; small\n USE Cars\n").values()
    assert labels == ["Autos; small", "Cars"]
