"""Tracking over the HTTP API: send an agency's download, and fetch what was found and the hubs' file."""

import datetime
from collections.abc import Callable
from typing import Any

from flask import Flask, Response, request
from werkzeug.exceptions import Forbidden, InternalServerError, NotFound

from lockdownlab.datasets import tracking
from lockdownlab.datasets.hub_file import to_hub_csv
from lockdownlab.datasets.library import DATASET_ID, SWITCHED_OFF, TRACKED, Library, id_of, new_secret
from lockdownlab.jobs.service import UNEXPECTED
from lockdownlab.jobs.types import Jobs, Task
from lockdownlab.web.api import describe_job
from lockdownlab.web.clients import client_id
from lockdownlab.web.errors import json_response
from lockdownlab.web.limits import body_limit, json_body
from lockdownlab.web.uploads import gone, is_owner
from model.core.errors import InputError, SolveError
from model.data.dataset_file.tables import LONGEST_FILE, parse_toml
from model.data.types import MAX_FILE_BYTES
from model.outbreak.forecasting.forecast import Forecast
from model.outbreak.forecasting.hub import hub_rows

NO_SUCH = "There is no such tracked dataset here, or it was deleted."


def add_tracking(server: Flask, jobs: Jobs, library: Library) -> None:
    api, store = f"{library.config.url_prefix}api/v1", library.datasets

    def check_stored(dataset_id: str) -> None:
        if not (dataset_id.startswith(TRACKED) and dataset_id in filter(DATASET_ID.fullmatch, store.keys())):
            raise NotFound(NO_SUCH)

    def submit(task_for: Callable[[str, Any, dict[str, str]], Task]) -> Response:
        """The files wait among the uploads, so they count against the sender's quota."""
        if not library.config.uploads:
            raise Forbidden(SWITCHED_OFF)
        library.check_room((request.content_length or 0) + tracking.TRACKED_BYTES)
        (fields, files), secret = _sent(), new_secret()
        uploads, is_waiting = dict[str, str](), False
        try:
            for name, content in files.items():
                uploads[name] = library.add_upload(content)
            job = jobs.submit(task_for(id_of(secret, TRACKED), fields, uploads), client_id(), parse=False)
            is_waiting = job.status in ("queued", "running")
        finally:
            for key in () if is_waiting else uploads.values():
                library.remove_upload(key)
        if job.status == "failed":
            return json_response(describe_job(job), 500 if job.error == UNEXPECTED else 422)
        location = {"Location": f"{api}/runs/{job.id}"}
        return json_response(describe_job(job) | {"secret": secret}, 202 if is_waiting else 200, location)

    def report(dataset_id: str) -> dict[str, Any]:
        check_stored(dataset_id)
        job = jobs.submit(tracking.report_task(dataset_id), client_id())
        if job.result is None:
            raise InternalServerError(job.error) if job.error == UNEXPECTED else SolveError(job.error)
        return job.result

    @server.post(f"{api}/datasets")
    @body_limit(MAX_FILE_BYTES)
    def track_files() -> Response:
        return submit(tracking.files_task)

    @server.post(f"{api}/datasets/<dataset_id>/downloads")
    @body_limit(MAX_FILE_BYTES)
    def add_download(dataset_id: str) -> Response:
        check_stored(dataset_id)
        return submit(lambda new_id, _, uploads: tracking.update_task(new_id, dataset_id, uploads))

    @server.get(f"{api}/datasets/<dataset_id>")
    def tracked_dataset(dataset_id: str) -> Response:
        return json_response(tracking.in_brief(report(dataset_id)))

    @server.delete(f"{api}/datasets/<dataset_id>")
    def delete_tracked_dataset(dataset_id: str) -> Response:
        check_stored(dataset_id)
        if not is_owner(dataset_id):
            raise Forbidden("Send the `secret` that came with this dataset, in the header Dataset-Secret.")
        store.delete(dataset_id)
        return json_response({})

    @server.get(f"{api}/datasets/<dataset_id>/forecast")
    def hub_forecast(dataset_id: str) -> Response:
        if store.get(dataset_id) is None:
            return gone(dataset_id, library, NO_SUCH)
        found = report(dataset_id)
        by_target = {name: [weeks] for name, weeks in found["quantiles"].items()}
        rows = hub_rows(Forecast.of(found["location"], [datetime.date.fromisoformat(found["until"])], by_target))
        name = f"{found['until']}-lockdownlab-outbreak.csv"  # The hubs want date-team-model.
        headers = {
            "Content-Disposition": f'attachment; filename="{name}"',
            "Cache-Control": "no-store",
            "Scorecard-Verdict": found["scorecard"]["verdict"],
        }
        return Response(to_hub_csv(rows), headers=headers, mimetype="text/csv")


def _sent() -> tuple[Any, dict[str, bytes]]:
    """The dataset's fields and its files, from JSON or from a form."""
    if request.mimetype == "multipart/form-data":
        part = request.files.get("dataset")
        text = part.read(LONGEST_FILE + 1) if part else request.form.get("dataset", "").encode(errors="replace")
        parts = [each for key, each in request.files.items(multi=True) if key != "dataset"]
        fields, files = parse_toml(text), {each.filename or "": each.read() for each in parts}
    else:
        body = json_body()
        texts = body.get("files") if isinstance(body, dict) else None
        if not (isinstance(texts, dict) and all(isinstance(text, str) for text in texts.values())):
            raise InputError('files: should give the text of each file, as in {"a.csv": "date,..."}.', field="files")
        fields, files = body.get("dataset", {}), {name: text.encode() for name, text in texts.items()}
    if not 1 <= len(files) <= tracking.MOST_FILES:
        raise InputError(f"files: give from 1 to {tracking.MOST_FILES} files.", field="files")
    return fields, files
