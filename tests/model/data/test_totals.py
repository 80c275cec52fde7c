"""Nobody is counted twice, and nobody is dropped as a supposed total."""

from collections import Counter
from itertools import product

import numpy as np
import pytest

from model.core.errors import InputError
from tests.model.data.tables import counts, long_table, read, said, summed
from tests.model.data.trials import outcome

A, B, C, D = counts(4, 20)
UNKNOWN = counts(20, seed=1, top=3) - 1


def check(header, series, expected, **selection):
    assert summed(long_table(header, series), **selection) == list(expected)


@pytest.mark.parametrize(
    "label",
    ["Total", "ALL REGIONS", "Gesamt", "Tous", "Totale", "World", "Bundesgebiet", "Spain", "I alt", "Cały kraj"],
)
def test_a_labelled_total_may_hold_more_than_its_parts(label):
    series = read(long_table("date,area,deaths", {"North": A, label: A + B + C + D, "South": B}))
    assert series.values[:, 0].tolist() == list(A + B + C + D)
    assert said(series, repr(label))


@pytest.mark.parametrize("label", ["", "NA", "0", "Utopia", "XX"])
@pytest.mark.parametrize("unknown", [0, UNKNOWN])
def test_an_unlabelled_total_shows_in_the_numbers(label, unknown):
    whole = A + B + C + unknown
    check("date,area,deaths", {"North": A, "South": B, label: whole, "East": C}, whole)


def test_a_total_of_numeric_codes_in_a_column_of_unknown_name():
    check("date,k,deaths", {0: A + B, 1: A, 2: B}, A + B, value="deaths")


@pytest.mark.parametrize("totals", [("All", "Both", "All ages"), ("", "", ""), ("Utopia", "0", "00+")])
def test_totals_of_region_sex_and_age_at_once(totals):
    cube = counts(3, 2, 3, 20)
    labels = (["North", "South", "East"], ["1", "2"], ["0-39", "40-79", "80+"])
    axes = [[*enumerate(names), (slice(None), total)] for names, total in zip(labels, totals, strict=True)]
    series = {
        tuple(name for _, name in cell): cube[tuple(index for index, _ in cell)].reshape(-1, 20).sum(axis=0)
        for cell in product(*axes)
    }
    content = long_table("date,region,sex,age,deaths", series)
    assert summed(content) == list(cube.sum(axis=(0, 1, 2)))
    assert summed(content, where={"region": "South"}) == list(cube[1].sum(axis=(0, 1)))
    assert read(content, by_age=True).values.tolist() == cube.sum(axis=(0, 1)).T.tolist()


def test_margins_without_a_grand_total():
    series = {("M", "All"): A + B, ("F", "All"): C + D, ("All", "0-59"): A + C, ("All", "60+"): B + D}
    check("date,sex,age,deaths", series, A + B + C + D)


def test_a_grand_total_without_margins():
    series = {("M", "0-59"): A, ("M", "60+"): B, ("F", "0-59"): C, ("F", "60+"): D, ("", ""): A + B + C + D}
    check("date,sex,age,deaths", series, A + B + C + D)


@pytest.mark.parametrize(("parts", "length"), [(5, 4), (26, 60)])
def test_totals_within_totals_in_one_column(parts, length):
    leaves = counts(parts, length)
    series = {f"K{index}": leaf for index, leaf in enumerate(leaves)}
    check("date,geoRegion,entries", series | {"CH": leaves[1:].sum(0), "CHFL": leaves.sum(0)}, leaves.sum(0))


@pytest.mark.parametrize("subtotal", ["Total", "", None])
def test_subtotals_of_only_some_regions(subtotal):
    name = "Northern part" if subtotal is None else subtotal
    series = {("North", "a"): A, ("North", "b"): B, ("North", name): A + B, ("South", "c"): C, ("South", "d"): D}
    check("date,region,district,deaths", series, A + B + C + D)


def test_named_subtotals():
    check("date,area,deaths", {"a": A, "Total North": A + UNKNOWN, "b": B, "Total South": B}, A + B)


def test_a_world_row_beside_continents_and_countries():
    series = {("", "World"): A + B + C + D, ("", "Europe"): A + B + C, ("Europe", "Italy"): A, ("Europe", "Spain"): B}
    check("date,continent,location,deaths", series, A + B + C + D)
    with pytest.raises(InputError, match=r"'Europe'.*exclude"):
        summed(long_table("date,continent,location,deaths", series), exclude={"location": "World"})
    check("date,continent,location,deaths", series, A + B, exclude={"location": ["World", "Europe"]})


