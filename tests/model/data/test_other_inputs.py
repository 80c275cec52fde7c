"""Mobility, populations and contact matrices."""

import numpy as np
import pytest

from model.core.errors import InputError
from model.data import reader
from model.data.inputs.google import SUFFIX
from model.data.types import Selection
from tests.model.data.tables import START, days, said, text

MEASURES = ["retail_and_recreation", "grocery_and_pharmacy", "parks", "transit_stations", "workplaces", "residential"]


def report(places):
    header = ["country_region", "sub_region_1", "sub_region_2", "metro_area", "date", *(m + SUFFIX for m in MEASURES)]
    return text([header, *([*place, day, *[change] * 6] for place, change in places.items() for day in days())])


PLACES = {
    ("A", "", "", ""): -10,
    ("A", "North", "", ""): -20,
    ("A", "North", "Town", ""): -30,
    ("A", "", "", "City"): -40,
}


@pytest.mark.parametrize(
    ("where", "level"),
    [({}, 0.9), ({"sub_region_1": "north"}, 0.8), ({"sub_region_2": "Town"}, 0.7), ({"metro_area": "City"}, 0.6)],
)
def test_google_gives_the_widest_chosen_place(where, level):
    closure = days()[5], days()[9]
    mobility = reader.read_mobility(
        report(PLACES), "g.csv", Selection(where=where), normal_before=days()[2], schools_closed=[closure]
    )
    assert mobility.start == START
    assert mobility.values[:, 0].tolist() == [1] * 5 + [0.1] * 5 + [1] * 10
    assert mobility.values[:, 1:] == pytest.approx(np.array([[1, 1]] * 2 + [[level, level]] * 18))


def test_several_countries_need_a_choice():
    content = report(PLACES | {("B", "", "", ""): -50})
    with pytest.raises(InputError, match="'country_region': 'A', 'B'"):
        reader.read_mobility(content, "g.csv")
    assert reader.read_mobility(content, "g.csv", Selection(where={"country_region": "B"})).values[
        0, 1
    ] == pytest.approx(0.5)


def test_a_plain_table_is_bridged_but_not_smoothed():
    mobility = reader.read_mobility(b"Date;Other;Work;School\n25.3.2020;1;100%;1\n27.3.2020;0,5;60%;0\n", "m.csv")
    assert mobility.values == pytest.approx(np.array([[1, 1, 1], [0.5, 0.8, 0.75], [0, 0.6, 0.5]]))
    assert said(mobility, "Bridged")


def test_changes_are_not_taken_for_shares():
    with pytest.raises(InputError, match="'work' has the value -40"):
        reader.read_mobility(b"date,school,work,other\n2020-03-25,1,0,0\n2020-03-26,1,-40,-50\n", "m.csv")


@pytest.mark.parametrize(
    "content",
    [
        "age_group,population\n0-19,1000\n20-59,3000\n60+,2000\nTotal,6000\n",
        "Residents by age\n\nAlter;Einwohner\n60+;2 000\n0-19;1 000\n20-59;3 000\nSource: the census\n",
        "age,sex,2020\n0-19,F,500\n0-19,M,500\n20-59,F,1400\n20-59,M,1600\n60+,F,1200\n60+,M,800\n",
        "age,male,female,total\n0-19,500,500,1000\n20-59,1400,1600,3000\n60+,800,1200,2000\n",
        "region,0-19,20-59,60+\nNorth,400,1000,500\nSouth,600,2000,1500\n",
        "age,population (thousands)\n0,1\n20,3\n60,2\n",
        "0-19,1000\n20-59,3000\n60+,2000\n",
    ],
)
def test_populations(content):
    population = reader.read_population(content.encode(), "p.csv")
    assert (population.bands, population.people.tolist()) == ([(0, 19), (20, 59), (60, None)], [1000, 3000, 2000])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("age,people\n0-19,5\n40+,7\n", "gap"),
        ("age,people\n0-19,5\n20+,-7\n", r"aged 20\+"),
        ("place,people\nNorth,5\nSouth,7\n", "no age bands"),
        ("year,age,people\n2019,0-19,5\n2019,20+,7\n2020,0-19,6\n2020,20+,8\n", "year"),
    ],
)
def test_wrong_populations(content, message):
    with pytest.raises(InputError, match=message):
        reader.read_population(content.encode(), "p.csv")


MATRIX = (np.arange(25).reshape(5, 5) / 4 + 0.1).tolist()
BANDS = ["0-19", "20-39", "40-59", "60-79", "80+"]


@pytest.mark.parametrize("above", [None, BANDS, range(5), ["V1", "V2", "V3", "V4", "V5"]])
@pytest.mark.parametrize("beside", [None, BANDS, range(1, 6)])
def test_contact_matrices(above, beside):
    rows = [[label, *row] for label, row in zip(beside, MATRIX, strict=True)] if beside else MATRIX
    matrix = reader.read_contacts(text([*([[*[""] * bool(beside), *above]] if above else []), *rows]), "c.csv")
    assert (matrix.contacts.tolist(), [band.label for band in matrix.bands]) == (MATRIX, BANDS)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (MATRIX[:4], "must be square"),
        ([row[:3] for row in MATRIX[:3]], "does not say"),
        ([*MATRIX[:4], [1, 2, "", 4, 5]], "column 3, row 5"),
    ],
)
def test_wrong_matrices(rows, message):
    with pytest.raises(InputError, match=message):
        reader.read_contacts(text(rows), "c.csv")
