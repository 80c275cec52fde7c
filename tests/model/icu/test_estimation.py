import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import curve_fit

from components.elements.blocks import Action
from components.pages.icu.estimates import estimates
from model.core import shipped
from model.core.context import STANDALONE
from model.core.errors import InputError
from model.icu import plans
from model.icu.analyses import estimation
from model.icu.analyses.pasted_counts import read_counts
from model.icu.built_in import COUNTRIES
from model.icu.options import Estimation
from model.icu.precompute import precompute
from model.icu.scenario import IcuScenario
from model.reopening.precompute import read_jhu
from tests.model.icu.conftest import problem

TOTALS = [round(20 + 100 * np.exp(0.2 * day)) for day in range(20)]
DATED = [f"2020-03-{day:02},{count}" for day, count in enumerate(TOTALS, start=1)]


def estimate(counts, **options):
    return estimation.estimate(IcuScenario(), Estimation(source="pasted", counts=counts, **options), STANDALONE)


def written(separator, form="{}", counts=TOTALS):
    return separator.join(form.format(count) for count in counts)


@pytest.mark.parametrize(("rate", "expected"), [(0.20, [2.226, 0.1632, 0.0363]), (0.26, [2.829, 0.1421, 0.0402])])
def test_the_disease_follows_from_the_growth_rate(rate, expected):
    assert list(estimation.disease_of(rate, 4).values()) == approx(expected, rel=0.005)


@pytest.mark.parametrize(
    ("country", "expected"), [("germany", [8.535, 2.246, 5.566, 1.465]), ("usa", [7.410, 2.360, 8.132, 2.590])]
)
def test_contacts_follow_from_the_case_ratio(country, expected):
    contacts = estimation.contacts_of(COUNTRIES[country].case_ratio, COUNTRIES[country].population)
    assert list(contacts.values()) == approx(expected, abs=0.005)


def test_the_usas_counts_give_the_reference_rate(data_dir):
    """The reference was worked out on the New York Times's totals for March 2020. These are JHU's for the same days."""
    totals = read_jhu(data_dir, "confirmed", "US").loc["2020-03-01":"2020-03-31"]
    found = estimate(written(", ", "{:.0f}", totals))
    assert len(found["rates"]) == 17
    assert [found["rate"], found["rate_spread"]] == approx([0.254, 0.072], abs=0.005)


def test_the_shipped_estimates_come_from_the_data(data_dir, tmp_path):
    precompute(data_dir, tmp_path, STANDALONE)
    fresh = json.loads((tmp_path / estimation.SHIPPED).read_text())
    for country, growth in shipped.read_json(estimation.SHIPPED).items():
        for key in ("rates", "first_new_cases", "new_cases", "case_ratio"):
            assert fresh[country][key] == approx(growth[key], rel=1e-4)


def test_the_fit_is_that_of_nonlinear_least_squares():
    totals, days = np.cumsum(np.random.default_rng(0).poisson(20 * np.exp(0.25 * np.arange(15)))), np.arange(15)
    (_, b, rate), _ = curve_fit(lambda t, a, b, rate: a + b * np.exp(rate * t), days, totals / totals[0], (0, 1, 0.25))
    assert estimation.fit_window(totals.astype(float)) == approx((rate, rate * b * totals[0]), rel=1e-3)


def test_the_estimates_recover_the_epidemic_that_made_the_counts(default):
    truth = estimate(written(" "))["fields"]
    infected = sum(truth["initial_infected"].values())
    totals = infected + 80e6 * np.cumsum([0, *plans.constant(problem(truth), 0).infections.sum(axis=1)[:19]])
    found = estimate(written(" ", "{:.2f}", totals))
    assert found["rate"] == approx(0.2, abs=0.001)
    for key, value in truth.items():
        assert found["fields"][key] == approx(value, rel=0.01)
    (action,) = (it for it in estimates(default, Estimation(), found) if isinstance(it, Action))
    assert IcuScenario().replace(**action.scenario).transmission == found["fields"]["transmission"]


def test_daily_counts_equal_their_running_totals():
    assert estimate(written(" ", counts=np.diff([0, *TOTALS])), kind="daily") == estimate(written(" "))


@pytest.mark.parametrize(
    "text",
    [
        *(written(separator) for separator in (",", ", ", " ", "\t", ";", "\n", "\r\n", ",\n", "\n\n")),
        *(written(separator, "{:,}") for separator in (", ", " ", "\n", ";")),
        written("\n", "{:,}").replace(",", "\u202f"),
        written("\n", '"{:,}"'),
        written(" ", "{:.1f}"),
        f"[{written(', ')}]",
        f"\ufeffCases, 2020\n\n{written(chr(10))}\n\n",
        written(",", counts=TOTALS[:10]) + ",\n" + written(",", counts=TOTALS[10:]),
        "date,cases\n" + "\n".join(DATED),
        "\n".join(reversed(DATED)).replace(",", "\t"),
    ],
)
def test_counts_are_read_however_they_are_written(text):
    assert read_counts(text).values == TOTALS


def test_a_doubtful_reading_is_reported():
    heading, thousands = read_counts("Cases\n" + written("\n", "{:,}")).notes
    assert "heading" in heading
    assert "“1,122”" in thousands


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (written("\n", "{:,}").replace(",", "."), "“1.122”, for day 13, could be a decimal"),
        (written("\n", "{},5"), "not one number"),
        (written("\n", "7\t{}"), "not one number"),
        (written("\n", "01/03/2020 {}"), "looks like a date"),
        ("\n".join(DATED[:5] + DATED[6:]), "2020-03-05 is followed by 2020-03-07"),
        ("\n".join([*DATED, "2020-13-01,5"]), "does not start with a date"),
        (written("\n").replace("\n", "\n\n", 1), "day 2 is empty"),
        (written(",").replace(",", ",,", 1), "empty"),
        (written(" ") + " n/a", "“n/a”, for day 21, is not a count"),
        ("Cases\nn/a\n" + written("\n"), "“n/a”, for day 1, is not a count"),
        ("-5 " + written(" "), "from 0 up"),
        (written(" ", counts=TOTALS[:14]), "This has 14"),
        (written(" ", counts=TOTALS[::-1]), "cannot fall"),
        ("5 " * 20, "no new cases"),
        (written(""), "more than there are people"),
    ],
)
def test_unclear_counts_are_refused_with_the_remedy(text, message):
    with pytest.raises(InputError, match=message) as refusal:
        estimate(text)
    assert refusal.value.field == "counts"


@pytest.mark.parametrize(
    ("counts", "options", "note"),
    [(range(10, 210, 10), {}, "not growing"), (TOTALS, {"serial_interval": 30}, "cannot take these estimates")],
)
def test_unusable_estimates_cannot_be_loaded(counts, options, note, default):
    found = estimate(written(" ", counts=counts), **options)
    assert note in found["notes"][0]
    assert not any(isinstance(block, Action) for block in estimates(default, Estimation(), found))


@settings(derandomize=True, deadline=None, max_examples=100)
@given(
    st.text("0123456789,;.-e \n\tx", max_size=120)
    | st.lists(st.integers(0, 10**9), min_size=15, max_size=18).map(lambda counts: written(" ", counts=counts))
)
def test_any_text_gives_estimates_or_a_message(default, text):
    try:
        found = estimate(text, kind="daily")
    except InputError as error:
        assert error.field == "counts"
        return
    json.dumps(found, allow_nan=False)
    assert estimates(default, Estimation(), found)
