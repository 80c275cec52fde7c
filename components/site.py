"""The models' pages, in the order of the navigation."""

from components.page import ModelPage
from components.pages import icu, mobility, regions, reopening

MODEL_PAGES: tuple[ModelPage, ...] = (mobility.PAGE, regions.PAGE, icu.PAGE, reopening.PAGE)


def page_of(model: str) -> ModelPage:
    return next(page for page in MODEL_PAGES if page.model == model)
