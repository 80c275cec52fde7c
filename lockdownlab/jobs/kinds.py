"""The kinds of task. To add one, write a function from its payload to `Work`, and enter it in `KINDS`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from lockdownlab.jobs.types import Task
from lockdownlab.storage.datasets import Datasets
from model.catalogue import fitted_datasets, load_model, parse_scenario
from model.core.context import Context
from model.core.errors import InputError
from model.core.words import listed


@dataclass(frozen=True, kw_only=True)
class Work:
    """A task that has been checked.

    Attributes:
        payload: the canonical form, from which the job's id is made. Checking it again must give the same.
        compute: gives JSON data.
        quick: whether it takes under about a second and a half, and so needs no worker.
        datasets: the keys of the users' datasets that the result depends on.
    """

    payload: dict[str, Any]
    compute: Callable[[Context], Mapping[str, Any]]
    quick: bool
    datasets: tuple[str, ...] = ()


# A kind is handed the store of datasets so that its work can add to it, within the quota of whoever asked.
Kind = Callable[[dict[str, Any], Datasets], Work]


def _run(payload: dict[str, Any], datasets: Datasets) -> Work:
    scenario = parse_scenario(payload)
    model = load_model(scenario.model)
    return Work(
        payload=scenario.to_dict(),
        compute=lambda context: model.run(scenario, context).to_dict(),
        quick=model.is_quick(scenario),
        datasets=fitted_datasets(scenario),
    )


def _analysis(payload: dict[str, Any], datasets: Datasets) -> Work:
    asked = parse_scenario(payload.get("scenario"))
    analyses = load_model(asked.model).analyses
    name = payload.get("name")
    if not isinstance(name, str) or name not in analyses:
        known = listed(list(analyses)) or "none"
        raise InputError(f"name: there is no analysis called {name!r:.60}. This model has {known}.", field="name")
    analysis = analyses[name]
    scenario = analysis.essentials(asked.replace(name=""))
    options = analysis.options.parse(payload.get("options", {}))
    return Work(
        payload=Task.analysis(scenario, name, options).payload,
        compute=lambda context: analysis.compute(scenario, options, context),
        quick=analysis.is_quick(scenario),
        datasets=fitted_datasets(scenario),
    )


KINDS: Mapping[str, Kind] = {"run": _run, "analysis": _analysis}
