"""The reopening model as the rest of the product sees it."""

from dataclasses import replace
from pathlib import Path

from model.core.context import Context
from model.core.definition import Analysis, Model, Quantity
from model.reopening import analyses, hindsight, options
from model.reopening.paper import reproduce
from model.reopening.results import ReopeningResult
from model.reopening.run import LEADING_SERIES, LEADING_SUMMARY, run
from model.reopening.scenario import ACTIVITY_WORDS, MODES, ReopeningScenario

_SUMMARY = {
    "peak_active": Quantity("Peak of reported cases", "people", counted="reported cases at the peak"),
    "deaths": Quantity("Indicative deaths", "people", counted="deaths"),
    "peak_estimated": Quantity("Peak of estimated infections", "people", counted="infections at the peak"),
}
_SERIES = {
    "reported_active": Quantity("Active reported cases", "people"),
    "active": Quantity("Active infections, estimated", "people"),
    "deaths": Quantity("Indicative deaths", "people a day"),
    "r": Quantity("Reproduction number", line=("", 1)),
    "reported_total": Quantity("Reported cases so far", "people"),
    "total": Quantity("Infections so far, estimated", "people"),
}


def _qualified(quantity: Quantity, condition: str) -> Quantity:
    counted = quantity.counted and f"{quantity.counted} {condition}"
    return replace(quantity, label=f"{quantity.label}, {condition}", counted=counted)


def _in_both_modes(quantities: dict[str, Quantity]) -> dict[str, Quantity]:
    return {
        f"{key}_{mode}": _qualified(quantity, condition.lower())
        for key, quantity in quantities.items()
        for mode, condition in MODES.items()
    }


def _in_own_mode(quantities: dict[str, Quantity], keys: tuple[str, ...]) -> dict[str, Quantity]:
    return {key: _qualified(quantities[key], "in the outcome shown first") for key in keys}


def _warm_up() -> None:
    run(ReopeningScenario.parse({}))


def _precompute(data: Path, out: Path, context: Context) -> None:
    from model.reopening.precompute import precompute  # Its readers are slow to import, and runs do not need them.

    precompute(data, out, context)


MODEL = Model(
    scenario=ReopeningScenario,
    result=ReopeningResult,
    run=run,
    analyses={
        "countries": Analysis(
            compute=analyses.in_every_country, options=options.Abroad, essentials=analyses.reported_run_only
        ),
        "sweep": Analysis(compute=analyses.sweep, options=options.Sweep, essentials=analyses.first_date_only),
        "perceptions": Analysis(
            compute=analyses.perceptions,
            options=options.Demonstration,
            essentials=lambda _: ReopeningScenario.parse({}),
        ),
    },
    summary={
        **_in_both_modes(_SUMMARY),
        "restriction": Quantity("Share of the lockdown kept, on average", percent=True),
        "first_peak": Quantity("Peak of the first wave", "people"),
        **_in_own_mode(_SUMMARY, LEADING_SUMMARY),
    },
    series={
        **_in_both_modes(_SERIES),
        **{key: Quantity(f"{name}: restrictions lifted", percent=True) for key, name in ACTIVITY_WORDS.items()},
        **_in_own_mode(_SERIES, LEADING_SERIES),
    },
    # A comparison's one sentence must not rest on the reassuring outcome alone.
    harm="peak_active_held",
    restriction="restriction",
    epidemic=(
        "country",
        "penalty",
        "under_reporting",
        "uncertain_rates",
        "fatality_ratio",
        "recovery_by_age",
        "latency_days",
    ),
    warm_up=_warm_up,
    precompute=_precompute,
    hindsight=hindsight.build,
    reproduce=reproduce,
)
