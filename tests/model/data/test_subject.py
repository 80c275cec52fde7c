"""Of several countries or diseases, a dataset gets its own, or a question."""

import pytest

from model.core.errors import InputError
from model.countries.lookup import match_country
from model.data.dataset_file.reading import OpenTable, read_counts
from model.data.dataset_file.tables import Table
from model.outbreak.datasets.disease_names import to_guess_columns
from tests.model.data.tables import counts, days, long_table, summed, text

VALUES = counts(14, 20, top=400) * [[size] for size in (1, 3, 9, 2, 5, 1, 7, 4, 1, 2, 3, 6, 8, 1)]


def file_of(heading, labels):
    return long_table(f"date,{heading},cases", dict(zip(labels, VALUES.tolist(), strict=False)))


def cases(heading, labels, country="Portugal", pathogen="influenza", **keys):
    content, table = file_of(heading, labels), Table(file="f.csv", cumulative=False, **keys)
    opened = OpenTable("cases", table, lambda _: content, **to_guess_columns(pathogen))
    return opened.counts(country=match_country(country)).values[:, 0].tolist()


@pytest.mark.parametrize(
    ("heading", "labels", "keys", "rows"),
    [
        ("location", ["Portugal", "World"], {}, [0]),
        ("Kraj", ["Spain", "Portugal", "France"], {}, [1]),
        ("geo", ["EU27_2020", "ES", "PT", "FR"], {}, [2]),
        ("Entity", ["Europe", "High income", "Portugal"], {}, [2]),
        ("iso_code,location", [("ESP", "Spain"), ("PRT", "Portugal"), ("OWID_WRL", "World")], {}, [1]),
        ("country,region", [("Spain", "North"), ("Portugal", "North"), ("Portugal", "South")], {}, [1, 2]),
        ("country", ["Spain", "Portugal"], {"where": {"country": "Spain"}}, [0]),
        ("country,state", [("US", "Ohio"), ("Canada", "Yukon")], {"where": {"state": "Yukon"}}, [1]),
        ("country", ["England", "Wales"], {"country": "UK"}, [0, 1]),
        ("country_of_birth", ["Spain", "Portugal"], {}, [0, 1]),
        ("location", ["CA", "GA", "AL"], {"country": "US"}, [0, 1, 2]),
        ("location", ["US", "Georgia", "Ohio"], {"country": "US", "exclude": {"location": "US"}}, [1, 2]),
        ("state", ["Georgia", "Ohio", "Texas"], {"country": "US"}, [0, 1, 2]),
        ("province", ["TO", "BO", "RO"], {"country": "Italy"}, [0, 1, 2]),
        ("Erreger", ["RSV", "Influenza", "Adenovirus"], {}, [1]),
        ("what", ["Flu", "Rhinovirus", "Combined"], {}, [0]),
        ("virus", ["Influenza A", "Influenza B", "Influenza A(H3N2)", "Parainfluenza"], {}, [0, 1]),
        ("virus", ["A(H1N1)", "A(H3N2)", "B"], {}, [0, 1, 2]),
        ("label", ["Avian influenza", "Influenza", "Haemophilus influenzae", "Measles"], {}, [1]),
        ("topic", ["COVID-19", "Non-COVID-19"], {"pathogen": "covid-19-omicron"}, [0]),
        ("target", ["wk inc covid hosp", "wk inc flu hosp"], {}, [1]),
        ("ward", ["COVID ward", "East wing"], {"pathogen": "covid-19"}, [0, 1]),
        ("pathogen", ["RSV", "Influenza"], {"where": {"pathogen": ["RSV", "Influenza"]}}, [0, 1]),
        ("countryname,pathogen", [("Spain", "Influenza"), ("Portugal", "RSV"), ("Portugal", "Influenza")], {}, [2]),
    ],
)
def test_the_rows_that_are_read(heading, labels, keys, rows):
    assert cases(heading, labels, **keys) == VALUES[rows].sum(axis=0).tolist()


