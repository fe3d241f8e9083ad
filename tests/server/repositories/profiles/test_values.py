from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

pytest.importorskip("pycountry")

from usefor_server.repositories.profiles.dates import read_date
from usefor_server.repositories.profiles.profile import profile_named
from usefor_server.repositories.record import Record, Value

SNRD = profile_named("snrd", Path("nowhere")).definition


def read(field, text):
    return " ".join(SNRD.fields[field].read(text).values)


@pytest.mark.parametrize(
    ("text", "iso"),
    [
        *((text, text) for text in ("2011", "2011-12", "2011-04-03", "2011-04-03T10:05:00Z", "2010-05/2011-02")),
        *((text, "2011-04-25") for text in ("25/04/2011", "4/25/2011", "25.4.2011", "2011/4/25", "20110425")),
        *(
            (text, "2011-04-03")
            for text in ("3 de abril de 2011", "April 3rd, 2011", "3 d'abril de 2011", "3-abr-2011")
        ),
        ("04/04/2011", "2011-04-04"),
        ("Setiembre 2011", "2011-09"),
        ("04/2011", "2011-04"),
        ("[2011].", "2011"),
        ("2011-2013", "2011/2013"),
        ("2019/20", "2019/2020"),
        ("1999/00", "1999/2000"),
        ("2011/04", "2011-04"),
        ("2011-04-03 9:05", "2011-04-03T09:05"),
        ("info:eu-repo/date/embargoEnd/25-04-2030", "info:eu-repo/date/embargoEnd/2030-04-25"),
        *((text, "") for text in ("31/02/2011", "2011-13", "s.f.", "ca. 2011", "2011?", "0000", "2013-2011", "", "²")),
    ],
)
def test_dates(text, iso):
    assert read("date", text) == iso


def test_an_ambiguous_date_gives_its_readings_and_no_value():
    assert read_date("03/04/2011") == ((), ("2011-03-04", "2011-04-03"))
    assert read_date("03/04/2011", "dmy").values == ("2011-04-03",)
    assert read_date("2010/11") == ((), ("2010-11", "2010/2011"))
    assert read_date("25/04/11", "dmy") == ((), ("1911-04-25", "2011-04-25"))


@given(st.dates().filter(lambda day: 1000 <= day.year < 2200), st.sampled_from(["%d/%m/%Y", "%m-%d-%Y", "%d/%m/%y"]))
def test_a_date_is_never_misread(day, pattern):
    assert read_date(day.strftime(pattern)).values in ((), (day.isoformat(),))


@given(st.text("0123456789 -/.:TZ[]ab٣", max_size=22))
def test_reading_again_changes_nothing(text):
    for field in ("date", "place", "language"):
        assert all(read(field, value) == value for value in SNRD.fields[field].read(text).values)


def test_languages():
    for text in ("es", "SPA", "es_AR", "es-419", "Español", "espanol", "Spanish", "castellano", "Español (Argentina)"):
        assert read("language", text) == "spa"
    others = {"fre": "fra", "Deutsch": "deu", "inglés": "eng", "Guaraní": "grn", "es; en": "spa eng", "other": ""}
    others |= {"spa-eng": "spa eng", "es-en": "spa eng", "zh-Hans": "zho", "ita.": "ita", "Spanish; Castilian": "spa"}
    others |= dict.fromkeys(["N/A", "s/d", "s.d.", "n.a."], "")
    assert {text: read("language", text) for text in others} == others


def test_places():
    places = {
        **dict.fromkeys(["Chaco", "Provincia del Chaco", "chaco (Argentina)", "Resistencia, Chaco", "ar-h"], "AR-H"),
        "Cordoba": "AR-X",
        "Córdoba, España": "ES-CO",
        "CABA": "AR-C",
        "Cataluña": "ES-CT",
        "Brasil": "BR",
        "ARG": "AR",
        "Chaco; Formosa": "AR-H AR-P",
        "siglo XIX": "siglo XIX",
        "1990-1995": "1990/1995",
        "Castilla y León, España": "ES-CL",
        "Chaco, 1990-1995": "AR-H 1990/1995",
        "siglo XX; Chaco": "siglo XX AR-H",
        **dict.fromkeys(["Sur", "Mar", "Norte", "-", "s/d"], ""),
        **dict.fromkeys(["Paraná", "Amazonas", "Rosario, Argentina", "Chaco y Corrientes", "Atlántida del Sur"], ""),
    }
    assert {text: read("place", text) for text in places} == places


@pytest.mark.parametrize(
    ("creators", "descriptions", "affiliated"),
    [
        (["Pérez, Ana", "Pérez, Andrés"], ["Fil: Perez, Ana. UNNE; Argentina"], ["Pérez, Ana"]),
        (["Ana María Pérez"], ["fil: Pérez, A. M. Universidad de Jujuy"], ["Ana María Pérez"]),
        (["Pérez, Ana María, 1970-"], ["Fil: Pérez, Ana. UNNE"], ["Pérez, Ana María, 1970-"]),
        (["Pérez, Ana", "Gil, Eva"], ["Fil: Pérez, Ana. UBA.\nFil: Gil, Eva. UBA."], ["Pérez, Ana", "Gil, Eva"]),
        (["Pérez, Ana"], ["Fil: Universidad Nacional del Nordeste"], ["Pérez, Ana"]),
        (["Pérez, Ana", "Gil, Eva"], ["Fil: Universidad Nacional del Nordeste"], []),
        (["Pérez, Ana"], ["Fil: Gil, Eva. Universidad Ana Pérez"], []),
        (["Pérez, Ana"], ["Fil: Pérez, Ana.", "Fil:", "Perfil: Pérez, Ana. UNNE"], []),
        (["Persona 2"], ["Fil: Persona 23. UNNE"], []),
    ],
)
def test_affiliations(creators, descriptions, affiliated):
    values = [*(Value("creator", text) for text in creators), *(Value("description", text) for text in descriptions)]
    assert list(SNRD.affiliations.of(Record("r", tuple(values)))) == affiliated
