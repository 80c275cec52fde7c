"""What is it worth? The fall in cost from an earlier vaccine, more beds, more compliance or stronger precautions."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from model.core.context import Context
from model.core.errors import InputError
from model.core.result import FloatArray, interval, to_list
from model.core.settings import Settings
from model.outbreak.planning import samples
from model.outbreak.planning.kernels import DIED, EXCESS
from model.outbreak.planning.planner import Planner
from model.outbreak.planning.policies import Rule
from model.outbreak.planning.shortlist import shortlist
from model.outbreak.results import Improvement, Saving, Worth
from model.outbreak.scenario import OutbreakScenario
from model.outbreak.settings import MOST_BEDS

SOONER_WEEKS, MORE_BEDS, MORE_COMPLIANCE, MORE_PRECAUTIONS = 4, 1.2, 0.1, 0.1
OWN_POLICY = ("policy", "thresholds", "look_ahead_weeks", "steps")
CANDIDATES = 60


def worth(scenario: OutbreakScenario, options: Settings, context: Context) -> Worth:
    """Both sides choose among the same rules and meet the same futures, so luck in the search is worth nothing."""
    planner = Planner.of(scenario, context)
    if not planner.may_close:
        raise InputError(
            "assume_closures_work: this weighs improvements against closures, which were never tested on such a "
            "disease. Set it to true to go on.",
            field="assume_closures_work",
        )
    improvements, prices = list(_improvements(planner)), planner.prices
    context.report("Choosing the rule as things stand", 0)
    rule = planner.rules.policies[planner.rules.best(prices, planner.most_beds, planner.limit)]
    candidates = list(dict.fromkeys([rule, *shortlist(planner.rules, planner.chooser, CANDIDATES)]))
    base = samples.reporting(planner.situation).totals([rule], planner.beds)[0]
    for done, improvement in enumerate(improvements, start=1):
        context.report(improvement["label"], done / (len(improvements) + 1))
        if "change" in improvement:
            changed = Planner.of(scenario.parse(scenario.to_dict() | improvement["change"]), context)
            with context.heavy(f"worth {changed.scenario.model_dump_json()}"):
                better = _improved(planner, changed, candidates, base)
            improvement["cost"] = _saving(prices.cost(base) - prices.cost(better))
            improvement["deaths"] = _saving(base[DIED] - better[DIED])
            improvement["overflow_risk"] = risk = _risk(better)
            improvement["risk_limit_met"] = planner.limit is None or risk <= planner.limit
    return {
        "cost": to_list([prices.cost(base).mean()])[0],
        "overflow_risk": _risk(base),
        "gdp": round(prices.gdp(scenario.horizon_weeks)),
        "improvements": improvements,
    }


def _improved(planner: Planner, changed: Planner, candidates: list[Rule], base: FloatArray) -> FloatArray:
    """(total, member) under the cheapest candidate that is within the limit, or as safe as the first was before.

    If that turns out dearer on the futures that report, the old rule is kept. If so does that, the improvement can be
    left unused.
    """
    bank = planner.rules if changed.situation == planner.situation else changed.scored(candidates)
    beds, before = np.array([changed.most_beds]), planner.rules.risks(np.array([planner.most_beds]))[0]
    is_as_safe = bank.risks(beds)[0] <= before[planner.rules.policies.index(candidates[0])]
    merits = np.where(is_as_safe | bank.allowed(beds[0], changed.limit), bank.merits(changed.prices, beds)[0], np.inf)
    found = samples.reporting(changed.situation).totals(
        [bank.policies[int(merits.argmin())], candidates[0]], changed.beds
    )
    return next((it for it in found if planner.prices.cost(it).mean() <= planner.prices.cost(base).mean()), base)


def _risk(totals: FloatArray) -> float:
    return float((totals[EXCESS] > 0).mean())


def essentials(scenario: OutbreakScenario) -> OutbreakScenario:
    return scenario.parse({key: value for key, value in scenario.to_dict().items() if key not in OWN_POLICY})


def _improvements(planner: Planner) -> Iterator[Improvement]:
    scenario, vaccine = planner.scenario, planner.scenario.vaccine
    sooner = Improvement(key="vaccine", label="A vaccine one month sooner")
    if vaccine is None:
        yield sooner | {"reason": "This scenario has no vaccine. Add one to see what speed is worth."}
    elif vaccine.from_week < SOONER_WEEKS:
        yield sooner | {"reason": "The vaccine already starts within a month."}
    else:
        yield sooner | {"change": {"vaccine": vaccine.to_dict() | {"from_week": vaccine.from_week - SOONER_WEEKS}}}

    yield {"key": "beds", "label": "20% more beds", "change": {"capacity": _more_beds(planner.beds)}}

    compliance = min(round(scenario.compliance + MORE_COMPLIANCE, 9), 1)
    if compliance > scenario.compliance:
        label = f"{100 * (compliance - scenario.compliance):.2g} points more compliance"
        yield {"key": "compliance", "label": label, "change": {"compliance": compliance}}
    else:
        reason = "Compliance is already 100%. Lower it to see what it is worth."
        yield {"key": "compliance", "label": "10 points more compliance", "reason": reason}

    stronger = Improvement(key="precautions", label="Precautions 10 points stronger")
    if scenario.dataset is not None:
        yield stronger | {
            "reason": "In a recorded outbreak, precautions are part of the transmission that was tracked."
        }
    elif scenario.precautions + MORE_PRECAUTIONS > 1:
        yield stronger | {"reason": "Precautions already stop almost all transmission."}
    else:
        yield stronger | {"change": {"precautions": round(scenario.precautions + MORE_PRECAUTIONS, 9)}}


def _more_beds(beds: tuple[float, ...]) -> Any:
    more = [min(round(MORE_BEDS * count, 6), MOST_BEDS) for count in beds]
    changes = [
        {"from_week": week, "beds": count} for week, count in enumerate(more) if not week or count != more[week - 1]
    ]
    return changes if len(changes) > 1 else more[0]


def _saving(draws: FloatArray) -> Saving:
    mean, low, high = to_list([draws.mean(), *interval(draws)])
    return {"mean": mean, "low": low, "high": high}
