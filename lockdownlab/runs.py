"""Running scenarios from Python, with no server or worker."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import orjson

from lockdownlab.config import load_config
from lockdownlab.jobs.types import Task
from lockdownlab.kernels import choose_kernel_folder
from lockdownlab.scenario_files import read_scenarios
from lockdownlab.services import local_jobs
from model.catalogue import parse_scenario
from model.comparison import Comparison, check_count
from model.core.context import STANDALONE
from model.core.errors import InputError
from model.core.result import Result
from model.core.settings import Scenario

ScenarioSource = Mapping[str, Any] | Scenario | str | os.PathLike[str]


def load_scenario(scenario: ScenarioSource) -> Scenario:
    """Check a scenario and fill in its defaults.

    Args:
        scenario: a dict, a `Scenario`, or the path of a JSON file that holds one.

    Raises:
        InputError: the scenario is not valid.

    Example:
        >>> load_scenario({"model": "outbreak", "dataset": "FR"}).horizon_weeks
        26
    """
    choose_kernel_folder(load_config())
    if not isinstance(scenario, str | os.PathLike):
        return parse_scenario(scenario)
    found = read_scenarios(Path(scenario))
    if len(found) > 1:
        raise InputError(f"{scenario}: this file holds {len(found)} scenarios. Give one at a time.")
    return found[0]


def run(
    scenario: ScenarioSource, *, cache: bool = True, progress: Callable[[str, float], None] | None = None
) -> Result:
    """Run a scenario in this process.

    Args:
        scenario: a dict, a `Scenario`, or the path of a JSON file. It needs only `model`. Shares run from 0 to 1, and
            docs/models has each model's fields with their units.
        cache: whether to use the result cache, which a server with the same settings shares.
        progress: called now and then with the name of the stage and the share done, from 0 to 1.

    Returns:
        The `Result`. Deaths and patients are people, and the outbreak model's costs are US dollars.

    Raises:
        InputError: the scenario is not valid.
        SolveError: it is valid, but no answer was found.

    Example:
        >>> result = run({"model": "outbreak", "dataset": "GB", "date": "2020-09-26"})
        >>> len(result.details["rule"]["thresholds"])  # per 100,000 people, for levels 2 to 5
        4
    """
    jobs = local_jobs()
    prepared = jobs.prepare(Task.run(load_scenario(scenario)))
    result = (jobs.answer if cache else jobs.compute)(prepared, progress or STANDALONE.report)
    return Result.from_dict(orjson.loads(result))


def compare(base: ScenarioSource, *others: ScenarioSource, cache: bool = True) -> Comparison:
    """Run up to six scenarios, and set the others against `base`, on the same draws where that is possible.

    Args:
        base: the baseline, as for `run`.
        others: one to five more scenarios.
        cache: as for `run`.

    Returns:
        A `Comparison`. Each difference is other minus base, in the unit of its summary value.

    Example:
        >>> comparison = compare({"model": "outbreak", "policy": "none"}, {"model": "outbreak"})
        >>> comparison.contrasts[0].differences["deaths"].median < 0
        True
    """
    scenarios = [load_scenario(scenario) for scenario in (base, *others)]
    check_count(scenarios)
    return Comparison([run(scenario, cache=cache) for scenario in scenarios])


def export(outcome: Result | Comparison, path: str | os.PathLike[str]) -> None:
    """Write a result or a comparison as CSV, Excel or a briefing.

    Args:
        outcome: what `run` or `compare` gave.
        path: the file to write or replace. Its ending says which kind: `.csv`, `.xlsx` or `.html`.

    Raises:
        InputError: the ending is another, or the file cannot be written.

    Example:
        >>> export(run({"model": "outbreak"}), "briefing.html")
    """
    from components import report
    from lockdownlab.exports import WRITERS, save

    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in WRITERS:
        raise InputError(f"{path}: end the name in .csv, .xlsx or .html, to say what to write.")
    contents = report.of_result(outcome) if isinstance(outcome, Result) else report.of_comparison(outcome)
    save([contents], {kind: Path(path)})
