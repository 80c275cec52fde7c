"""The site's pages, in the order of the navigation."""

from components.page import ModelPage
from components.pages import plan

MODEL_PAGES: tuple[ModelPage, ...] = (
    plan.PAGE,
)  # fmt: skip

NAVIGATION = {page.route: page.label for page in MODEL_PAGES}


def page_of(model: str) -> ModelPage:
    return next(page for page in MODEL_PAGES if page.model == model)
