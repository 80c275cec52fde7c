"""The findings of Albi, Pareschi and Zanella (2021), and ours beside them. Fits are the shipped ones."""

import datetime
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import fmean

from model.core import words
from model.core.context import Context
from model.core.definition import PaperRow
from model.reopening.built_in import COUNTRIES, PAPER_UNDER_REPORTING
from model.reopening.epidemic import Epidemic
from model.reopening.homogeneous import Perception, demonstration
from model.reopening.options import DEMONSTRATION_CONTROL
from model.reopening.reproduction import crossing_dates, lockdown_band
from model.reopening.scenario import TWO_STEPS, ReopeningScenario

_SIX = "Germany, France, Italy, Spain, UK, US"
_RATE_AGREEMENT = 0.11
_FAIR_ERROR = 0.25
_PERCEPTIONS: tuple[Perception, ...] = ("power", "logarithmic")
# The paper gives these in words: early April, and around 1 May. We allow a week either way.
_CROSSINGS = {
    key: datetime.date(2020, 5, 1) if key in ("uk", "usa") else datetime.date(2020, 4, 5) for key in COUNTRIES
}


def peak_ratio(country: str, preset: str, mode: str) -> float:
    """The peak of reported cases under one of the paper's plans, over the first wave's."""
    scenario = ReopeningScenario.parse({"country": country, "preset": preset})
    epidemic = Epidemic.of(scenario)
    return epidemic.peak(epidemic.course(scenario.stages, mode), scenario.first_stage) / epidemic.first_peak


def reproduce(data: Path | None, context: Context) -> list[PaperRow]:
    return [_perception_row(), *_calibration_rows(), *_crossing_rows(), *_plan_rows()]


def _joined(values: Iterable[float], form: str = ".3g") -> str:
    return "; ".join(format(value, form) for value in values)


def _perception_row() -> PaperRow:
    power, logarithmic = (
        demonstration(perception, 0.01, latency=True)[: DEMONSTRATION_CONTROL[1] + 1, 2].max()
        for perception in _PERCEPTIONS
    )
    return PaperRow(
        quantity="Largest infectious share under control, penalty 0.01: power and logarithmic perception",
        paper="power flattens more",
        ours=_joined((power, logarithmic)),
        reproduced=bool(power < logarithmic),
    )


def _calibration_rows() -> Iterator[PaperRow]:
    countries = COUNTRIES.values()
    worst = max(abs(country.shipped["refit"]["beta"] / country.beta - 1) for country in countries)
    yield PaperRow(
        quantity=f"Transmission rate before the lockdown ({_SIX})",
        paper=_joined((country.beta for country in countries), ".3f"),
        ours=_joined((country.shipped["refit"]["beta"] for country in countries), ".3f"),
        reproduced=bool(worst <= _RATE_AGREEMENT),
        note=f"The largest gap is {worst:.1%}, with the recovery rate set to 0.048. Runs use the paper's rates.",
        precomputed=True,
    )
    gammas = [country.shipped["paper_recipe"]["gamma"] for country in countries]
    yield PaperRow(
        quantity=f"Recovery rate by the paper's recipe ({_SIX})",
        paper=_joined((country.gamma for country in countries), ".3f"),
        ours=_joined(gammas, ".3f"),
        reproduced=all(
            abs(gamma / country.gamma - 1) <= _RATE_AGREEMENT for gamma, country in zip(gammas, countries, strict=True)
        ),
        note="Early counts fix only the difference between the two rates, so each fit ends on a bound.",
        precomputed=True,
    )
    errors = [country.shipped["forecast_error"] for country in countries]
    fair = [country.in_a_sentence for country in countries if country.shipped["forecast_error"] <= _FAIR_ERROR]
    yield PaperRow(
        quantity=f"Error in active cases over the 30 days after the fit ({_SIX})",
        paper="a fair match",
        ours=_joined(errors, ".0%"),
        reproduced=len(fair) == len(errors),
        note=f"It is within {_FAIR_ERROR:.0%} for {words.listed(fair) or 'no country'}.",
        precomputed=True,
    )
    factor = fmean(country.shipped["under_reporting"] for country in countries)
    yield PaperRow(
        quantity="Infections for each reported case, mean of the six countries",
        paper=f"{PAPER_UNDER_REPORTING}",
        ours=f"{factor:.2f}",
        reproduced=abs(factor / PAPER_UNDER_REPORTING - 1) <= 0.05,
        note="The UK's deaths were revised upwards after the paper. Runs use the paper's factor.",
        precomputed=True,
    )


def _crossing_rows() -> Iterator[PaperRow]:
    for keys, paper in ((("germany", "france", "italy", "spain"), "early April"), (("uk", "usa"), "around 1 May")):
        ours = {}
        for key in keys:
            band = lockdown_band(Epidemic.of(ReopeningScenario.parse({"country": key})))
            ours[key] = datetime.date.fromisoformat(str(crossing_dates(band, COUNTRIES[key])["mean"]))
        yield PaperRow(
            quantity=f"Mean R falls below 1 ({', '.join(COUNTRIES[key].name for key in keys)})",
            paper=paper,
            ours="; ".join(map(words.day, ours.values())),
            reproduced=all(abs((date - _CROSSINGS[key]).days) <= 7 for key, date in ours.items()),
        )


def _plan_rows() -> Iterator[PaperRow]:
    def if_held(keys: Iterable[str], preset: str) -> str:
        return f"With the policy held fixed: {_joined(peak_ratio(key, preset, 'held') for key in keys)}."

    one_step = {key: peak_ratio(key, "one_step", "responsive") for key in COUNTRIES}
    ranked = sorted(one_step, key=one_step.__getitem__)
    yield PaperRow(
        quantity=f"One-step reopening: peak over the first wave's ({_SIX})",
        paper="Germany safest, then Spain; the UK and the US resurge",
        ours=_joined(one_step.values()),
        reproduced=bool(ranked[:2] == ["germany", "spain"] and min(one_step["uk"], one_step["usa"]) > 2),
        note=if_held(COUNTRIES, "one_step"),
    )
    two_steps = [peak_ratio(key, "two_steps", "responsive") for key in TWO_STEPS]
    above = [COUNTRIES[key].in_a_sentence for key, peak in zip(TWO_STEPS, two_steps, strict=True) if peak > 1]
    yield PaperRow(
        quantity="Two-step reopening: peak over the first wave's (Germany, France, Italy, Spain)",
        paper="stays under control",
        ours=_joined(two_steps),
        reproduced=not above,
        note=f"The first peak is passed in {words.listed(above) or 'no country'}. {if_held(TWO_STEPS, 'two_steps')}",
    )
