"""Limits on what any request may send, from where, and how often."""

import threading
from collections.abc import Callable
from contextlib import nullcontext, suppress
from typing import Any, TypeVar

import orjson
from flask import Flask, Request, Response, request
from werkzeug.exceptions import ClientDisconnected, Forbidden, RequestEntityTooLarge, UnsupportedMediaType

from lockdownlab.config import Config
from lockdownlab.jobs.desks import DESKS, seated
from lockdownlab.jobs.rates import Rates
from lockdownlab.web.clients import client_address
from model.core.errors import InputError

View = TypeVar("View", bound=Callable[..., Any])

MAX_JSON_DEPTH = 32
CALLBACK_ROUTE = "_dash-update-component"
BROKEN_OFF = "Only part of this arrived, so none of it was kept. Send it again."
OTHER_SITE = (
    "Pages on other sites cannot send requests here. "
    "If this is the server's own page, its reverse proxy must pass on the Host header."
)


def body_limit(size: int) -> Callable[[View], View]:
    """Let one view take a body of up to `size` bytes, in place of the usual limit."""

    def mark(view: View) -> View:
        vars(view)["body_limit"] = size
        return view

    return mark


def light(view: View) -> View:
    """Spare a view the low rate limit of uploads. The tasks that it submits are counted by their kind."""
    vars(view)["is_light"] = True
    return view


class _WholeRequest(Request):
    """When a sender goes away, gunicorn ends the body as if it were complete."""

    def get_data(self, cache: bool = True, as_text: bool = False, parse_form_data: bool = False) -> Any:
        is_form = parse_form_data or "form" in vars(self)  # Its parser has taken the body.
        content = super().get_data(cache, False, parse_form_data)
        if not is_form and len(content) < (self.content_length or 0):
            raise ClientDisconnected(BROKEN_OFF)
        return content.decode(errors="replace") if as_text else content


def enforce_limits(server: Flask, config: Config) -> None:
    rates = Rates(config)
    server.request_class = _WholeRequest
    server.config["MAX_CONTENT_LENGTH"] = server.config["MAX_FORM_MEMORY_SIZE"] = config.body_kb * 1024

    @server.before_request
    def refuse_early() -> None:
        if request.method in ("GET", "HEAD", "OPTIONS"):
            return
        route = request.endpoint or ""
        view = server.view_functions.get(route)
        request.max_content_length = limit = getattr(view, "body_limit", config.body_kb * 1024)
        if _is_from_another_site():
            raise Forbidden(OTHER_SITE)
        if request.content_encoding not in (None, "", "identity"):  # It could unpack to any size.
            raise UnsupportedMediaType("Send the body without compression.")
        if (request.content_length or 0) > limit:
            raise RequestEntityTooLarge
        is_light = request.method == "DELETE" or route.endswith(CALLBACK_ROUTE) or hasattr(view, "is_light")
        rates.count_request(route, client_address(), light=is_light)

    @server.after_request
    def hear_out(response: Response) -> Response:
        """A proxy that is still sending when the connection closes reports 502, and not our refusal."""
        if response.status_code in (403, 429) and 0 < (request.content_length or 0) <= (
            request.max_content_length or 0
        ):
            with suppress(ClientDisconnected):
                while request.stream.read(2**16):
                    pass
        return response


def limit_work_at_once(server: Flask, config: Config) -> None:
    desks, answer = threading.Semaphore(DESKS), server.wsgi_app
    checks = {prefix + name for prefix in ("/", config.url_prefix) for name in ("healthz", "readyz")}

    def at_a_desk(environ: dict[str, Any], start_response: Any) -> Any:
        with nullcontext() if environ.get("PATH_INFO") in checks else seated(desks):
            return answer(environ, start_response)

    server.wsgi_app = at_a_desk  # type: ignore[method-assign]


def _is_from_another_site() -> bool:
    """Browsers send Sec-Fetch-Site only over HTTPS and to localhost, but Origin always. Scripts send neither."""
    site, origin = request.headers.get("Sec-Fetch-Site"), request.headers.get("Origin")
    if site in ("same-origin", "none", "cross-site") or origin is None:
        return site == "cross-site"
    # Another site's page cannot add a header without a preflight, which this server never grants.
    hosts = (request.host, *request.headers.get("X-Forwarded-Host", "").split(","))
    return origin.partition("://")[2].lower() not in [host.strip().lower() for host in hosts if host.strip()]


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
