"""The Data page's views of a fit. `data.js` is their other half."""

from typing import Any, cast

from dash import Dash, Input, Output, html, no_update

from callbacks.browser import listen
from callbacks.data_tracking import tracking_document
from callbacks.waiting import JobState, follow, let_go
from components.elements import cards
from components.elements.blocks import Block, Notice
from components.links import to_link
from components.pages.data import answer, backtests, fit, parameters, updating
from components.pages.data.view import TABS, Choice, Pair, Revising, is_tracked, scaled_priorities
from components.pages.mobility import PRESETS
from components.report import Document, of_fit
from components.site import page_of
from lockdownlab.datasets import tasks
from lockdownlab.jobs.types import Jobs, Task
from model.core.errors import InputError
from model.mobility.results import BacktestReport, FitReport, Revisions
from model.mobility.scenario import BUILT_IN, MobilityScenario

WAITER = "data"
SHARED = "Anyone who has this page's link can open and export this dataset, its daily counts included."


def register(app: Dash, jobs: Jobs, prefix: str) -> None:
    listen(app, "dataReplied", Input("data-state", "data"))
    listen(app, "dataTabOpened", Input("data-tabs", "value"))

    @app.callback(
        output={
            "headline": Output("data-headline", "children"),
            "actions": Output("data-actions", "children"),
            "answer": Output("data-answer", "children"),
            # Not by wildcard: Dash would then let a late reply overwrite a newer one.
            "body": [Output(f"data-body-{key}", "children") for key in TABS],
            "status": [Output(f"data-status-{key}", "children") for key in TABS],
            "limits": Output("data-limits", "children"),
            "state": Output("data-state", "data"),
        },
        inputs={"request": Input("data-request", "data")},
        prevent_initial_call=True,
    )
    def show_fit(request: dict[str, Any]) -> dict[str, Any]:
        reply = _reply(jobs, request, prefix)
        is_open = [key == reply["state"].get("tab") for key in TABS]
        return reply | {part: [reply[part] if it else None for it in is_open] for part in ("body", "status")}


def plan_link(dataset_id: str, calibration: str, size: float, prefix: str) -> str:
    """The Plan page, with costs and capacity in proportion to the population."""
    fields = {"dataset": dataset_id, "calibration": calibration, **scaled_priorities(next(iter(PRESETS)), size)}
    return prefix + page_of("mobility").route + to_link(MobilityScenario.parse(fields))


def fit_document(jobs: Jobs, request: dict[str, Any]) -> Document | JobState:
    """The open tab, for export. A briefing also has all that it takes to judge the fit."""
    if is_tracked(request.get("choice")):
        return tracking_document(jobs, request["choice"]["dataset"])
    choice = Choice.parse(request.get("choice"))
    found = _diagnosis(jobs, choice)
    body, waiting = _tab(jobs, request, choice, found)
    if waiting.ticket or waiting.problem:
        return waiting
    tabs = {}
    if request.get("format") == "html":
        tabs = {
            "fit": fit.content(found),
            "backtests": backtests.content(found, None),
            "parameters": parameters.content(found, Pair()),
        }
    tabs[choice.tab if choice.tab in TABS else "fit"] = body
    return of_fit(choice, found, {TABS[key]: blocks for key, blocks in tabs.items()})


def _diagnosis(jobs: Jobs, choice: Choice) -> FitReport:
    outcome = follow(jobs, tasks.diagnosis_task(choice.dataset, choice.calibration), {}, WAITER)
    if outcome.result is None:
        raise InputError(str(outcome.problem))
    return cast(FitReport, outcome.result)


def _reply(jobs: Jobs, request: dict[str, Any], prefix: str) -> dict[str, Any]:
    state: dict[str, Any] = {"serial": request.get("serial")}
    try:
        choice = Choice.parse(request.get("choice"))
        state["link"] = choice.to_link()
        found = _diagnosis(jobs, choice)
    except InputError as error:
        let_go(jobs, request)
        blank = dict.fromkeys(("actions", "body", "status", "limits"))
        return blank | {"headline": "This fit cannot be shown.", "answer": cards.refusal(error), "state": state}
    body, waiting = _tab(jobs, request, choice, found)
    top = answer.answer(found)
    link = plan_link(choice.dataset, choice.calibration, found["size"], prefix)
    actions = [html.A("Plan with this fit", href=link, className="button")]
    details = cards.answer_details(top, prefix)
    if choice.dataset not in BUILT_IN:
        actions.append(
            html.A("Download the dataset", href=f"{prefix}_data/datasets/{choice.dataset}/file", className="button")
        )
        details.append(cards.notice(Notice(SHARED)))
    reply: dict[str, Any] = {
        "headline": top.headline,
        "actions": actions,
        "answer": details,
        "body": cards.blocks(body),
        "limits": cards.limits(answer.LIMITS, f"{prefix}methods#mobility"),
    }
    if waiting.ticket and request.get("again"):  # Only the progress has changed.
        reply = dict.fromkeys(reply, no_update)
    state |= {"tab": choice.tab, "ticket": waiting.ticket, "done": True, "dates": found["backtest_dates"]}
    return reply | {"status": waiting.status, "state": state}


def _tab(jobs: Jobs, request: dict[str, Any], choice: Choice, found: FitReport) -> tuple[list[Block], JobState]:
    """The open tab's content, and the further computation that it waits for, if any."""

    def wait_for(task: Task | None) -> JobState:
        if task is None:
            let_go(jobs, request)
            return JobState()
        try:
            return follow(jobs, task, request, WAITER)
        except InputError as error:
            return JobState(problem=str(error), status=cards.refusal(error))

    options = request.get("options") or {}
    try:
        if choice.tab == "backtests":
            is_stored = any(
                (each["until"], each["calibration"]) == (str(choice.tested), choice.calibration)
                for each in found["backtests"]
            )
            until = None if is_stored else choice.tested
            outcome = wait_for(tasks.backtest_task(choice.dataset, choice.calibration, until) if until else None)
            return backtests.content(found, cast(BacktestReport | None, outcome.result)), outcome
        if choice.tab == "updating":
            task, position = _updating_task(jobs, choice, Revising.parse(options), found)
            outcome = wait_for(task)
            if outcome.result:
                return updating.content(found, cast(Revisions, outcome.result)["plans"][position]), outcome
            return updating.invitation()[: 1 if task else None], outcome
        body = parameters.content(found, Pair.parse(options)) if choice.tab == "parameters" else fit.content(found)
    except InputError as error:
        body = [Notice(str(error), "error")]
    return body, wait_for(None)


def _updating_task(jobs: Jobs, choice: Choice, options: Revising, found: FitReport) -> tuple[Task | None, int]:
    """The task, unless it is long and has not been asked for, and where its result has the chosen priorities."""
    from model.mobility.analyses.updating import is_shipped

    if options.priorities not in PRESETS:
        raise InputError(f"priorities: should be one of {', '.join(PRESETS)}.")
    # Refits take far longer than plans, so one job plans for all the presets.
    presets = [options.priorities] if is_shipped(choice.dataset) else list(PRESETS)
    priorities = [scaled_priorities(preset, found["size"]) for preset in presets]
    task = tasks.updating_task(choice.dataset, choice.calibration, priorities)
    is_wanted = is_shipped(choice.dataset) or options.refit or jobs.cached(task)
    return task if is_wanted else None, presets.index(options.priorities)
