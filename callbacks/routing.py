"""From an address to its page."""

from dash import Dash, Input, Output, State
from dash.development.base_component import Component

from components import links, shell
from components.page import ModelPage
from components.pages import methods
from components.pages.compare import layout as compare
from components.pages.data import layout as data
from components.site import FIRST_PAGE, MODEL_PAGES, PUBLISHED_PAGES, route_of
from components.workbench import workbench
from model.core.errors import InputError

NAVIGATION: shell.Navigation = {
    FIRST_PAGE.label: FIRST_PAGE.route,
    "Data": data.ROUTE,
    "Compare": compare.ROUTE,
    "Published models": [(page.label, page.route, page.question) for page in PUBLISHED_PAGES],
    "Methods": methods.ROUTE,
}


def register(app: Dash, prefix: str) -> None:
    @app.callback(
        Output("page", "children"), Input("address", "pathname"), State("address", "search"), State("address", "hash")
    )
    def show_page(path: str | None, search: str | None, fragment: str | None) -> list[Component]:
        query = links.query_of(search, fragment)
        route = route_of((path or prefix).removeprefix(prefix.rstrip("/")), query)
        try:
            content = _content(route, query, prefix)
        except InputError as error:
            content = shell.dead_end(
                "This link cannot be opened", str(error), "Start from the defaults", prefix + route
            )
        return shell.frame(content, navigation=NAVIGATION, route=route, prefix=prefix)


def _content(route: str, query: str, prefix: str) -> Component:
    for page in MODEL_PAGES:
        if page.route == route:
            return _model_page(page, query, prefix)
    if route == methods.ROUTE:
        return methods.layout()
    if route == data.ROUTE:
        return data.layout(links.read_query(query), prefix)
    if route == compare.ROUTE:
        return compare.layout(links.read_query(query), prefix)
    return shell.dead_end(
        "There is no such page", "Check the address, or choose a page above.", "Go to the start", prefix
    )


def _model_page(page: ModelPage, query: str, prefix: str) -> Component:
    fields = links.read_query(query)
    fields.pop("saved", None)  # the id of the saved scenario that is being edited, for `export.js`
    tab = page.tab(fields.pop("tab", page.tabs[0].key))
    options = page.options(fields.pop("options", None))
    return workbench(page, page.scenario.parse(fields or page.opening), tab, options, prefix)
