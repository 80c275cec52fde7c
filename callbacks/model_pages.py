"""The callbacks that serve all model pages. `forms.js` and `workbench.js` are their other half."""

from dataclasses import replace
from typing import Any

from dash import ALL, MATCH, Dash, Input, Output, State, ctx, no_update, set_props

from callbacks.browser import listen
from callbacks.waiting import JobState, follow, let_go
from components.elements import cards, controls
from components.elements.blocks import Notice
from components.links import to_link
from components.page import Tab
from components.site import MODEL_PAGES, page_of
from components.workbench import SCENARIO_FORM
from lockdownlab.jobs.types import Jobs, Task
from model.catalogue import load_model, parse_scenario
from model.core.errors import InputError
from model.core.result import Result
from model.core.settings import Scenario, Settings

NO_RESULT = "There is no result for these settings."
STOPPED = "This run was cancelled before it gave a result."


def register(app: Dash, jobs: Jobs, prefix: str) -> None:
    _register_browser_side(app)

    @app.callback(
        output={
            "headline": Output("headline", "children"),
            "context": Output("context", "children"),
            "answer": Output("answer", "children"),
            "overview": Output("overview", "children"),
            "limits": Output("limits", "children"),
            "status": Output("run-status", "children"),
            "state": Output("run-state", "data"),
        },
        inputs={"request": Input("run-request", "data")},
        prevent_initial_call=True,
    )
    def show_run(request: dict[str, Any]) -> dict[str, Any]:
        return _run_reply(jobs, request, prefix)

    # The tab's parts are not outputs: Dash drops a late reply only if no output is matched by a pattern.
    @app.callback(Output("tab-state", "data"), Input("tab-request", "data"), prevent_initial_call=True)
    def show_tab(request: dict[str, Any]) -> dict[str, Any]:
        body, status, state = _tab_reply(jobs, request, prefix)
        key = str(request.get("tab"))
        set_props({"tab-status": key}, {"children": status})
        if body is not no_update:
            set_props({"tab-body": key}, {"children": body})
        return state

    # The browser puts the rows in place, and only if they have not been edited in the meantime.
    @app.callback(
        Output({"form": MATCH, "list": MATCH, "part": "redrawn"}, "data"),
        Input({"form": MATCH, "list": MATCH, "part": "redraw"}, "data"),
        State({"values": SCENARIO_FORM}, "data"),
        prevent_initial_call=True,
    )
    def redraw_rows(redraw: dict[str, Any], values: dict[str, Any]) -> Any:
        where: Any = ctx.triggered_id
        settings, rows = load_model(values.get("model")).scenario, redraw.get("rows")
        return {"rows": rows, "children": controls.rows(SCENARIO_FORM, settings, where["list"], rows)}


def _register_browser_side(app: Dash) -> None:
    widget = {"form": ALL, "path": ALL}
    listen(
        app,
        "widgetChanged",
        *(
            Input(widget | {"widget": kind}, "value")
            for kind in ("slider", "box", "select", "chips", "checks", "date", "text", "mode")
        ),
        *(Input(widget | {"widget": kind}, "checked") for kind in ("switch", "enable")),
    )
    listen(app, "rowsRedrawn", Input({"form": ALL, "list": ALL, "part": "redrawn"}, "data"))
    listen(app, "runReplied", Input("run-state", "data"))
    listen(app, "tabReplied", Input("tab-state", "data"))
    listen(app, "tabOpened", Input("tabs", "value"))


