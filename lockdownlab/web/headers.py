"""Headers that keep the page to its own host."""

from collections.abc import Callable, Sequence

from flask import Flask, Response

POLICY = (
    "default-src 'self'; script-src 'self' {hashes}; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "object-src 'none'; base-uri 'self'; form-action 'self'; frame-ancestors 'self'"
)


def add_headers(server: Flask, script_hashes: Callable[[], Sequence[str]]) -> None:
    """`script_hashes` is asked late, because Dash adds inline scripts during its first request."""

    @server.after_request
    def protect(response: Response) -> Response:
        hashes = " ".join(script_hashes()) if response.mimetype == "text/html" else ""
        response.headers.setdefault("Content-Security-Policy", POLICY.format(hashes=hashes))
        response.headers["Referrer-Policy"] = "no-referrer"  # Links carry the ids of users' datasets.
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response
