"""The HTTP API and the health checks."""

from functools import cache
from typing import Any

import orjson
from flask import Flask, Response, redirect, request
from werkzeug.exceptions import MethodNotAllowed, NotFound, ServiceUnavailable

from lockdownlab.config import Config
from lockdownlab.jobs.service import UNEXPECTED
from lockdownlab.jobs.types import Job, Jobs, Task
from lockdownlab.web.clients import client_id
from lockdownlab.web.errors import json_response
from lockdownlab.web.limits import json_body, light
from lockdownlab.web.openapi import describe_api
from model.catalogue import parse_scenario

METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")


def add_api(server: Flask, jobs: Jobs, config: Config) -> None:
    api = f"{config.url_prefix}api/v1"

    @server.get(f"{config.url_prefix}healthz")
    def health() -> Response:
        jobs.check()
        return json_response({"status": "ok"})

    @server.get(f"{config.url_prefix}readyz")
    def readiness() -> Response:
        if problem := jobs.problem():
            raise ServiceUnavailable(problem)
        return json_response({"status": "ok"})

    if config.url_prefix != "/":  # A container's health check need not know the prefix.
        server.add_url_rule("/healthz", view_func=health)
        server.add_url_rule("/readyz", view_func=readiness)
        server.add_url_rule("/", "to_prefix", lambda: redirect(config.url_prefix))

    @server.post(f"{api}/runs")
    @light
    def submit_run() -> Response:
        job = jobs.submit(Task.run(parse_scenario(json_body())), client_id(), parse=False)
        if job.status == "failed":
            return json_response(describe_job(job), 500 if job.error == UNEXPECTED else 422)
        return json_response(
            describe_job(job), 200 if job.status == "done" else 202, {"Location": f"{api}/runs/{job.id}"}
        )

    @server.route(f"{api}/runs/<job_id>", methods=["GET", "DELETE"])
    def one_run(job_id: str) -> Response:
        if request.method == "DELETE":
            job = jobs.cancel(job_id, client_id(), parse=False)
        else:
            job = jobs.status(job_id, parse=False)
        if job is None:
            raise NotFound("There is no run with this id, or it is no longer stored. Send the scenario again.")
        return json_response(describe_job(job))

    document = cache(lambda: describe_api(config.url_prefix))

    @server.get(f"{api}/openapi.json")
    def openapi() -> Response:
        return json_response(document())

    @server.route(f"{config.url_prefix}api/<path:rest>", methods=METHODS)
    def no_such_route(rest: str) -> Response:
        """Without this, Dash would answer any path with the page."""
        routes = server.url_map.bind("")
        allowed = [method for method in METHODS if routes.match(request.path, method)[0] != request.endpoint]
        if allowed:
            raise MethodNotAllowed(allowed)
        raise NotFound(f"There is no such route. {api}/openapi.json lists them.")


def describe_job(job: Job) -> dict[str, Any]:
    described: dict[str, Any] = {"id": job.id, "status": job.status, "progress": job.progress}
    if job.result_json is not None:
        described["result"] = orjson.Fragment(job.result_json)
    if job.error is not None:
        described["error"] = job.error
    return described
