"""Everything that the web server does apart from the pages: the HTTP API, limits, headers and errors."""

from typing import TYPE_CHECKING

from flask import Flask
from flask_compress import Compress
from werkzeug.middleware.proxy_fix import ProxyFix

from lockdownlab.config import Config
from lockdownlab.jobs.types import Jobs
from lockdownlab.web.api import add_api
from lockdownlab.web.callback_route import check_callbacks
from lockdownlab.web.clients import client_id, remember_clients
from lockdownlab.web.errors import explain_errors
from lockdownlab.web.headers import add_headers
from lockdownlab.web.limits import enforce_limits, limit_work_at_once

if TYPE_CHECKING:
    from dash import Dash

__all__ = ["client_id", "mount"]


def mount(dash_app: "Dash", jobs: Jobs, config: Config) -> None:
    server: Flask = dash_app.server
    if config.proxies:
        server.wsgi_app = ProxyFix(server.wsgi_app, x_for=config.proxies)  # type: ignore[method-assign]
    Compress(server)
    add_headers(server, dash_app.csp_hashes)
    remember_clients(server, config)
    enforce_limits(server, config)
    limit_work_at_once(server, config)
    check_callbacks(dash_app)
    explain_errors(server)
    add_api(server, jobs, config)