def test_kinds_of_area_are_not_added():
    series = {("region", "North"): A + B, ("region", "South"): C + D + UNKNOWN}
    series |= {("county", "a"): A + UNKNOWN, ("county", "b"): B}
    with pytest.raises(InputError, match="'areaType' mixes"):
        summed(long_table("date,areaType,areaName,deaths", series))
    check("date,areaType,areaName,deaths", series, A + B + UNKNOWN, where={"areaType": "county"})


def test_breakdowns_of_the_same_people_are_not_added():
    series = {
        ("Sex", "Male"): A + B,
        ("Sex", "Female"): C + D,
        ("Age Group", "Young"): A + C,
        ("Age Group", "Old"): B + D,
    }
    check("date,category,group,deaths", series, A + B + C + D)


def test_measures_are_not_added():
    content = long_table("date,type,value", {"confirmed": A, "deaths": B})
    with pytest.raises(InputError, match="different measures"):
        summed(content)
    assert summed(content, where={"type": "Deaths"}) == list(B)


def test_rates_are_not_added():
    with pytest.raises(InputError, match="is a rate"):
        summed(long_table("date,area,deaths_per_million", {"North": A, "South": B}))


def test_parts_stand_in_on_a_day_without_their_total():
    check("date,area,deaths", {"North": A, "South": B, "Total": [None, *(A + B)[1:]]}, A + B)


def test_a_running_total_that_starts_late_is_not_counted_twice():
    series = {"North": A.cumsum(), "South": B.cumsum(), "Total": [None] * 5 + list((A + B).cumsum()[5:])}
    assert summed(long_table("date,area,deaths", series), cumulative=True)[1:] == list(A + B)[1:]


@pytest.mark.parametrize("cumulative", [False, True])
def test_a_region_with_half_of_all_deaths_is_no_total(cumulative):
    parts = np.random.default_rng(2).poisson([[300], [100], [100], [95]], (4, 60))
    series = dict(zip("abcd", parts.cumsum(axis=1) if cumulative else parts, strict=True))
    assert summed(long_table("date,area,deaths", series), cumulative=cumulative)[1:] == list(parts.sum(axis=0))[1:]


def test_round_numbers_that_happen_to_add_up_are_no_total():
    check("date,area,deaths", {"a": [10] * 9, "b": [20] * 9, "c": [30] * 9}, [60] * 9)


def test_a_small_blank_label_is_a_part():
    check("date,province,deaths", {"North": A, "South": B, "NA": UNKNOWN}, A + B + UNKNOWN)


def test_a_large_blank_label_is_questioned():
    series = {"": 9 * (A + B), "Isle": A, "Cape": B}
    with pytest.raises(InputError, match=r"empty label in column 'area' \(row 2\).*find_totals"):
        summed(long_table("date,area,deaths", series))
    check("date,area,deaths", series, 10 * (A + B), find_totals=False)
    check("date,area,deaths", series, 9 * (A + B), where={"area": ""})
    check("date,Province/State,deaths", series, 10 * (A + B))


def test_namibia():
    series = {"NA": 9 * (A + B), "BW": A, "LS": B}
    check("date,geoId,deaths", series, 10 * (A + B))
    check("date,geoId,deaths", series, 9 * (A + B), where={"geoId": "NA"})


def test_overlapping_age_bands():
    series = {"00_59": A + B, "00_29": A, "30_59": B, "60+": C + D, "60_79": C, "80+": D, "unassigned": UNKNOWN}
    content = long_table("date,age,deaths", series)
    assert summed(content) == list(A + B + C + D + UNKNOWN)
    by_age = read(content, by_age=True)
    assert [band.label for band in by_age.bands] == ["0-29", "30-59", "60-79", "80+"]
    assert by_age.values.T.tolist() == [list(A), list(B), list(C), list(D)]
    assert said(by_age, f"{(A + B + C + D).sum():,} of the {(A + B + C + D + UNKNOWN).sum():,}")


def test_bands_that_overlap_in_part_are_refused():
    with pytest.raises(InputError, match=r"overlap.*exclude"):
        summed(long_table("date,age,deaths", {"0-17": A, "15-64": B, "65+": C}))


def test_bands_that_change_on_the_way_are_refused():
    early, late = [*A[:10], *[None] * 10], [*[None] * 10, *A[10:]]
    with pytest.raises(InputError, match="change over time"):
        summed(long_table("date,age,deaths", {"0-59": early, "0-29": late, "30-59": late, "60+": B}))


