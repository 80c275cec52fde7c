"""Of several countries or diseases, a dataset gets its own, or a question."""

import pytest

from model.core.errors import InputError
from model.countries.lookup import match_country
from model.data.dataset_file.reading import OpenTable, read_counts
from model.data.dataset_file.tables import Table
from model.outbreak.datasets.disease_names import to_guess_columns
from tests.model.data.tables import counts, long_table, summed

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
