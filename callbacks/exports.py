"""Exporting what is on screen. `export.js` is the other half."""

import base64
import json
from typing import Any

from dash import Dash, Input, Output

from callbacks.browser import listen
from callbacks.compare import gather
from callbacks.data import fit_dossier
from callbacks.model_pages import analysis_task
from callbacks.waiting import Outcome, follow
from components import dossier, snippets
from components.dossier import Dossier
from components.pages.compare.charts import Display
from components.saved import Saved
from components.site import page_of
from components.toolbar import EXPORTS, SPREADSHEETS
from lockdownlab.exports import WRITERS, file_name
from lockdownlab.jobs.types import Jobs
from model.catalogue import parse_scenario
from model.comparison import check_count
from model.errors import InputError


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
    if not isinstance(kind, str) or kind not in (SPREADSHEETS if "choice" in request else EXPORTS):
        raise InputError("There is no such kind of export. Reload the page.")
    gather_page = fit_dossier if "choice" in request else _comparison if "saved" in request else _model_page
    contents = gather_page(jobs, request)
    if isinstance(contents, Outcome):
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
    return {"name": file_name(contents.title, kind), "content": base64.b64encode(content).decode()}


def _comparison(jobs: Jobs, request: dict[str, Any]) -> Dossier | Outcome:
    scenarios = Saved.parse(request["saved"]).compared
    check_count(scenarios, fewest=1)
    found = gather(jobs, scenarios, request, "export")
    return found if isinstance(found, Outcome) else dossier.of_comparison(found, Display.parse(request.get("options")))


def _model_page(jobs: Jobs, request: dict[str, Any]) -> Dossier | Outcome:
    """The first tab, and the open one if that is another."""
    scenario = parse_scenario(request.get("scenario"))
    found = gather(jobs, [scenario], request, "export")
    if isinstance(found, Outcome):
        return found
    page, result = page_of(scenario.model), found.results[0]
    tab = page.tab(request.get("tab"))
    by_tab = page.options(request.get("options"))
    first, options = by_tab[page.tabs[0].key], by_tab[tab.key]
    if tab is page.tabs[0]:
        return dossier.of_result(result, first)
    outcome = (
        follow(jobs, analysis_task(scenario, tab, options), request, "export") if tab.analysis else Outcome(result={})
    )
    if outcome.result is None:
        return outcome
    return dossier.of_result(result, first, more=tab.render(result, options, outcome.result))
