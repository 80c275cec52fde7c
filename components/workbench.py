"""The shape that every model's page has: controls on the left, the answer on the right."""

import json
from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from components import shell
from components.elements import controls
from components.elements.blocks import Action
from components.elements.cards import action_button, attributes, button
from components.elements.hindsight import TRACKING_ROUTE
from components.elements.toolbar import sharing_tools, toolbar
from components.page import ModelPage, Tab
from model.core.settings import Scenario, Settings

SCENARIO_FORM = "scenario"


def workbench(page: ModelPage, scenario: Scenario, tab: Tab, options: Mapping[str, Settings], prefix: str) -> Component:
    """The page with its controls set. The first callback fills in the result."""
    stores = [dcc.Store(id=name) for name in ("run-request", "run-state", "tab-request", "tab-state")]
    opener = button("Change the settings", "open-drawer", look="button primary drawer-opener", aria_expanded="false")
    return html.Div(
        [_panel(page, scenario), _results(page, tab, options, opener, prefix), *stores],
        className="workbench",
        **attributes(data_path=prefix + page.route),
    )


def _panel(page: ModelPage, scenario: Scenario) -> Component:
    presets = [
        action_button(Action(label=name, scenario=fields), look="preset") for name, fields in page.presets.items()
    ]
    reset = button("Reset", "reset", look="tool", data_keeps=json.dumps(["model", *page.keeps]))
    done = button("Done", "close-drawer", look="button primary drawer-closer")
    return html.Aside(
        [
            html.Div([html.H2("Settings"), reset, done], className="panel-title"),
            html.Div(presets, className="presets", role="group", **attributes(aria_label="Presets")),
            *controls.form(SCENARIO_FORM, page.scenario, scenario.to_dict()),
        ],
        id="panel",
        className="panel",
        **attributes(aria_label="Settings"),
    )


def _results(
    page: ModelPage, open_tab: Tab, options: Mapping[str, Settings], opener: Component, prefix: str
) -> Component:
    tabs = dmc.Tabs(
        [
            dmc.TabsList([dmc.TabsTab(tab.label, value=tab.key) for tab in page.tabs]),
            *(_tab_panel(tab, options[tab.key], is_first=tab is page.tabs[0]) for tab in page.tabs),
        ],
        id="tabs",
        value=open_tab.key,
        activateTabWithKeyboard=False,  # some tabs start long work
    )
    tools = toolbar(button("Add to comparison", "add-to-comparison"), *sharing_tools())
    return html.Main(
        [
            shell.welcome(),
            html.Div(
                [html.H1(page.question), html.P(id="context", className="follows-run"), tools], className="question"
            ),
            *([_origin(page, prefix)] if page.origin else []),
            html.P(
                "Working it out…", id="headline", className="follows-run", tabIndex=-1, **attributes(aria_live="polite")
            ),
            html.Div(id="run-status"),
            html.Div(id="answer", className="answer follows-run"),
            tabs,
            html.Section(id="limits", className="limits"),
            opener,
        ],
        id="content",
        tabIndex=-1,
        className="results",
    )


def _origin(page: ModelPage, prefix: str) -> Component:
    link = html.A("Alert levels", href=prefix + TRACKING_ROUTE)
    return html.P([f"{page.origin} To decide on an outbreak now, use ", link, ", the first page."], className="origin")


def _tab_panel(tab: Tab, options: Settings, *, is_first: bool) -> Component:
    body: list[Any]
    if is_first:
        body = [html.Div(id="overview", className="blocks follows-run")]
    else:
        body = [
            html.Div(id={"tab-status": tab.key}),
            html.Div(id={"tab-body": tab.key}, className="blocks follows-tab"),
        ]
    content = controls.tab_with_options(tab.key, options, body, data_first=json.dumps(is_first))
    return dmc.TabsPanel(content, value=tab.key)
