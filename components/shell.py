"""The frame around every page: header, navigation, theme and the welcome."""

from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from components.elements import plotly_script
from components.elements.blocks import Notice
from components.elements.cards import attributes, button, notice

INDEX = """<!DOCTYPE html>
<html lang="en-GB">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="PREFIXassets/icon.svg">{%css%}</head>
<body>{%app_entry%}<noscript>Lockdown Lab needs JavaScript.</noscript>{%config%}{%scripts%}{%renderer%}
<script async id="plotly" src="PREFIXPLOTLY"></script></body>
</html>"""

WELCOME = (
    "Lockdown Lab tracks an outbreak, forecasts it, and finds the alert levels that best fit your priorities. Move a "
    "slider and the advice follows, or bring your own counts under Data."
)

# By label, a route or a group of pages, each with its label, route and question.
Navigation = Mapping[str, str | Sequence[tuple[str, str, str]]]

_VIOLET = [
    "#F3F0FF", "#E4DEFB", "#C7BBF2", "#A996EA", "#9077E3", "#7B61D9", "#6247C9", "#5439B5", "#4931A1", "#3D288E",
]  # fmt: skip


def index_page(prefix: str) -> str:
    return INDEX.replace("PLOTLY", plotly_script.file_name()).replace("PREFIX", prefix)


def root() -> Component:
    """The layout before the address is known."""
    return dmc.MantineProvider(
        [dcc.Location(id="address", refresh=False), html.Div(id="page")],
        defaultColorScheme="auto",
        theme={
            "primaryColor": "violet",
            "primaryShade": 6,
            "colors": {"violet": _VIOLET},
            "fontFamily": "Inter, system-ui, sans-serif",
            "defaultRadius": "md",
            "respectReducedMotion": True,
        },
    )


def frame(content: Component, *, navigation: Navigation, route: str, prefix: str) -> list[Component]:
    """Links load afresh, so no reply to one page can land on another."""

    def link(children: Any, path: str, label: str) -> Component:
        marks = attributes(aria_current="page" if path == route else "false", data_title=label)
        return html.A(children, href=prefix + path, **marks)

    def group(label: str, pages: Sequence[tuple[str, str, str]]) -> Component:
        first, _, rest = label.partition(" ")  # A phone has room for one word.
        items = [link([name, html.Small(question)], path, name) for name, path, question in pages]
        return html.Details(
            [html.Summary([first, html.Span(rest)], **attributes(aria_label=label)), html.Div(items, className="card")],
            className="menu",
        )

    links = [link(label, to, label) if isinstance(to, str) else group(label, to) for label, to in navigation.items()]
    theme = dmc.ColorSchemeToggle(
        lightIcon=html.Span(className="theme-icon"),
        darkIcon=html.Span(className="theme-icon"),
        variant="default",
        size="lg",
        **attributes(aria_label="Switch between light and dark"),
    )
    header = html.Header(
        [
            button("Skip to the content", "skip", look="button skip"),
            html.A([html.Img(src=f"{prefix}assets/icon.svg", alt=""), "Lockdown Lab"], href=prefix, className="brand"),
            html.Nav(links, **attributes(aria_label="Pages")),
            theme,
        ],
        className="site-header",
    )
    return [header, html.Div(id="connection", role="alert"), content]


def welcome() -> Component:
    return html.Div([html.P(WELCOME), button("Got it", "dismiss-welcome")], className="welcome")


def plain_page(title: str, children: list[Component], *, look: str = "") -> Component:
    """A page with no side panel."""
    return html.Main([html.H1(title), *children], id="content", tabIndex=-1, className=f"plain-page {look}")


def dead_end(title: str, message: str, way_out: str, href: str) -> Component:
    """For a broken link or an unknown page. The address stays as it is, so that it can be mended."""
    parts = [
        html.H1(title, id="headline"),
        notice(Notice(message, "error")),
        html.A(way_out, href=href, className="button"),
    ]
    return html.Main(parts, id="content", tabIndex=-1, className="plain-page narrow")
