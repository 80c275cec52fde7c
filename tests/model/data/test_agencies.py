"""Made-up numbers in the layouts that health agencies use."""

from itertools import product

import numpy as np
import pytest

from model.core.errors import InputError
from model.data import reader
from model.data.types import Selection
from tests.model.data.tables import counts, days, long_table, read, summed, text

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
    "places", [["England", "Wales", "Scotland"], ["US", "CA", "MX"], ["Italy", "Malta", "Vatican"], ["FL", "AL", "GA"]]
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


def test_switzerland_and_liechtenstein_are_added():
    assert summed(long_table("date,geoRegion,entries", {"CH": 9 * A, "FL": B % 2})) == list(9 * A + B % 2)


@pytest.mark.parametrize(
    ("purpose", "wrong", "right"),
    [
        ("deaths", "ratedeaths", "numdeathstoday"),
        ("deaths", "Total Deaths", "COVID-19 Deaths"),
        ("deaths", "AnzahlFaelle", "AnzahlTotTaeglich"),
        ("deaths", "Indlagte", "Døde"),
        ("hospital", "hospitalized", "hospitalizedCurrently"),
        ("hospital", "inpatient_beds", "inpatient_beds_used_covid"),
    ],
)
def test_the_likelier_column_is_guessed(purpose, wrong, right):
    content = text([["date", wrong, right], *zip(days(), A, B, strict=True)])
    assert guessed(content, purpose).values[:, 0].tolist() == list(B)


def test_a_column_of_flags_is_not_the_count():
    rows = zip(days(), -9 * (A % 2), B, strict=True)
    assert guessed(text([["date", "NeuerTodesfall", "AnzahlTodesfall"], *rows])).values[:, 0].tolist() == list(B)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("date,dateChecked,n", "{0:%Y%m%d},2020-06-{0:%d}T11:00Z,{1}"),
        ("year,month,date,n", "{0.year},{0.month},{0.day},{1}"),
        ("year,month,day,n", "{0:%Y,%B,%d},{1}"),
        ("date,year,week,n", "{0},2020,{0:%V},{1}"),
        ("date,n", "{0},{1} p"),
        ("date,n", "{0:%a %b %d} 00:00:00 CET 2020,{1}"),
        ("date,n", "{0:%a %b %d %Y} 00:00:00 GMT+0100 (Central European Standard Time),{1}"),
        ("date,n", "{0:%YM%mD%d},{1}"),
        ("date,n\n#date,#affected+killed", "{0},{1}"),
    ],
)
def test_other_ways_to_write_a_day_and_its_count(header, row):
    series = read("\n".join([header, *map(row.format, days(), A)]), value=None if "week" in header else "n")
    assert (series.dates, series.values[:, 0].tolist()) == (days(), list(A))


def test_weeks_written_like_months():
    series = reader.read_as_published(b"year_week,n\n2020-11,4\n2020-12,7\n2020-13,5\n", "f")
    assert (str(series.start), series.values[::7, 0].tolist()) == ("2020-03-15", [4, 7, 5])


@pytest.mark.parametrize("delimiter", [";", "\t"])
def test_thousands_among_whole_numbers_in_a_column_of_unknown_name(delimiter):
    cells = [f"{count:,}".replace(",", ".") for count in 20 * A]
    assert summed(text([["Dato", "Fyn"], *zip(days(), cells, strict=True)], delimiter)) == list(20 * A)


def test_shift_jis():
    rows = [[f"{day.year}年{day.month}月{day.day}日", "北海道", n] for day, n in zip(days(), A, strict=True)]
    content = text([["日付", "都道府県名", "死亡者数"], *rows]).decode().encode("cp932")
    assert guessed(content, where={"都道府県名": "北海道"}).values[:, 0].tolist() == list(A)


@pytest.mark.parametrize(("label", "typed"), [("Łódzkie", "lodzkie"), ("O’Higgins", "O'Higgins")])
def test_labels_as_typed_on_a_plain_keyboard(label, typed):
    assert summed(long_table("date,area,n", {label: A, "North": B}), where={"area": typed}) == list(A)


def test_the_chosen_measure_says_what_the_numbers_are():
    series = {(metric, area): A + len(area) for metric in ("deaths", "death rate") for area in ("North", "Southeast")}
    content = long_table("date,metric,area,value", series)
    assert summed(content, where={"metric": "deaths"}) == list(2 * A + 14)
    with pytest.raises(InputError, match="is a rate"):
        read(content, where={"metric": "death rate"})


def test_a_places_name_does_not_say_whether_its_column_is_cumulative():
    daily = counts(40)
    content = text([["date", "Cumbria", "New York"], *zip(days(40), daily, (daily + 1).cumsum(), strict=True)])
    assert summed(content, value="Cumbria", cumulative=None) == list(daily)
    with pytest.raises(InputError, match="only rise"):
        read(content, value="New York", cumulative=None)


def test_the_names_that_the_user_types_tell_the_code_page():
    content = text([["Datum", "Počet"], *zip(days(), A, strict=True)]).decode().encode("cp1250")
    assert summed(content, value="Počet") == list(A)


def test_rows_numbered_by_r():
    assert summed(text([["date", "n"], *zip(range(1, 21), days(), A, strict=True)]), value="n") == list(A)


def test_sections_under_one_row_of_dates():
    rows = [["Age", *days()], ["Persons"], ["0-59", *(A + B)], ["60+", *(C + D)], ["Males"], ["0-59", *A], ["60+", *C]]
    with pytest.raises(InputError, match=r"Rows 3 and 6.*--where section=Persons"):
        read(text(rows))
    assert summed(text(rows), where={"section": "males"}) == list(A + C)


def test_a_second_table_under_the_first():
    rows = [["date", "deaths"], *zip(days(), A, strict=True), ["date", "cases"], *zip(days(40)[20:], B, strict=True)]
    assert summed(text(rows)) == list(A)
    rows[21][1] = "deaths"
    assert summed(text(rows)) == [*A, *B]


def test_health_units_are_places():
    assert summed(long_table("date,public_health_unit,n", {"Peel": A, "York": B})) == list(A + B)


def test_columns_of_ages_that_lack_the_oldest_are_not_guessed():
    rows = zip(days(), A, B, C, A + B + C, strict=True)
    content = text([["date", "deaths_0_39", "deaths_40_79", "deaths_80", "deaths_total"], *rows])
    assert guessed(content).values[:, 0].tolist() == list(A + B + C)


def test_labels_after_the_dates_and_with_a_stray_full_stop():
    rows = [[*days(), "Total", "province", "country"], [*A, 9, "a", "X"], [*B, 9, "b", "X."], [*C, 9, "c", "Y"]]
    assert summed(text(rows), where={"country": "X"}) == list(A + B)
