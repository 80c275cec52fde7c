"""Telling visitors apart: by address for limits, and by a cookie for who waits for what."""

import re
import secrets
from ipaddress import IPv6Address, IPv6Network

from flask import Flask, Response, g, request

from lockdownlab.config import Config
from lockdownlab.jobs.clients import client_name

COOKIE = "lockdownlab_client"
TOKEN = re.compile(r"[0-9a-f]{32}")
WITH_PORT = re.compile(r"\[(.+)\](?::\d+)?|([^:]+):\d+")  # as some gateways forward an address


def client_id(tab: str = "") -> str:
    """Who is making the current request, for `Jobs.submit` and `Jobs.cancel`. `tab` tells one browser's pages apart."""
    token = _shown_token()
    page = re.sub(r"\W", "", tab[:40], flags=re.ASCII)
    return client_name(client_address(), (token or _new_token()) + page, confirmed=token is not None)


def remember_clients(server: Flask, config: Config) -> None:
    @server.after_request
    def give_token(response: Response) -> Response:
        # With the page itself, so that its first callbacks, which run side by side, agree on one token.
        if _shown_token() is None and ("client_token" in g or response.mimetype == "text/html"):
            response.set_cookie(
                COOKIE, _new_token(), path=config.url_prefix, httponly=True, samesite="Lax", secure=request.is_secure
            )
        return response


def _shown_token() -> str | None:
    token = request.cookies.get(COOKIE, "")
    return token if TOKEN.fullmatch(token) else None


def _new_token() -> str:
    return str(g.setdefault("client_token", secrets.token_hex(16)))


def client_address() -> str:
    """One IPv6 subscriber has a whole /64 to choose from."""
    text = request.remote_addr or "unknown"
    if with_port := WITH_PORT.fullmatch(text):
        text = with_port[1] or with_port[2]
    try:
        address = IPv6Address(text)
    except ValueError:
        return text.partition("/")[0][:64]
    return str(address.ipv4_mapped or IPv6Network((int(address), 64), strict=False).network_address)
