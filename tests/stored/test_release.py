"""A program written against a release keeps working, and gets the figures that it got."""

import json
from pathlib import Path

import pytest

from tests.stored import surface

# The next release's folder gathers fixtures before its surface is recorded.
RELEASES = sorted(surface_file.parent for surface_file in Path(__file__).parent.glob("version_*/surface.json"))
RECORDS = [
    pytest.param(json.loads(line), id=f"{release.name}-{number}")
    for release in RELEASES
    for number, line in enumerate((release / "results.jsonl").read_text().splitlines(), start=1)
]
# The shipped inputs are rounded, and version 1 was recorded on unrounded ones.
TOLERANCE = 0.03


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("LOCKDOWNLAB_HOME", str(tmp_path))


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
@pytest.mark.parametrize(
    ("part", "found"), [("python", surface.python_names), ("commands", surface.commands), ("routes", surface.routes)]
)
def test_nothing_public_has_gone(release, part, found):
    now = found()
    for name, members in json.loads((release / "surface.json").read_text())[part].items():
        assert set(members) <= set(now[name]), name
        positional = [member for member in members if "POSITIONAL" in member]
        assert now[name][: len(positional)] == positional, name


@pytest.mark.parametrize("record", RECORDS)
def test_results_keep_their_fields_and_figures(record):
    now = surface.record_of(record["scenario"])
    assert set(record["fields"]) <= set(now["fields"])
    assert record["scenario"].items() <= now["scenario"].items()
    for key, value in record["summary"].items():
        expected = value if isinstance(value, str | bool) else pytest.approx(value, rel=TOLERANCE, abs=1e-9)
        assert now["summary"][key] == expected, key