def _run_reply(jobs: Jobs, request: dict[str, Any], prefix: str) -> dict[str, Any]:
    """The outputs of `show_run`. Its `state` gives the browser the filled-in scenario, and says whether to poll."""
    blank = {"headline": NO_RESULT, "context": None, "answer": None, "overview": None, "limits": None}
    state: dict[str, Any] = {"serial": request.get("serial")}
    try:
        scenario = parse_scenario(request.get("scenario"))
        state |= {"scenario": scenario.to_dict(), "defaults": scenario.dependent_defaults(), "link": to_link(scenario)}
        page = page_of(scenario.model)
        options = page.tabs[0].options.parse(request.get("options") or {})
        outcome, is_preview = _result_or_preview(jobs, scenario.replace(name=""), request)
    except InputError as error:
        let_go(jobs, request)
        refusal, blame = _refused(error, request)
        return blank | {"status": refusal, "state": state | blame}
    state |= {"ticket": outcome.ticket, "preview": is_preview, "done": bool(outcome.result) and not is_preview}
    if outcome.result is None:
        blank["headline"] = STOPPED if outcome.is_cancelled else NO_RESULT
        shown = blank if outcome.problem else dict.fromkeys(blank, no_update)
        return shown | {"status": outcome.status, "state": state}
    result = Result.from_dict(outcome.result)
    # Some defaults are known only once a dataset has been opened. The controls show them, and the link leaves them out.
    state["implied"] = {
        key: result.scenario[key]
        for key, value in state["defaults"].items()
        if value is None and key in result.scenario
    }
    state["carries"] = {key: result.details[key] for key in ("date", "next_week") if key in result.details}
    answer = page.answer(result)
    if is_preview:
        answer = replace(answer, headline=f"Preview: {answer.headline}")
    return {
        "headline": answer.headline,
        "context": answer.context,
        "answer": cards.answer_details(answer, prefix),
        "overview": cards.blocks(page.tabs[0].render(result, options, {}), prefix),
        "limits": cards.limits(page.limits(result), f"{prefix}methods#{page.model}"),
        "status": None,
        "state": state,
    }


def _result_or_preview(jobs: Jobs, scenario: Scenario, request: dict[str, Any]) -> tuple[JobState, bool]:
    rough = None if request.get("again") else load_model(scenario.model).preview(scenario)
    worded = page_of(scenario.model).words().message
    if rough and not jobs.cached(Task.run(scenario)):
        return follow(jobs, Task.run(rough), request, "run", worded=worded), True
    return follow(jobs, Task.run(scenario), request, "run", worded=worded), False


def _tab_reply(jobs: Jobs, request: dict[str, Any], prefix: str) -> tuple[Any, Any, dict[str, Any]]:
    """The open tab's body, its status line and its state."""
    state: dict[str, Any] = {"serial": request.get("serial")}
    try:
        scenario = parse_scenario(request.get("scenario")).replace(name="")
        tab = page_of(scenario.model).tab(request.get("tab"))
        options = tab.options.parse(request.get("options") or {})
        run = follow(jobs, Task.run(scenario), {"window": request.get("window")} if tab.analysis else request, "tab")
        if run.result and (instead := tab.instead(Result.from_dict(run.result))):
            let_go(jobs, request)
            return cards.blocks(instead, prefix), None, state | {"done": True}
        outcome, worded = run, page_of(scenario.model).words(tab).message
        if tab.analysis and run.result:
            outcome = follow(jobs, analysis_task(scenario, tab, options), request, "tab", worded=worded)
    except InputError as error:
        let_go(jobs, request)
        refusal, blame = _refused(error, request)
        return None, refusal, state | blame
    if run.result is None or outcome.result is None:
        state |= {"ticket": outcome.ticket, "cancelled": outcome.is_cancelled}
        return None if outcome.problem else no_update, outcome.status, state
    content = tab.render(Result.from_dict(run.result), options, outcome.result if tab.analysis else {})
    return cards.blocks(content, prefix), None, state | {"done": True}


def analysis_task(scenario: Scenario, tab: Tab, options: Settings) -> Task:
    """Options that only change how the tab is drawn are left out, so that changing them computes nothing."""
    name = tab.analysis or ""
    wanted = load_model(scenario.model).analyses[name].options
    return Task.analysis(
        scenario, name, wanted.parse(options.model_dump(mode="json", include=set(wanted.model_fields)))
    )


def _refused(error: InputError, request: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """The notice, and what `forms.js` needs to show the message at its control."""
    fields = request.get("scenario")
    model = fields.get("model") if isinstance(fields, dict) else None
    whole, reason = str(error), error.reason
    for page in (page for page in MODEL_PAGES if page.model == model):
        tab = next((tab for tab in page.tabs if tab.key == request.get("tab")), page.tabs[0])
        whole, reason = page.words(tab).refusal(error, request.get("options"), fields)
    return cards.notice(Notice(whole, "error")), {"problem": {"field": error.field, "message": reason}}
