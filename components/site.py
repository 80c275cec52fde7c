"""The models' pages, in the order of the navigation."""

from components.links import holds_settings
from components.page import ModelPage
from components.pages import icu, mobility, outbreak, regions, reopening

FIRST_PAGE = outbreak.PAGE
PUBLISHED_PAGES: tuple[ModelPage, ...] = (mobility.PAGE, regions.PAGE, icu.PAGE, reopening.PAGE)
MODEL_PAGES: tuple[ModelPage, ...] = (FIRST_PAGE, *PUBLISHED_PAGES)


def route_of(path: str, query: str) -> str:
    """The site's root is the first page. With settings it is a link to Plan, which version 1 served there."""
    return path.strip("/") or (mobility.PAGE if holds_settings(query) else FIRST_PAGE).route


def page_of(model: str) -> ModelPage:
    return next(page for page in MODEL_PAGES if page.model == model)
