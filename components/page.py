"""What a model's page is made of. A page module declares one `PAGE`, and needs no callbacks of its own."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

from components.elements.blocks import DEFAULT, Answer, Block
from components.elements.form_words import FormWords
from components.links import options_by_tab
from model.catalogue import load_model
from model.core.definition import ResultT
from model.core.errors import InputError
from model.core.settings import Scenario, Settings


@dataclass(frozen=True, kw_only=True)
class Tab(Generic[ResultT]):
    """
    Attributes:
        render: takes the result, the tab's options and the data of its analysis (empty if it has none).
            Annotate them with the types from the model's `results.py`: a test holds them to what the model gives.
        options: controls shown at the top of the tab. An analysis receives those that its own options class has.
        analysis: the key in `Model.analyses` to compute when the tab is open.
        in_briefing: it is in every briefing, whichever tab is open. With no analysis, it is in spreadsheets too.
        instead: what to show in place of an analysis that does not apply to this result. Nothing if it applies.
    """

    key: str
    label: str
    render: Callable[[ResultT, Any, Any], Sequence[Block]]
    options: type[Settings] = Settings
    analysis: str | None = None
    in_briefing: bool = False
    instead: Callable[[ResultT], Sequence[Block]] = lambda result: ()


@dataclass(frozen=True, kw_only=True)
class ModelPage(Generic[ResultT]):
    """
    Attributes:
        route: the path below the site's root, with no slashes.
        presets: top-level fields to replace, by name. Each sets the same fields, so that none lingers from another.
        opening: the fields that it opens with, when its address has none.
        keeps: the fields that "Reset" leaves alone, such as the place.
        tabs: the first is open at the start, has no analysis, and begins with the main chart.
        limits: two or three lines on what the model cannot say.
        origin: for a published model, one line on which paper it reproduces. The page adds when to use the first page.
        sources: the paper and the data, with credit.
        comparisons: ready-made comparisons by title, each the fields of two or more named scenarios, baseline first.
        worded: a message, with labels in place of any keys of a dataset file that it names.
    """

    model: str
    route: str
    label: str
    question: str
    presets: Mapping[str, Mapping[str, Any]]
    answer: Callable[[ResultT], Answer]
    tabs: Sequence[Tab[ResultT]]
    limits: Callable[[ResultT], Sequence[str]]
    sources: Sequence[str]
    comparisons: Mapping[str, Sequence[Mapping[str, Any]]]
    opening: Mapping[str, Any] = field(default_factory=dict)
    keeps: Sequence[str] = ()
    origin: str = ""
    worded: Callable[[str], str] = str

    def __post_init__(self) -> None:
        if self.tabs[0].analysis:
            raise ValueError(f"Move the analysis of the {self.model} page's first tab to a later tab.")

    @property
    def scenario(self) -> type[Scenario]:
        return load_model(self.model).scenario

    def words(self, *tabs: Tab[ResultT]) -> FormWords:
        """For messages about the scenario, or about the options of these tabs."""
        return FormWords([*(tab.options for tab in tabs), self.scenario], self.worded)

    def preset(self, name: str) -> Scenario:
        return self.scenario.parse({key: value for key, value in self.presets[name].items() if value != DEFAULT})

    def options(self, changed: Any) -> dict[str, Settings]:
        """Every tab's options, given the changed ones by tab."""
        return options_by_tab({tab.key: tab.options for tab in self.tabs}, changed)

    def tab(self, key: Any) -> Tab[ResultT]:
        for tab in self.tabs:
            if tab.key == key:
                return tab
        raise InputError(f"tab: this page has no tab called {key!r:.40}. Remove that part of the link.")
