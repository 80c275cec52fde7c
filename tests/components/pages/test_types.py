"""Pages read results and analyses through the models' own types, and know a note by its code."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from typing import get_args, get_type_hints

import orjson
import pytest
from pydantic import TypeAdapter

from components.site import MODEL_PAGES
from lockdownlab.jobs.results import encode
from model.catalogue import PUBLISHED, load_model
from model.core.context import STANDALONE
from model.core.notes import texts

ROOT = Path(__file__).resolve().parents[3]
TABS = [pytest.param(page, tab, id=f"{page.model}-{tab.key}") for page in MODEL_PAGES for tab in page.tabs]
QUICK_ANALYSES = [
    it for it in TABS if it.values[0].model in PUBLISHED and it.values[1].analysis not in (None, "silent")
]
SMALL = {"mobility": {"horizon_days": 10}, "regions": {"paths": 3}}
# A real line of each kind of page: the file, a field that it reads, and a slip of the pen.
SLIPS = [
    ("mobility/answer.py", '"overflow_risk"', "overfow_risk"),
    ("mobility/stress.py", '"replanned"', "replaned"),
    ("mobility/roadmap.py", "scenario_of(result).method", "metod"),
    ("regions/answer.py", '"normal_contacts"', "normal_contact"),
    ("icu/charts.py", '"infected_young"', "infected_yuong"),
    ("reopening/answer.py", '"peak_active"', "peak_activ"),
    ("data/answer.py", '"fitted_ranges"', "fited_ranges"),
]


def parameter_types(function):
    return [kind for name, kind in get_type_hints(function).items() if name != "return"]


@pytest.mark.slow
def test_a_misspelt_field_is_a_mypy_error(tmp_path):
    arguments = []
    for number, (name, right, wrong) in enumerate(SLIPS):
        file, copy = f"components/pages/{name}", tmp_path / f"{number}.py"
        slip = f'"{wrong}"' if right.startswith('"') else f"scenario_of(result).{wrong}"
        copy.write_text((ROOT / file).read_text().replace(right, slip))
        arguments += ["--shadow-file", file, str(copy)]
    command = [sys.executable, "-m", "mypy", "--cache-dir", str(tmp_path), *arguments, "components/pages"]
    errors = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout.splitlines()
    for name, _, wrong in SLIPS:
        assert any(line.startswith(f"components/pages/{name}") and f'"{wrong}"' in line for line in errors), errors


@pytest.mark.parametrize(("page", "tab"), TABS)
def test_a_tab_takes_the_types_that_its_model_gives(page, tab):
    model = load_model(page.model)
    result, _, data = parameter_types(tab.render)
    assert result == model.result and len(get_args(result)) == 3
    if tab.analysis:
        assert data == get_type_hints(model.analyses[tab.analysis].compute)["return"]


@pytest.mark.parametrize(("page", "tab"), QUICK_ANALYSES)
def test_analyses_give_what_they_declare(page, tab):
    analysis, scenario = load_model(page.model).analyses[tab.analysis], page.scenario.parse(SMALL.get(page.model, {}))
    data = encode(analysis.compute(analysis.essentials(scenario), analysis.options(), STANDALONE))
    declared = TypeAdapter(get_type_hints(analysis.compute)["return"])
    assert declared.validate_json(data, strict=True) == orjson.loads(data)  # An undeclared field would be dropped.


@pytest.mark.parametrize("page", MODEL_PAGES, ids=lambda page: page.model)
def test_rewording_the_notes_moves_none_of_them(page):
    result = load_model(page.model).run(page.scenario.parse({}), STANDALONE)
    reworded = [note | {"text": f"<{number}>"} for number, note in enumerate(result.coded_notes)]
    shown = page.answer(replace(result, notes=texts(reworded), coded_notes=reworded)).notices
    expected = page.answer(result).notices
    for number, text in enumerate(result.notes):
        shown = [replace(notice, text=notice.text.replace(f"<{number}>", text)) for notice in shown]
    assert shown == expected
