"""Tracking on the Data page: the preview, the confirmation and the result. `data_tracking.js` is the other half."""

from typing import Any, cast

from dash import Dash, Input, Output, html, no_update
from dash.development.base_component import Component

from callbacks.browser import listen
from callbacks.waiting import JobState, follow
from components.elements import cards
from components.elements.blocks import Notice
from components.pages.data.form import TRACKING
from components.pages.data.tracking import answer, charts, next_plan, preview, units
from components.pages.data.tracking.layout import WAITERS
from components.report import Document, of_tracking
from lockdownlab.datasets import tracking
from lockdownlab.datasets.library import SWITCHED_OFF, TRACKED, Library, id_of
from lockdownlab.jobs.types import Jobs, Task
from lockdownlab.storage.types import NoRoomError
from model.core.errors import InputError
from model.outbreak.datasets.preview import Preview
from model.outbreak.datasets.report import Report

SHARED = "Anyone who has this page's link can open and export this dataset, its counts included."
GONE = "There is no such dataset here, or it was deleted. Track its file again, or import a copy that you exported."
RESULT_PARTS = ("headline", "context", "actions", "carried", "answer", "body", "workings", "limits")
FOR_THE_FORM = ("description", "countries", "country", "suggested", "guessed_for", "field", "name", "people")