@pytest.mark.parametrize(
    ("heading", "labels", "keys", "message"),
    [
        ("location", ["Spain", "France"], {}, "no rows for Portugal"),
        ("location", ["ES", "FR", "IT"], {}, "no rows for Portugal"),
        ("location", ["Spain", "World"], {}, "no rows for Portugal"),
        ("country", ["Spain"], {}, "no rows for Portugal"),
        ("country", ["World"], {}, "no rows for Portugal"),
        ("pays", ["Allemagne", "Espagne"], {"country": "Germany"}, "no rows for Germany"),
        ("disease", ["RSV"], {}, "no rows for influenza"),
        ("disease", ["Mumps", "Rubella"], {}, "different diseases"),
        ("disease", ["Zika", "Dengue"], {"pathogen": "other"}, "different diseases"),
        ("target", ["flu hosp", "flu ed visits", "rsv hosp"], {}, "several kinds of rows for influenza"),
    ],
)
def test_questions(heading, labels, keys, message):
    with pytest.raises(InputError, match=rf"f\.csv: .*{message}.*--where") as error:
        cases(heading, labels, **keys)
    assert error.value.field == "cases.where"


def test_diseases_are_not_added_without_a_dataset_either():
    with pytest.raises(InputError, match="different diseases"):
        summed(file_of("topic", ["Influenza", "SARS-CoV-2"]))


def test_a_fit_reads_its_own_country():
    content, table = file_of("country", ["Spain", "Italy"]), Table(file="f.csv", cumulative=False)
    assert read_counts("cases", table, lambda _: content, country="IT").values[:, 0].tolist() == VALUES[1].tolist()


def read_for(role, columns, country="Liberia", pathogen="influenza"):
    content = text([["date", *columns], *zip(days(), *columns.values(), strict=True)])
    opened = OpenTable(role, Table(file="f.csv", cumulative=False), lambda _: content, **to_guess_columns(pathogen))
    return opened.counts(country=match_country(country), unit="unstated").values[:, 0].tolist()


@pytest.mark.parametrize(
    "names", [("Guinea", "Liberia", "World"), ("Cases_Guinea", "Cases_Liberia", "Cases_Total", "Deaths_Liberia")]
)
def test_countries_with_a_column_each(names):
    assert read_for("cases", dict(zip(names, VALUES, strict=False))) == VALUES[1].tolist()


def test_a_column_for_any_cause_does_not_stand_in_for_a_disease_without_one():
    with pytest.raises(InputError, match="Say which column"):
        read_for("deaths", {"covid_deaths": VALUES[0], "total_deaths": VALUES[0] + VALUES[2]})


def test_names_that_are_run_together_are_no_ground_for_a_guess():
    names = ("totalc19newadm", "totalc19newadmhosprep", "totalflunewadm", "numbeds")
    with pytest.raises(InputError, match="Say which column"):
        read_for("admissions", dict(zip(names, VALUES, strict=False)))


def test_a_column_called_covid_is_no_code():
    with pytest.raises(InputError, match="one of 'Influenza', 'COVID-19'"):
        read_for("cases", {"Influenza": VALUES[0], "COVID-19": VALUES[1]})


@pytest.mark.parametrize(
    ("series", "expected"),
    [
        ({"cases": VALUES[1], "deaths": VALUES[0]}, None),
        ({"cases": VALUES[1], "deaths in care homes": VALUES[0]}, "series=deaths in care homes"),
    ],
)
def test_a_table_of_measures_gives_its_own_or_suggests_it(series, expected):
    content, table = long_table("date,series,value", series), Table(file="f.csv", cumulative=False)
    if expected is None:
        assert read_counts("deaths", table, lambda _: content).values[:, 0].tolist() == VALUES[0].tolist()
    else:
        with pytest.raises(InputError, match=expected):
            read_counts("deaths", table, lambda _: content)


def test_people_among_shares_are_pointed_to():
    content = long_table("date,target,value", {"ed visits": VALUES[0] / 1e4, "hosp": VALUES[1]})
    with pytest.raises(InputError, match=r"different measures.*target=hosp"):
        summed(content, unit="unstated")
