import re

import pytest

from components.elements.phrases import between
from components.site import MODEL_PAGES, page_of
from model.core.errors import InputError
from model.core.settings import control_of, is_group, without_none


def refusal(model, fields):
    page = page_of(model)
    with pytest.raises(InputError) as refused:
        page.scenario.parse(fields)
    return page.words().refusal(refused.value, fields)[0]


STEP = {"from_day": 0, "school": 1, "work": 1, "other": 1}
STAGE = {"from": "31 Feb 2020", "home": 0, "school": 0, "work": 0, "other": 0}


@pytest.mark.parametrize(
    ("model", "fields", "expected"),
    [
        ("mobility", {"compliance": 1.5}, "Compliance: should be from 0% to 100%, but is 150%."),
        ("mobility", {"steps": [STEP, STEP | {"school": 1.5}]}, "Step 2: Schools open: should be from 0% to 100%, but"),
        ("mobility", {"steps": [STEP | {"from_day": 2.5}]}, "should be a whole number, but is 2.5."),
        ("mobility", {"levels": []}, "or set “Set levels only” to off."),
        ("mobility", {"method": "manual", "hold_days": 7}, "if you set “How to plan” to “Best plan”, and not"),
        ("reopening", {"stages": [STAGE]}, "Stage 1: From: there is no date “31 Feb 2020”."),
        ("outbreak", {"policy": "own_alert", "look_ahead_weeks": 9}, "Look ahead: should be from 0 to 8, but is 9."),
        ("outbreak", {"capacity": [{"from_week": 999, "beds": 1}]}, "“From week”: should be from 0 to"),
    ],
)
def test_a_refusal_is_in_the_words_of_the_form(model, fields, expected):
    assert expected in refusal(model, fields)


def numbers_in(settings, path=()):
    for name, info in settings.model_fields.items():
        kind, control = without_none(info.annotation)[0], control_of(info)
        if control and is_group(kind):
            yield from numbers_in(kind, (*path, name))
        elif control and kind in (int, float) and control.high is not None:
            yield (*path, name), control


@pytest.mark.parametrize("page", MODEL_PAGES, ids=lambda page: page.model)
def test_every_number_out_of_range_is_refused_by_its_label_and_in_its_units(page):
    refused = 0
    for path, control in numbers_in(page.scenario):
        fields = 2 * control.high + 1
        for key in reversed(path):
            fields = {key: fields}
        try:
            page.scenario.parse(fields)
        except InputError as error:
            if error.field == ".".join(path):  # A setting that is hidden is set aside, and a group may need more.
                text = page.words().refusal(error, fields)[0]
                unit = "%" * control.percent
                assert re.fullmatch(rf"{re.escape(control.label)}: should be .*\d{unit}, but is [\d,.]+{unit}\.", text)
                refused += 1
    assert refused >= 3


def test_a_control_of_another_page_is_said_to_be_there():
    said = page_of("outbreak").words().message("dataset: give a rate's `per`, or `disease.deaths_per_case`.")
    assert re.fullmatch("Place: give a rate's “[^”]+” on the Data page, or “Deaths per case”.", said)


def test_a_range_never_runs_from_a_figure_to_itself():
    assert between((52.9e9, 53.1e9)) == "90% range: about 53 billion"