def register(app: Dash, jobs: Jobs, library: Library, prefix: str) -> None:
    for waiter in WAITERS:
        listen(app, f"{waiter}Replied", Input(f"{waiter}-state", "data"))

    @app.callback(
        Output("look-status", "children"),
        Output("look-state", "data"),
        Input("look-request", "data"),
        prevent_initial_call=True,
    )
    def look_at_file(request: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
        """Before a file takes the place of the one on the form."""
        state, outcome = {"serial": request.get("serial")}, _follow_preview(jobs, request, "look")
        if outcome.ticket:
            return outcome.status, state | {"ticket": outcome.ticket}
        if outcome.result is None:
            return None, state | {"problem": outcome.problem}
        found = cast(Preview, outcome.result)
        return None, state | {key: found.get(key) for key in FOR_THE_FORM} | preview.first_look(found)

    @app.callback(
        Output("track-preview", "children"),
        Output("track-verdict", "children"),
        Output("track-notice", "children"),
        Output("preview-state", "data"),
        Input("preview-request", "data"),
        prevent_initial_call=True,
    )
    def show_preview(request: dict[str, Any]) -> tuple[Any, Any, Any, dict[str, Any]]:
        state = {"serial": request.get("serial")}
        if not library.config.uploads:
            return None, None, cards.notice(Notice(SWITCHED_OFF, "warning")), state | {"closed": True}
        if not request.get("uploads"):
            return None, None, None, state
        outcome = _follow_preview(jobs, request, "preview")
        if outcome.result is None:
            return no_update, outcome.status, None, state | {"ticket": outcome.ticket}
        found = cast(Preview, outcome.result)
        drawn = [*cards.blocks(preview.charts(found)), html.Ul([html.Li(note) for note in preview.notes(found)])]
        state |= {key: found.get(key) for key in FOR_THE_FORM} | {"ready": "inputs" in found}
        return drawn, [cards.notice(notice) for notice in preview.verdict(found)], None, state

    @app.callback(
        Output("track-status", "children"),
        Output("update-status", "children"),
        Output("track-state", "data"),
        Input("track-request", "data"),
        prevent_initial_call=True,
    )
    def keep_dataset(request: dict[str, Any]) -> tuple[Any, Any, dict[str, Any]]:
        try:
            status, state = _track(jobs, library, request)
        except (InputError, NoRoomError) as error:
            status, state = _refusal(error, request), {}
        state["serial"] = request.get("serial")
        return (None, status, state) if request.get("earlier") else (status, None, state)

    @app.callback(
        output={
            **{part: Output(f"tracked-{part}", "children") for part in RESULT_PARTS},
            "state": Output("tracked-state", "data"),
        },
        inputs={"request": Input("tracked-request", "data")},
        prevent_initial_call=True,
    )
    def show_tracking(request: dict[str, Any]) -> dict[str, Any]:
        state = {"serial": request.get("serial")}
        try:
            found = _report(jobs, request.get("dataset"))
        except InputError as error:
            blank = dict.fromkeys(RESULT_PARTS)
            return blank | {"headline": "This dataset cannot be shown.", "answer": _refusal(error, {}), "state": state}
        top, kept = answer.answer(found), next_plan.carried(request.get("last_plan"), found["until"])
        charted = cards.blocks([*charts.outlook(found), charts.scorecard(found)])
        return {
            "headline": top.headline,
            "context": top.context,
            "carried": [cards.notice(it, prefix) for it in next_plan.notices(found["dataset"], kept)],
            "actions": _actions(found, kept, prefix, can_add=library.config.uploads),
            "answer": cards.answer_details(top, prefix),
            "body": [*charted, html.P(SHARED, className="wide caption")],
            "workings": cards.blocks(charts.workings(found)),
            "limits": cards.limits(answer.LIMITS, f"{prefix}methods#outbreak"),
            "state": state | {"done": True},
        }


def tracking_document(jobs: Jobs, dataset_id: str) -> Document:
    return of_tracking(_report(jobs, dataset_id))


def _refusal(error: Exception, request: dict[str, Any]) -> Component:
    worded = TRACKING.words if "fields" in request else TRACKING.words_elsewhere
    return cards.notice(Notice(worded(str(error)), "error"))


def _preview_task(request: dict[str, Any]) -> Task:
    return tracking.preview_task(request.get("fields"), request.get("table"), request.get("uploads"))


def _follow_preview(jobs: Jobs, request: dict[str, Any], waiter: str) -> JobState:
    try:
        return follow(jobs, _preview_task(request), request, waiter)
    except InputError as error:
        return JobState(result={"problem": str(error)})


def _track(jobs: Jobs, library: Library, request: dict[str, Any]) -> tuple[Component | None, dict[str, Any]]:
    """The browser makes the secret, so a request that is sent again keeps the same dataset and not a second one."""
    dataset_id = id_of(request.get("secret"), TRACKED)
    if not request.get("ticket"):
        library.check_room(tracking.TRACKED_BYTES)
    if earlier := request.get("earlier"):
        if jobs.datasets.get(str(earlier)) is None:
            raise InputError(GONE)
        task = tracking.update_task(dataset_id, str(earlier), request.get("uploads"))
    elif (job := jobs.cached(_preview_task(request))) and job.result and "inputs" in job.result:
        task = tracking.previewed_task(dataset_id, job.result["inputs"])
    else:
        task = tracking.files_task(dataset_id, request.get("fields"), request.get("uploads"))
    outcome = follow(jobs, task, request, "track")
    if outcome.result is None:
        is_refused = outcome.problem and not request.get("cancel")
        status = _refusal(InputError(str(outcome.problem)), request) if is_refused else outcome.status
        return status, {"ticket": outcome.ticket}
    return None, {"kept": {key: outcome.result[key] for key in ("dataset", "name", "until")}}


def _report(jobs: Jobs, dataset_id: Any) -> Report:
    if not (isinstance(dataset_id, str) and dataset_id.startswith(TRACKED)):
        raise InputError("This link names no tracked dataset. Copy the whole of it again.")
    try:
        outcome = follow(jobs, tracking.report_task(dataset_id), {}, "tracked")
    except InputError as error:
        raise InputError(GONE) if jobs.datasets.get(dataset_id) is None else error from None
    if outcome.result is None:
        raise InputError(str(outcome.problem))
    return cast(Report, outcome.result)


def _actions(found: Report, kept: next_plan.Carried, prefix: str, *, can_add: bool) -> list[Component]:
    dataset_id = found["dataset"]
    has_people = any(it["unit"] not in units.SAMPLES for it in found["units"].values())
    plan, says = prefix + next_plan.address(dataset_id, kept.fields), next_plan.sentence(kept)
    telling = cards.attributes(data_action="carry-settings", data_of=dataset_id, data_says=says)
    return [
        *([html.A("Plan with this", href=plan, className="button primary", **telling)] if has_people else []),
        *([cards.button("Add next week's download", "add-download")] if can_add else []),
        html.A(
            "Download the forecast for a hub", href=f"{prefix}api/v1/datasets/{dataset_id}/forecast", className="button"
        ),
        html.A("Download the dataset", href=f"{prefix}_data/datasets/{dataset_id}/file", className="button"),
    ]
