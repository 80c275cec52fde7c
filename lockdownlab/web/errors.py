"""Every error as JSON in plain words, never with a traceback or a path."""

import logging
from typing import Any

import orjson
from flask import Flask, Response, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from lockdownlab.jobs.rates import TooFastError
from lockdownlab.jobs.types import QueueFullError
from lockdownlab.storage.types import StorageError
from model.core.errors import InputError, SolveError

log = logging.getLogger(__name__)

RETRY_SECONDS = "10"


def json_response(data: Any, status: int = 200, headers: dict[str, str] | None = None) -> Response:
    return Response(
        orjson.dumps(data), status, {"Cache-Control": "no-store", **(headers or {})}, mimetype="application/json"
    )


def explain_errors(server: Flask) -> None:
    server.register_error_handler(Exception, _explain)


def _explain(error: Exception) -> Response:
    message: str | None = str(error)
    field, headers = None, {}
    if isinstance(error, InputError):
        status, field = 422, error.field
    elif isinstance(error, SolveError):
        status = 422
    elif isinstance(error, TooFastError):
        status, headers = 429, {"Retry-After": str(error.seconds)}
    elif isinstance(error, QueueFullError):
        status, headers = 429, {"Retry-After": RETRY_SECONDS}
    elif isinstance(error, StorageError):
        log.error("The storage cannot be used: %s", error.__cause__ or error)
        status, headers = 503, {"Retry-After": RETRY_SECONDS}
    elif isinstance(error, RequestEntityTooLarge):
        status, message = 413, f"The request is over the limit of {request.max_content_length:,} bytes. Send less."
    elif isinstance(error, HTTPException):
        status, message = error.code or 500, error.description
        headers = {name: value for name, value in error.get_headers() if name != "Content-Type"}
    else:
        log.error("%s %s failed.", request.method, request.endpoint, exc_info=error)
        status, message = 500, "The server met an error of its own, which is in its log. Try again."
    return json_response({"error": message, "field": field}, status, headers)
