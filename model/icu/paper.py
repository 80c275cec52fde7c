"""The figures of Serra et al., Physical Biology 19 (2022) 055001, and ours beside them."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from model.core import shipped
from model.core.context import Context
from model.core.definition import PaperRow
from model.icu import plans
from model.icu.analyses import estimation
from model.icu.analyses.sensitivity import peak_if_wrong
from model.icu.optimiser import Solution
from model.icu.options import PAPER_BEDS
from model.icu.problem import problem_of
from model.icu.scenario import IcuScenario
from model.icu.switch import solve_fully

# Table 1, by weight on lives and shifts: output lost, share dead, days at capacity.
TABLE_1 = {
    (0.2, False): (0.14, 0.0036, 158),
    (1, False): (0.18, 0.003, 124),
    (5, False): (0.48, 4e-5, 0),
    (0.7, True): (0.20, 0.0017, 48),
}


def _solve(lives: float = 1, **fields: Any) -> Solution:
    return solve_fully(problem_of(IcuScenario.parse({"weights": {"mortality": lives}, **fields})))


def reproduce(data: Path | None, context: Context) -> list[PaperRow]:
    """Plans are computed now. Growth rates are always the shipped ones, so the raw data is not needed."""
    return [*_table_rows(), *_claim_rows(), *_growth_rows()]


def _table_rows() -> Iterator[PaperRow]:
    for (lives, shifts), (output, dead, days) in TABLE_1.items():
        solution = _solve(lives, batching=shifts)
        plan = solution.of("mitigation" if days else "suppression") or solution.best
        our_output, our_dead = plan.mean_harms[1], plan.deaths.sum()
        note = (
            "The paper gives no weight, and this one matches. It is only a local optimum: it costs "
            f"{plan.cost / solution.best.cost - 1:.0%} more than suppression."
        )
        yield PaperRow(
            quantity=f"Germany{' with shifts' * shifts}, weight {lives} on lives: output lost; deaths per 100,000; "
            "days at capacity",
            paper=f"{output:.0%}; {1e5 * dead:.0f}; {days}",
            ours=f"{our_output:.1%}; {1e5 * our_dead:.1f}; {plan.days_at_capacity:.0f}",
            reproduced=bool(
                abs(our_output - output) <= 0.01
                and abs(our_dead - dead) <= max(0.03 * dead, 0.5e-5)  # The smallest is printed to one digit.
                and abs(plan.days_at_capacity - days) <= 3
            ),
            note="" if plan is solution.best else note,
        )


def _claim_rows() -> Iterator[PaperRow]:
    saving = 1 - _solve(0.2, batching=True).best.mean_harms[1] / _solve(0.2).best.mean_harms[1]
    yield PaperRow(
        quantity="Lost output that shifts save, at weight 0.2 on lives",
        paper="40%",
        ours=f"{saving:.0%}",
        reproduced=bool(abs(saving - 0.4) <= 0.05),
    )
    plan = _solve().best
    shorter = int((plan.lockdown > 0.01).sum() - (_solve(beds_per_100k=34 * 1.3).best.lockdown > 0.01).sum())
    yield PaperRow(
        quantity="Days of lockdown that 30% more beds save",
        paper="about 70",
        ours=str(shorter),
        reproduced=bool(abs(shorter - 70) <= 7),
    )
    on_off = plans.on_and_off(plan.problem, 60)
    yield PaperRow(
        quantity="Output lost under on-off lockdowns",
        paper="50%",
        ours=f"{on_off.mean_harms[1]:.1%}",
        reproduced=bool(abs(on_off.mean_harms[1] - 0.5) <= 0.01),
        note=f"With 60-day phases, {np.mean(on_off.lockdown > 0):.0%} of days are in lockdown, which may be what the "
        "paper reports. As there, the second opening breaks the limit.",
    )
    peaks = [
        IcuScenario.parse({}).usable_beds / PAPER_BEDS * peak_if_wrong(plan, factor, factor) for factor in (0.5, 2)
    ]
    yield PaperRow(
        quantity="Peak load if the first infections are half, or twice, those planned for",
        paper="tolerates wide errors",
        ours="; ".join(f"{peak:.0%}" for peak in peaks),
        reproduced=bool(max(peaks) <= 1),
        note="We find that errors of more than about a tenth overfill the beds. As in the paper, both directions do.",
    )


def _growth_rows() -> Iterator[PaperRow]:
    growth = shipped.read_json(estimation.SHIPPED)
    cases = (
        ("usa", "USA", 0.26, "The paper uses The New York Times's counts. Ours are from JHU CSSE."),
        (
            "germany",
            "Germany",
            0.20,
            "The paper fits single states up to mid-March. We fit national counts to the 22nd.",
        ),
    )
    for key, name, theirs, note in cases:
        rates = np.array(growth[key]["rates"])
        yield PaperRow(
            quantity=f"{name}: daily growth rate of cases in March 2020",
            paper=f"{theirs:.2f}",
            ours=f"{rates.mean():.3f} ± {rates.std(ddof=1):.3f}",
            reproduced=bool(abs(rates.mean() - theirs) <= 0.02),
            note=note,
            precomputed=True,
        )
