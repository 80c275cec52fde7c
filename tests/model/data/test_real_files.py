"""Real downloads give the figures that their publishers state."""

import datetime
import shlex

import numpy as np
import pandas as pd
import pytest

from model.data import reader
from model.data.inputs.contacts import read_prem, read_un_population
from model.data.types import Selection

NHS = "england/raw/COVID-19-total-announced-deaths-29-May-2020.xlsx"
INED_ENGLAND = "england/raw/Deaths-Age-Sex_Covid-19_EnglandWales_01-09.xlsx --sheet NHS_Daily_Data"
INED_FRANCE = "france/raw/Deaths-Age-Sex_Covid-19_France_01-09.xlsx --sheet 'SpF_by age and sex_HospitalData'"
SPF = "user-files/spf_donnees-hospitalieres-classe-age.csv"
ECDC = "user-files/ecdc_geographic_distribution_semicolon.csv --where countriesAndTerritories=Germany"
DASHBOARD = "user-files/ukgov_nation_england_hospital.csv"
JHU = "countries/time_series_covid19_{}_global.csv --where Country/Region=Italy"
WORKPLACES = "--value workplaces_percent_change_from_baseline"

# The command, the day to look at or how to sum up all days, and the figure.
CHECKS = [
    ("user-files/ukgov_england_cases.csv --value newCasesBySpecimenDate", "sum", 3_653_272),
    (f"{DASHBOARD} --value hospitalCases", "2020-04-12", 18_974),
    (f"{DASHBOARD} --value cumDailyNsoDeathsByDeathDate --cumulative", "sum", 50_127),
    (f"{SPF} --value hosp", "2020-04-14", 21_246),
    (f"{SPF} --value dc", "2020-08-31", 13_166),
    (f"{SPF} --value dc --cumulative", "sum", 13_166),
    ("user-files/owid-covid-data.csv --value total_deaths --where location=Italy", "2020-05-31", 33_340),
    (f"{ECDC} --value cases", "sum", 190_359),
    (f"{ECDC} --value deaths", "sum", 8_885),
    (
        "user-files/applemobilitytrends.csv --where region=France --where transportation_type=driving",
        "2020-04-01",
        23.86,
    ),
    (f"{NHS} --sheet 'Tab3 Deaths by age'", "sum", 26_384),
    (f"{NHS} --sheet 'Tab1 Deaths by region'", "sum", 26_384),
    (f"{NHS} --sheet 'Tab4 Deaths by trust'", "sum", 26_384),
    (f"{INED_ENGLAND} --cumulative", "sum", 29_563),
    (f"{INED_FRANCE} --cumulative", "sum", 20_128),
    (f"{INED_FRANCE} --cumulative --by-age", "sum", 20_014),
    (f"mobility/sample_FR_with_subregions.csv {WORKPLACES}", "size", 61),
    (f"mobility/sample_GB_with_subregions.csv {WORKPLACES}", "size", 107),
    (f"mobility/sample_IN_11_columns_excel_dates.csv {WORKPLACES}", "size", 101),
    (JHU.format("confirmed"), "2020-08-31", 269_214),
    (JHU.format("deaths") + " --cumulative", "sum", 35_483),
    (JHU.format("recovered"), "2020-08-31", 207_653),
    ("countries/dpc-covid19-ita-andamento-nazionale.csv --value deceduti --cumulative", "sum", 74_159),
    ("germany/rki_cases_by_age_2020-02_to_04.csv --value Faelle_gesamt --by-age", "2020-04-30", 111_988 + 48_643),
    (
        "germany/cumulative_cases_two_groups_by_state.csv --value cases_0_59 --value cases_60_plus "
        "--value cases_unknown_age",
        "2020-04-03",
        85_778,
    ),
    ("regions/UK-COVID-data-with_ALL_age_groups.csv --value C --cumulative", "sum", 251_247),
    ("regions/UK-COVID-data-with_ALL_age_groups.csv --value F", "2020-06-24", 28_599),
    ("regions/UK-COVID-data.csv --cumulative", "sum", 153_775),
    ("regions/coronavirus-deaths_0615.csv --value 'Cumulative deaths' --where 'Area name=England'", "max", 37_524),
    ("regions/england_national_cases_deaths_2020.csv --value newCasesBySpecimenDate", "sum", 2_291_937),
]


