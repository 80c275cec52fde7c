"""The scripts that a page loads, kept to those that it uses."""

import re
from typing import Any

from dash import Dash
from flask import Flask, Response

from components.elements import plotly_script

YEAR_SECONDS = 365 * 86_400
# Dash always adds its table, and a polyfill for browsers that are too old for Mantine anyway.
_UNUSED = re.compile(r'<script src="[^"]*/dash/(deps/polyfill|dash_table/)[^"]*"></script>\n?')


class LeanDash(Dash):
    def interpolate_index(self, *args: Any, **parts: Any) -> str:
        return _UNUSED.sub("", super().interpolate_index(*args, **parts))


def add_plotly(server: Flask, prefix: str) -> None:
    @server.get(prefix + plotly_script.file_name())
    def plotly() -> Response:
        kept = {"Cache-Control": f"public, max-age={YEAR_SECONDS}, immutable"}
        return Response(plotly_script.script(), mimetype="text/javascript", headers=kept)
