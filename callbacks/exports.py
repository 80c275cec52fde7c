"""Exporting what is on screen. `export.js` is the other half."""

import base64
import json
from dataclasses import replace
from typing import Any

from dash import Dash, Input, Output

from callbacks.browser import listen
from callbacks.compare import gather
from callbacks.data import fit_document
from callbacks.model_pages import analysis_task
from callbacks.waiting import JobState, follow
from components import report, snippets
from components.elements.toolbar import DOCUMENTS, EXPORTS
from components.pages.compare.charts import Display, series_charts
from components.report import Document
from components.saved import Saved
from components.site import page_of
from lockdownlab.exports import WRITERS, file_name
from lockdownlab.jobs.types import Jobs
from model.catalogue import parse_scenario
from model.comparison import check_count
from model.core.errors import InputError

UNFINISHED = {"cancelled": "was cancelled", "running": "is still running", "failed": "has no result"}


def register(app: Dash, jobs: Jobs) -> None:
    listen(app, "exportReplied", Input("export-state", "data"))

    @app.callback(Output("export-state", "data"), Input("export-request", "data"), prevent_initial_call=True)
    def export(request: dict[str, Any]) -> dict[str, Any]:
        try:
            reply = _reply(jobs, request)
        except InputError as error:
            reply = {"problem": str(error)}
        return reply | {"serial": request.get("serial")}


def _reply(jobs: Jobs, request: dict[str, Any]) -> dict[str, Any]:
    kind = request.get("format")
    if not isinstance(kind, str) or kind not in (DOCUMENTS if "choice" in request else EXPORTS):
        raise InputError("There is no such kind of export. Reload the page.")
    gather_page = fit_document if "choice" in request else _comparison if "saved" in request else _model_page
    contents = gather_page(jobs, request)
    if isinstance(contents, JobState):
        return {"ticket": contents.ticket, "problem": contents.problem}
    scenarios = [result.scenario for result in contents.comparison.results]
    if kind == "code":
        return {"code": {"Python": snippets.python_code(scenarios), "Command line": snippets.shell_command(scenarios)}}
    if kind == "json":
        fields = (
            scenarios[0] if len(scenarios) == 1 else Saved(scenarios=tuple(map(parse_scenario, scenarios))).to_dict()
        )
        content = json.dumps(fields, indent=2, ensure_ascii=False).encode()
    else:
        content = WRITERS[kind]([contents])
    file = {"name": file_name(contents.title, kind), "content": base64.b64encode(content).decode()}
    return file | {"note": " ".join(contents.left_out)}


def _comparison(jobs: Jobs, request: dict[str, Any]) -> Document | JobState:
    scenarios = Saved.parse(request["saved"]).compared
    check_count(scenarios, fewest=1)
    found = gather(jobs, scenarios, request, "export")
    if isinstance(found, JobState):
        return found
    display = Display.parse(request.get("options"))
    if request["format"] == "html" and display.layout == "apart":  # The first page's chart must hold every scenario.
        return report.of_comparison(found, more={"Side by side": series_charts(found, display)})
    return report.of_comparison(found, display)


def _model_page(jobs: Jobs, request: dict[str, Any]) -> Document | JobState:
    """The first tab and the open one. A briefing also has the tabs that the page puts in every one.

    An open tab that the browser calls `unfinished` is left out, and the document says why.
    """
    scenario = parse_scenario(request.get("scenario"))
    found = gather(jobs, [scenario], request, "export")
    if isinstance(found, JobState):
        return found
    page, result = page_of(scenario.model), found.results[0]
    open_tab, options = page.tab(request.get("tab")), page.options(request.get("options"))
    kind, more, missing = request["format"], {}, []
    for tab in page.tabs[1:]:
        if tab.instead(result) or not ((tab is open_tab and kind in DOCUMENTS) or (tab.in_briefing and kind == "html")):
            continue
        if tab is open_tab and (why := UNFINISHED.get(str(request.get("unfinished")))):
            missing.append(f"“{tab.label}” is left out, because it {why}.")
            continue
        outcome = JobState(result={})
        if tab.analysis:
            task = analysis_task(scenario, tab, options[tab.key])
            job = jobs.cached(task)  # Following a finished task would let go of the next tab's job.
            outcome = JobState(result=job.result) if job else follow(jobs, task, request, "export")
        if outcome.result is None:
            return outcome
        more[tab.label] = tab.render(result, options[tab.key], outcome.result)
    document = report.of_result(result, options[page.tabs[0].key], more)
    return replace(document, left_out=missing)