@pytest.mark.parametrize(("command", "which", "expected"), CHECKS)
def test_check_values(inspect, data_dir, command, which, expected):
    file, *flags = shlex.split(command)
    code, out, err = inspect(data_dir / file, *flags)
    assert code == 0, err
    rows = [line.split(",") for line in out.splitlines()[1:]]
    values = {date: sum(float(cell) for cell in cells if cell) for date, *cells in rows}
    assert list(values) == sorted(values)
    found = values[which] if which in values else getattr(np, which)(list(values.values()))
    assert found == pytest.approx(expected, abs=1e-6)


def load(data_dir, name):
    return (data_dir / name).read_bytes(), name


def test_the_press_conference_gives_the_authors_hospital_series(data_dir):
    selection = Selection(value="People in hospital", exclude={"Region": ["Wales", "Scotland"]})
    file = load(data_dir, "england/raw/2020-05-28_COVID-19_Press_Conference_Data.xlsx")
    series = reader.read_series(*file, selection, kind="level")
    assert (np.nanmax(series.values), series.dates[np.nanargmax(series.values)]) == (17_933, datetime.date(2020, 4, 12))
    assert np.isnan(series.values[:2]).all()  # Northern Ireland alone had reported.


def test_guesses_alone_give_englands_deaths_by_age(data_dir):
    file, sheet = load(data_dir, INED_ENGLAND.split()[0]), "NHS_Daily_Data"
    guess = reader.describe(*file, Selection(sheet=sheet))["guesses"]["deaths"]
    series = reader.read_series(*file, Selection(sheet=sheet, **guess), kind="events", by_age=True)
    assert (
        series.values.tolist() == pd.read_csv(data_dir / "england/observed_2020-08-31.csv").iloc[:, 1:6].values.tolist()
    )


def test_every_download_is_described(data_dir):
    files = [file for folder in ("user-files", "england/raw", "france/raw") for file in (data_dir / folder).iterdir()]
    assert {reader.describe(file.read_bytes(), file.name)["layout"] for file in files} == {"down", "across"}


def test_every_google_report_reads(data_dir):
    for file in (data_dir / "mobility").iterdir():
        where = {"country_region": "United Kingdom"} if "GB_US" in file.name else {}
        mobility = reader.read_mobility(file.read_bytes(), file.name, Selection(where=where))
        assert len(mobility.values) > 60
        assert 0.1 < mobility.values.min() < 1


def test_google_gives_the_authors_mobility(data_dir):
    selection, start = Selection(where={"country_region": "United Kingdom"}), datetime.date(2020, 3, 17)
    ours = reader.read_mobility(
        *load(data_dir, "mobility/GB_US_national_2020-2022.csv"), selection, normal_before=start
    )
    theirs = reader.read_mobility(*load(data_dir, "england/mobility_2020-08-31.csv"))
    assert ours.values[ours.dates.index(theirs.start) :][:160, 1:] == pytest.approx(theirs.values[:160, 1:])


def test_populations_and_contacts(data_dir):
    assert reader.read_population(*load(data_dir, "england/population.csv")).people.sum() == 55_977_178
    assert (
        reader.read_population(*load(data_dir, "regions/UK-COVID-data-with_ALL_age_groups.csv")).people.sum()
        == 56_171_302
    )
    italy = Selection(where={"name": "Italy"})
    sexes = [reader.read_population(*load(data_dir, f"countries/wpp2019_pop{sex}_2020.tsv"), italy) for sex in "FM"]
    assert 1000 * (sexes[0].people + sexes[1].people) == pytest.approx(
        read_un_population(data_dir / "countries", "Italy")
    )
    file = load(data_dir, "contacts/prem2017/MUestimates_home_1.xlsx")
    matrix = reader.read_contacts(*file, Selection(sheet="France"))
    assert matrix.contacts.tolist() == read_prem(data_dir / "contacts/prem2017", "France")[0].tolist()
    assert reader.read_contacts(*load(data_dir, "regions/POLYMOD_from_PYROSS/total.csv")).bands[1] == (20, 59)
