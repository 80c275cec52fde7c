"""Made-up numbers in the layouts that health agencies use."""

from itertools import product

import numpy as np
import pytest

from model.data import reader
from model.data.types import Selection
from tests.data.tables import counts, days, long_table, read, summed, text

A, B, C, D = counts(4, 20)


def guessed(content, purpose="deaths", by_age=False, **selection):
    guess = reader.describe(content, "f.csv", Selection(**selection))["guesses"][purpose]
    return read(content, kind="events" if purpose == "deaths" else "level", by_age=by_age, **guess, **selection)


def test_sparse_rows_where_many_have_no_age_or_sex():
    cells = list(product(["Flanders", "Wallonia", "Brussels"], ["0-64", "65-84", "85+", "NA"], ["F", "M", "NA"]))
    means = [30 if cell == ("Flanders", "NA", "NA") else 0.1 if "NA" in cell else 2 for cell in cells]
    deaths = np.random.default_rng(0).poisson(means, (20, len(cells)))
    series = {cell: [count or None for count in column] for cell, column in zip(cells, deaths.T, strict=True)}
    content = long_table("DATE,REGION,AGEGROUP,SEX,DEATHS", series)
    assert guessed(content).values[:, 0].tolist() == list(deaths.sum(axis=1))
    aged = [cell[1] != "NA" for cell in cells]
    assert guessed(content, by_age=True).values.sum() == deaths[:, aged].sum()


def test_provinces_coded_like_missing_values_and_sexes_of_equal_size():
    men = 5000 + 100 * A
    series = {
        (province, sex, age): values
        for province, age in product(["NA", "B", "GI", "NC"], ["0-79", "80+"])
        for sex, values in (("M", men + 40), ("H", men), ("NC", B % 3))
    }
    content = long_table("fecha,provincia_iso,sexo,grupo_edad,num_def", series)
    assert guessed(content).values[:, 0].tolist() == list(sum(series.values()))
    assert summed(content, where={"provincia_iso": "NA"}) == list(sum(series.values()) / 4)


def test_municipalities_with_a_blank_row_for_each_province():
    places = [("GM1", "Aa", "Drenthe"), ("GM2", "Bb", "Drenthe"), ("", "", "Drenthe"), ("GM3", "Cc", "Utrecht")]
    values = [A, B, C % 2, D, D % 2]
    series = {
        ("2020-05-01 10:00:00", *place): each
        for place, each in zip([*places, ("", "", "Utrecht")], values, strict=True)
    }
    header = "Date_of_publication,Date_of_report,Municipality_code,Municipality_name,Province,Deceased"
    assert guessed(long_table(header, series, ";")).values[:, 0].tolist() == list(sum(values))


def test_numbered_notifications_with_a_second_empty_age_column():
    entries = [(day, age) for day in days(9) for age in ["A60-A79"] * (day.day % 4 + 1) + ["A80+", "unbekannt"]]
    rows = [
        [number, "Nicht übermittelt", age, 2, f"{day:%Y/%m/%d} 00:00:00"] for number, (day, age) in enumerate(entries)
    ]
    series = guessed(
        text([["ObjectId", "Altersgruppe2", "Altersgruppe", "AnzahlTodesfall", "Meldedatum"], *rows]), by_age=True
    )
    assert series.values.tolist() == [[2 * (day.day % 4 + 1), 2] for day in days(9)]


@pytest.mark.parametrize(
    ("column", "places"),
    [
        ("geoRegion", ["CHFL", "CH", "ZH", "BE"]),
        ("areaName", ["United Kingdom", "England", "Wales", "London"]),
        ("prname", ["Canada", "Ontario", "Quebec", "Repatriated travellers"]),
    ],
)
def test_a_country_beside_a_few_of_its_parts(column, places):
    series = dict(zip(places, [9 * (A + B + C), 5 * (A + B), A, B], strict=True))
    assert summed(long_table(f"date,{column},entries", series)) == list(9 * (A + B + C))


@pytest.mark.parametrize(
    "places", [["England", "Wales", "Scotland"], ["US", "CA", "MX"], ["Italy", "Malta", "Vatican"]]
)
def test_a_large_country_beside_small_ones(places):
    series = dict(zip(places, [9 * (A + B), A, B], strict=True))
    assert summed(long_table("date,area,deaths", series)) == list(10 * (A + B))


def test_a_statistical_offices_long_labels():
    ages = {"all ages": A + B + 1, "0 to 64 years": A, "65 years and over": B}
    series = {
        ("Canada", f"Age at time of death, {age}", sex, f"v{len(age)}{len(sex)}"): share * values
        for (age, values), (sex, share) in product(ages.items(), {"Both sexes": 3, "Males": 2, "Females": 1}.items())
    }
    content = long_table("REF_DATE,GEO,Age at time of death,Sex,VECTOR,VALUE", series)
    assert summed(content) == list(3 * (A + B + 1))
    assert read(content, by_age=True).bands == [(0, 64), (65, None)]


def test_a_date_of_upload_is_not_the_date():
    rows = [
        [f"{day:%m/%d/%Y}", "NY", n, f"{later:%m/%d/%Y} 02:00:00 PM"]
        for day, later, n in zip(days(), days(21)[1:], A, strict=True)
    ]
    series = guessed(text([["submission_date", "state", "new_death", "created_at"], *rows]))
    assert series.dates == days()


def test_current_patients_are_told_from_admissions_and_intensive_care():
    rows = [[day, "Namur", *values] for day, *values in zip(days(), A, B, C, strict=True)]
    content = text([["DATE", "PROVINCE", "NEW_IN", "TOTAL_IN_ICU", "TOTAL_IN"], *rows])
    assert guessed(content, "hospital").values[:, 0].tolist() == list(C)