@pytest.mark.parametrize("cumulative", [False, True])
def test_a_total_with_a_fifth_in_no_part_shows_by_repeating_their_noise(cumulative):
    daily = np.random.default_rng(4).poisson([[300], [200], [140], [160]], (4, 90))
    daily[-1] = daily.sum(axis=0)
    series = dict(zip(["a", "b", "c", "Utopia"], daily.cumsum(axis=1) if cumulative else daily, strict=True))
    assert summed(long_table("date,area,deaths", series), cumulative=cumulative)[1:] == list(daily[-1, 1:])


@pytest.mark.parametrize(
    "series",
    [
        {"a": A[:8], "b": B[:8], "Utopia": (A + B + C // 5)[:8]},
        {"a": A, "Utopia": A},
        {"a": A, "b": B, "Isles": C // 4, "Utopia": A + B + UNKNOWN},
    ],
)
def test_what_behaves_as_a_total_or_a_copy_is_questioned(series):
    with pytest.raises(InputError, match=r"'Utopia' in column 'area' \(row \d\).*may be their total.*--where"):
        summed(long_table("date,area,deaths", series))


@pytest.mark.parametrize("kind", ["total, up to 10% in no part", "place, as large as the rest"])
def test_totals_and_large_places_are_told_apart(kind):
    found = Counter(outcome(kind, seed) for seed in range(30))
    assert not found["wrong"]
    assert found["right"] > 3 * found["refused"]


def test_rounded_shares_of_one_curve_are_no_totals():
    assert outcome("place, up to 5 times the rest", 207) == "right"


def test_a_total_of_all_but_a_small_part_does_not_hide_that_part():
    series = {"a": 9 * A, "b": 9 * B, "Utopia": 9 * (A + B), "Isle": UNKNOWN}
    check("date,area,deaths", series, 9 * (A + B) + UNKNOWN)


@pytest.mark.parametrize("places", ["ES ES_MD ES_CT", "DE DE1 DE21", "Total_cases North South"])
def test_a_stem_of_codes_or_the_one_total_beside_a_few_parts(places):
    check("date,key,deaths", dict(zip(places.split(), [9 * (A + C), A, B // 9], strict=True)), 9 * (A + C))


@pytest.mark.parametrize("places", [["Luxembourg", "Namur", "Liège"], ["Total men", "Total women", "Other"]])
def test_a_name_alone_does_not_drop_rows(places):
    with pytest.raises(InputError, match=f"'{places[0]}'.*find_totals"):
        summed(long_table("date,area,deaths", dict(zip(places, [900 + 9 * A, B, C // 9], strict=True))))


def test_rows_of_which_are_not_added():
    check("date,setting,deaths", {"Hospital": A, "Care home": B, "of which nursing": B // 2}, A + B)


def test_ages_stand_in_on_a_day_without_their_total():
    check("date,age,deaths", {"0-59": A, "60+": B, "All": [*(A + B)[:7], "", None, *(A + B)[9:]]}, A + B)


def test_what_could_be_a_total_or_a_large_part_is_pointed_out():
    series = {"a": A, "b": B, "Utopia": 500 + 9 * C}
    assert said(read(long_table("date,area,deaths", series)), "--where area=Utopia")


@pytest.mark.parametrize(
    ("column", "labels"), [("sex", "M F T"), ("sex", "1 2 9"), ("sex", "m f m+f"), ("age", "0-59 60+ Z")]
)
def test_the_odd_label_among_sexes_or_ages_is_their_total(column, labels):
    check(f"date,{column},deaths", dict(zip(labels.split(), [A, B, A + B + C], strict=True)), A + B + C)


def test_men_who_outnumber_the_rest_are_no_total():
    check("date,sex,deaths", {"M": 200 + A, "F": B, "X": C}, 200 + A + B + C)


def test_an_unfamiliar_total_that_starts_late():
    check("date,area,deaths", {"a": A, "b": B, "Utopia": [*[None] * 13, *(A + B)[13:]]}, A + B)


def test_an_unfamiliar_total_of_levels_with_gaps():
    gappy = [None if day % 3 == 1 else count for day, count in enumerate(B)]
    check("date,area,patients", {"a": A, "b": gappy, "Utopia": A + B}, A + B, kind="level")


def test_a_total_of_the_whole_period_does_not_replace_the_days():
    check("date,area,deaths", {"a": A, "b": B, "Total": [*[None] * 19, (A + B).sum()]}, A + B)


def test_unfamiliar_subtotals_with_people_in_no_part_are_questioned():
    a, b, c, d, rest = np.random.default_rng(5).poisson([[90], [70], [80], [60], [3]], (5, 60))
    series = {"a": a, "b": b, "c": c, "d": d, "Upper": a + b + rest, "Lower": c + d + rest[::-1]}
    with pytest.raises(InputError, match=r"'Upper'.*with 'a', 'b'"):
        summed(long_table("date,area,deaths", series))
