"""The Compare page's callbacks. `compare.js` is their other half."""

from typing import Any

from dash import Dash, Input, Output, no_update

from callbacks.browser import listen
from callbacks.waiting import JobState, follow, let_go
from components import report
from components.elements import cards
from components.links import to_link
from components.pages.compare.charts import Display
from components.pages.compare.layout import FOLD_IDS
from components.saved import Saved
from components.site import page_of
from lockdownlab.jobs.types import Jobs, Task
from lockdownlab.scenario_files import parse_saved
from model.comparison import Comparison, check_count
from model.core.errors import InputError
from model.core.result import Result
from model.core.settings import Scenario

NOTHING_YET = "Add scenarios from any model's page, or start from a ready-made comparison."


def register(app: Dash, jobs: Jobs, prefix: str) -> None:
    listen(app, "compareReplied", Input("compare-state", "data"))
    listen(app, "fileReplied", Input("file-state", "data"))

    @app.callback(
        output={
            "headline": Output("compare-headline", "children"),
            "context": Output("compare-context", "children"),
            "answer": Output("compare-answer", "children"),
            "body": Output("comparison", "children"),
            **{name: Output(name, "children") for name in FOLD_IDS.values()},
            "limits": Output("compare-limits", "children"),
            "status": Output("compare-status", "children"),
            "state": Output("compare-state", "data"),
        },
        inputs={"request": Input("compare-request", "data")},
        prevent_initial_call=True,
    )
    def show_comparison(request: dict[str, Any]) -> dict[str, Any]:
        return _reply(jobs, request, prefix)

    @app.callback(Output("file-state", "data"), Input("file-request", "data"), prevent_initial_call=True)
    def read_file(request: dict[str, Any]) -> dict[str, Any]:
        try:
            saved = parse_saved(str(request.get("text")).encode(), str(request.get("name"))[:100])
        except InputError as error:
            return {"serial": request.get("serial"), "problem": str(error)}
        return {"serial": request.get("serial"), "saved": saved.to_dict()}


def gather(jobs: Jobs, scenarios: list[Scenario], request: dict[str, Any], waiter: str) -> Comparison | JobState:
    """The comparison, or else the wait for its first scenario that has no result yet."""
    results = []
    for number, scenario in enumerate(scenarios, start=1):
        name = scenario.name.strip() or f"Scenario {number}"
        task = Task.run(scenario.replace(name=""))  # so that renaming computes nothing
        worded = page_of(scenario.model).words().message
        try:
            job = jobs.cached(task)
            outcome = JobState(result=job.result) if job else follow(jobs, task, request, waiter, name, worded)
        except InputError as error:
            remedy = " Edit this scenario, or untick it to compare the others." * (len(scenarios) > 1)
            raise InputError(f"“{name}”: {worded(str(error))}{remedy}") from None
        if outcome.result is None:
            return outcome
        named = outcome.result["scenario"] | {"name": scenario.name}  # It also has what only a dataset could fill in.
        results.append(Result.from_dict(outcome.result | {"scenario": named}))
    return Comparison(results)


def _reply(jobs: Jobs, request: dict[str, Any], prefix: str) -> dict[str, Any]:
    parts = ("context", "answer", "body", *FOLD_IDS.values(), "limits")
    blank = {"headline": "These scenarios cannot be compared yet.", **dict.fromkeys(parts)}
    state: dict[str, Any] = {"serial": request.get("serial")}
    try:
        saved = Saved.parse(request.get("saved"))
        homes = [(page_of(scenario.model), to_link(scenario)) for scenario in saved.scenarios]
        state |= {
            "saved": saved.to_dict(),
            "link": saved.to_link(),
            "homes": [{"label": page.label, "href": prefix + page.route + link} for page, link in homes],
        }
        if not saved.compared:
            return blank | {"headline": NOTHING_YET, "status": None, "state": state}
        check_count(saved.compared, fewest=1)
        display = Display.parse(request.get("options") or {})
        found = gather(jobs, saved.compared, request, "compare")
    except InputError as error:
        return blank | {"status": cards.refusal(error), "state": state}
    if isinstance(found, JobState):
        blank |= {"headline": "This comparison was cancelled before it gave a result."} if found.is_cancelled else {}
        shown = blank if found.problem else dict.fromkeys(blank, no_update) | {"headline": "Working it out…"}
        return shown | {"status": found.status, "state": state | {"ticket": found.ticket}}
    let_go(jobs, request)
    contents = report.of_comparison(found, display)
    return {
        "headline": contents.answer.headline,
        "context": contents.answer.context,
        "answer": cards.answer_details(contents.answer, prefix),
        "body": cards.blocks(contents.blocks),
        **{name: cards.blocks(contents.more.get(title, ())) for title, name in FOLD_IDS.items()},
        "limits": cards.limits(contents.limits, f"{prefix}methods"),
        "status": None,
        "state": state | {"done": True},
    }
