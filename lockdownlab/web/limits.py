"""Limits on what any request may send."""

from collections.abc import Callable
from typing import Any, TypeVar

import orjson
from flask import Flask, request
from werkzeug.exceptions import Forbidden, RequestEntityTooLarge, UnsupportedMediaType

from lockdownlab.config import Config
from model.core.errors import InputError

View = TypeVar("View", bound=Callable[..., Any])

MAX_JSON_DEPTH = 32


def body_limit(size: int) -> Callable[[View], View]:
    """Let one view take a body of up to `size` bytes, in place of the usual limit."""

    def mark(view: View) -> View:
        vars(view)["body_limit"] = size
        return view

    return mark


def enforce_limits(server: Flask, config: Config) -> None:
    server.config["MAX_CONTENT_LENGTH"] = server.config["MAX_FORM_MEMORY_SIZE"] = config.body_kb * 1024

    @server.before_request
    def refuse_early() -> None:
        if request.method in ("GET", "HEAD", "OPTIONS"):
            return
        if request.headers.get("Sec-Fetch-Site") == "cross-site":
            raise Forbidden("Pages on other sites cannot send requests here.")
        if request.content_encoding not in (None, "", "identity"):  # It could unpack to any size.
            raise UnsupportedMediaType("Send the body without compression.")
        view = server.view_functions.get(request.endpoint or "")
        request.max_content_length = limit = getattr(view, "body_limit", config.body_kb * 1024)
        if (request.content_length or 0) > limit:
            raise RequestEntityTooLarge


def json_body() -> Any:
    """The current request's JSON, whatever content type it claims."""
    content = request.get_data()
    if request.content_length is None and len(content) == request.max_content_length:  # Chunks, cut off at the limit.
        raise RequestEntityTooLarge
    try:
        data = orjson.loads(content.removeprefix(b"\xef\xbb\xbf"))
    except orjson.JSONDecodeError as error:
        raise InputError(f'body: this is not JSON ({error}). Send an object such as {{"model": "mobility"}}.') from None
    level = [data]
    for _ in range(MAX_JSON_DEPTH + 1):
        groups = [item for item in level if isinstance(item, dict | list)]
        if not groups:
            return data
        level = [item for group in groups for item in (group.values() if isinstance(group, dict) else group)]
    raise InputError(f"body: the JSON is nested more than {MAX_JSON_DEPTH} levels deep. Send a flatter one.")
