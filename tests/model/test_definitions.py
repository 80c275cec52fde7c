"""What all the models do in the same way."""

import pytest

from model.catalogue import MODEL_NAMES, PUBLISHED, load_model
from model.core.context import Context
from model.core.notes import RANGES, UNCODED
from model.core.settings import Settings


class Stop(Exception):
    pass


@pytest.fixture(params=MODEL_NAMES)
def name(request):
    return request.param


def test_options_are_declared_in_the_models_options_file(name):
    homes = {analysis.options.__module__ for analysis in load_model(name).analyses.values()}
    assert homes <= {f"model.{name}.options", Settings.__module__}


def test_every_note_has_a_code_and_a_published_model_says_what_its_ranges_cover(name):
    model = load_model(name)
    result = model.run(model.scenario.parse({}), Context())
    assert UNCODED not in [note["code"] for note in result.coded_notes]
    assert result.note(RANGES) or name not in PUBLISHED


def test_a_run_reports_its_progress_and_stops_when_that_raises(name):
    model, reports = load_model(name), []
    model.run(model.scenario.parse({}), Context(report=lambda stage, share: reports.append((stage, share))))
    assert reports and all(stage and 0 <= share <= 1 for stage, share in reports)

    def stop(stage, share):
        raise Stop

    with pytest.raises(Stop):
        model.run(model.scenario.parse({}), Context(report=stop))
