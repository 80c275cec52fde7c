"""What a model offers to the rest of the product. Each model folder has one `MODEL` in its `definition.py`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic

from typing_extensions import TypeVar

from model.core.context import Context
from model.core.result import Result
from model.core.settings import Scenario, Settings

ScenarioT = TypeVar("ScenarioT", bound=Scenario, default=Any)
OptionsT = TypeVar("OptionsT", bound=Settings, default=Any)
DataT = TypeVar("DataT", bound=Mapping[str, Any], default=Any)
ResultT = TypeVar("ResultT", bound=Result, default=Any)


@dataclass(frozen=True)
class Quantity:
    """The name and unit of a summary value or a series.

    Attributes:
        percent: the value is a fraction, shown as a percentage.
        counted: for a count, what follows "1,900 fewer", such as "deaths".
        defined_by: scenario fields that change what the value means. Values that differ in these are never compared.
        doubted_by: for a risk, the code of a note. In a result that has it, the risk is never shown without a caveat.
        line: a level to draw across a series: its label, and its value or the series or scenario field that holds it.
    """

    label: str
    unit: str = ""
    percent: bool = False
    counted: str = ""
    defined_by: tuple[str, ...] = ()
    line: tuple[str, float | str] | None = None
    doubted_by: str = ""


@dataclass(frozen=True, kw_only=True)
class PaperRow:
    """One of a paper's figures beside ours. `precomputed` says that ours was read from the shipped files."""

    quantity: str
    paper: str
    ours: str
    reproduced: bool
    note: str = ""
    precomputed: bool = False


@dataclass(frozen=True, kw_only=True)
class Analysis(Generic[ScenarioT, OptionsT, DataT]):
    """A further computation on a scenario, such as a frontier, that is cached and queued like a run.

    Attributes:
        compute: takes the scenario, the options and a `Context`, and gives JSON data. Its return type is a `TypedDict`
            from the model's `results.py`, which the tab that shows it takes too.
        is_quick: whether it takes under about a second for this scenario, and so needs no worker.
        essentials: the scenario with the fields that do not matter here reset, so that changing them costs nothing.
    """

    compute: Callable[[ScenarioT, OptionsT, Context], DataT]
    options: type[OptionsT] = Settings  # type: ignore[assignment]
    is_quick: Callable[[ScenarioT], bool] = lambda scenario: True
    essentials: Callable[[ScenarioT], Scenario] = lambda scenario: scenario


@dataclass(frozen=True, kw_only=True)
class Model(Generic[ScenarioT, ResultT]):
    """
    Attributes:
        result: the model's own `Result[Summary, Series, Details]`, from which its OpenAPI schema is made.
        is_quick: whether a run takes under about a second and a half, and so needs no worker.
        preview: a rougher, faster scenario to show while this one runs, or None.
        summary, series: what comparisons and exports call each key, the most important first. Nested keys are dotted.
        harm, restriction: the summary keys that a comparison sets against each other. Lower is better in both.
        overflow, cost: the summary keys that lead a comparison beside `harm`, if the model has them.
        advice: the keys of `details` that it takes to apply the advice. Spreadsheets hold them in full.
        epidemic: the scenario fields that describe the disease and not the policy. A run on a milder epidemic
            does not dominate one on a worse.
        warm_up: calls every kernel once on a tiny case, so that it is compiled.
        precompute: takes the data folder and the output folder, and writes this model's shipped files.
        hindsight: as `precompute`, for the file of what followed the fits. It reads the shipped ones, and makes none.
        reproduce: takes the data folder, if there is one, and gives the paper's figures beside ours, if it has one.
    """

    scenario: type[ScenarioT]
    result: type[ResultT] = Result  # type: ignore[assignment]
    run: Callable[[ScenarioT, Context], ResultT]
    is_quick: Callable[[ScenarioT], bool] = lambda scenario: True
    preview: Callable[[ScenarioT], Scenario | None] = lambda scenario: None
    analyses: Mapping[str, Analysis] = field(default_factory=dict)
    summary: Mapping[str, Quantity]
    series: Mapping[str, Quantity]
    harm: str
    restriction: str
    overflow: str = "overflow_risk"
    cost: str = "cost"
    advice: tuple[str, ...] = ()
    epidemic: tuple[str, ...] = ()
    warm_up: Callable[[], None]
    precompute: Callable[[Path, Path, Context], None]
    hindsight: Callable[[Path, Path], None] = lambda data, out: None
    reproduce: Callable[[Path | None, Context], list[PaperRow]] = lambda data, context: []
