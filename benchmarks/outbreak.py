"""Tracking and the search for alert levels beside plain NumPy: `python -m benchmarks.outbreak`."""

from collections import deque
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks import outbreak_numpy as plain
from benchmarks.timing import Row, median_seconds, peak_megabytes, print_rows
from model.core.context import STANDALONE, Context
from model.core.settings import Settings
from model.outbreak.analyses.regret import regret
from model.outbreak.analyses.worth import worth
from model.outbreak.datasets.storage import TrackedDataset
from model.outbreak.forecasting.tracker import track
from model.outbreak.observations.record import Record
from model.outbreak.observations.weeks import in_weeks
from model.outbreak.planning import outcomes, samples, search
from model.outbreak.planning.kernels import DIED
from model.outbreak.planning.planner import Planner
from model.outbreak.run import run
from model.outbreak.scenario import OutbreakScenario
from model.outbreak.starts.tracked import tracked_start
from model.outbreak.tracking.kalman_filter import run_filter
from tests.model.outbreak.epidemics import daily_record, waves
from tests.model.outbreak.test_acceptance import PLACES

USUAL, LARGER_BY = search.USUAL, 10
LARGER = search.Effort(
    first=LARGER_BY * USUAL.first,
    varied=tuple(LARGER_BY * count for count in USUAL.varied),
    members=USUAL.members,
    kept=LARGER_BY * USUAL.kept,
    polished=tuple(LARGER_BY * count for count in USUAL.polished),
)


def record_of(weeks: int) -> Record:
    scales = {"deaths": 30, "cases": 3000, "admissions": 150, "hospital": 1500}
    return daily_record(**{name: waves(7 * weeks, scale) for name, scale in scales.items()})


def one_pass(record: Record, size: int = 1000) -> None:
    deque(run_filter(in_weeks(record), size=size), maxlen=0)


def tracking_rows() -> list[Row]:
    record = record_of(26)
    weeks = in_weeks(record)
    ours, first = median_seconds(partial(one_pass, record), 15), next(run_filter(weeks))
    in_numpy = median_seconds(lambda: plain.run_filter(first, weeks.observed[2:], np.ones((25, 3))), 3)
    years, years_pass = (median_seconds(partial(work, record_of(156))) for work in (track, one_pass))
    rows = [
        Row(what="Filter: six months, 1,000 members", ours=ours, baseline=in_numpy, baseline_name="Plain NumPy"),
        Row(what="Three years with the scorecard", ours=years, baseline=years_pass, baseline_name="The filter alone"),
    ]
    base = partial(track, record)
    for what, work in (("weeks", partial(track, record_of(260))), ("members", partial(track, record, size=10_000))):
        rows.append(
            Row(
                what="Six months with the scorecard",
                ours=median_seconds(base),
                baseline=median_seconds(work, 3),
                baseline_name=f"Ten times the {what}",
            )
        )
        print(f"Ten times the {what} takes {peak_megabytes(work) / peak_megabytes(base):.1f} times the memory.")
    return rows


def afresh(work: Callable[[], object]) -> Callable[[], object]:
    def forgetting() -> object:
        tracked_start.cache_clear()
        for memoised in (search.rule_bank, search.plan_bank, samples.split, samples.by_danger, outcomes.traced):
            memoised.cache_clear()
        return work()

    return forgetting


def tracked_plan(weeks: int) -> Callable[[], object]:
    stored = TrackedDataset(name="Mine", record=replace(record_of(weeks), settled=True)).to_bytes()
    return partial(run, OutbreakScenario.parse({"dataset": "mine"}), Context(fetch_dataset=lambda key: stored))


def search_rows() -> list[Row]:
    planner = Planner.of(OutbreakScenario(), STANDALONE)
    rules, futures = planner.rules.policies, samples.choosing(planner.situation)
    ours = median_seconds(lambda: samples.choosing(planner.situation).totals(rules, planner.beds))
    found = []
    in_numpy = median_seconds(
        lambda: found.append(plain.deaths_under(futures, rules, planner.most_beds)), 1, warm=False
    )
    ratio = np.median(found[0] / planner.rules.totals(planner.most_beds)[DIED])
    print(f"On its own noise, NumPy gives {ratio:.2f} times our deaths.")
    rows = [
        Row(
            what=f"{len(rules)} rules on {futures.size} futures",
            ours=ours,
            baseline=in_numpy,
            baseline_name="Plain NumPy",
        )
    ]
    new = OutbreakScenario.parse({"dataset": None, "compliance": 0.9, "vaccine": {}})
    whole = median_seconds(afresh(partial(run, OutbreakScenario())))
    prices = iter(np.geomspace(0.5, 30, 20).tolist())
    for what, seconds in (
        ("A new price", median_seconds(lambda: run(OutbreakScenario(life_year_value=next(prices))), 9)),
        ("Other beds", median_seconds(lambda: run(OutbreakScenario(capacity=1e4 * next(prices))), 9)),
        ("A first plan on a year of an ordinary season", median_seconds(afresh(tracked_plan(52)))),
        ("The same on three years", median_seconds(afresh(tracked_plan(156)))),
        ("A new disease, 52 weeks", median_seconds(afresh(partial(run, new)), 3)),
        ("What is it worth?", median_seconds(afresh(partial(worth, new, Settings(), STANDALONE)), 1, warm=False)),
        ("If we guessed wrong", median_seconds(afresh(partial(regret, new, Settings(), STANDALONE)), 1, warm=False)),
    ):
        rows.append(Row(what=what, ours=seconds, baseline=whole, baseline_name="A new place, 26 weeks"))
    return rows


def print_quality() -> None:
    """Each bank chooses on the same futures, and both winners are then costed on those and on fresh ones."""
    print("\n| Start | Limit | Over a bank ten times larger | On fresh futures | Saving on the fixed plan | Risk |")
    print("| --- " * 6 + "|")
    for dataset, date in PLACES:
        for limit in (0.2, None):
            scenario = OutbreakScenario.parse({"dataset": dataset, "date": date, "max_overflow_risk": limit})
            planner = Planner.of(scenario, STANDALONE)
            larger = search.rule_bank(planner.situation, planner.ladder, planner.profile, LARGER)
            winners = [planner.best_rule, larger.policies[larger.best(planner.prices, planner.most_beds, limit)]]
            gaps = [
                np.divide(*planner.prices.cost(futures.totals(winners, planner.beds).mean(axis=2).T)) - 1
                for futures in (samples.choosing(planner.situation), samples.reporting(planner.situation))
            ]
            result = run(scenario)
            risk = result.summary["overflow_risk"]
            saving = 1 - result.summary["cost"] / result.details["baselines"]["fixed"]["summary"]["cost"]
            print(
                f"| {dataset} {date} | {limit} | {gaps[0]:.1%} | {gaps[1]:.1%} | {saving:.0%} | {risk:.0%} |",
                flush=True,
            )


if __name__ == "__main__":
    print_rows([*tracking_rows(), *search_rows()])
    print_quality()
