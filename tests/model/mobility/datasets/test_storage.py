"""The stored form of a fitted dataset."""

import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lockdownlab.datasets import exchange
from model.core.context import Context
from model.core.errors import InputError
from model.mobility.datasets import storage
from model.mobility.datasets.dataset import Dataset
from model.mobility.dynamics.parameters import PARAMETERS, Parameter
from model.mobility.inference import fitting
from model.mobility.inference.fit_report import diagnose
from model.mobility.run import run
from model.mobility.scenario import MobilityScenario

# A short fit of the synthetic example. Every later release must open it: never rewrite it.
VERSION_1 = (Path(__file__).parents[3] / "stored" / "version_1" / "dataset-v1.npz").read_bytes()


def altered(header=None, **arrays):
    with np.load(io.BytesIO(VERSION_1)) as archive:
        parts = dict(archive)
    text = json.dumps(json.loads(parts["header"].tobytes()) | (header or {}))
    parts |= {name: change(parts[name]) for name, change in arrays.items()}
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **parts | {"header": np.frombuffer(text.encode(), np.uint8)})
    return buffer.getvalue()


@pytest.mark.parametrize("calibration", ["balanced", "paper", "drift"])
def test_version_1_opens_whole(calibration):
    context = Context(fetch_dataset=lambda _: VERSION_1)
    found = diagnose("stored", calibration, context)
    assert (found["name"], found["until"], len(found["backtests"])) == ("Synthetic example", "2020-06-08", 3)
    assert list(found["observed"]["deaths_by_age"]) == ["0-49", "50-69", "70+"]
    assert found["observed"]["deaths"] == 2807
    assert found["fitted"]["deaths"] == pytest.approx(2807, rel=0.15)
    result = run(MobilityScenario.parse({"dataset": "stored", "calibration": calibration, "horizon_days": 14}), context)
    assert result.series["date"][0] == "2020-06-09"


def test_a_stored_dataset_survives_a_new_parameter(monkeypatch):
    monkeypatch.setattr(storage, "PARAMETERS", {"waning": Parameter((0, 0.1), neutral=0), **PARAMETERS})
    assert Dataset.from_bytes(VERSION_1).priors["waning"] == (0, 0.1)


def test_a_fit_from_before_drift_with_its_columns_in_another_order_plans_the_same():
    header = storage.FORMAT.unpack(VERSION_1).header
    fit, priors = header["posteriors"]["balanced"], header["priors"]
    older = altered(
        {
            "priors": {name: priors[name] for name in fit["names"]},
            "posteriors": {"balanced": fit | {"names": fit["names"][::-1]}},
        },
        **{"balanced.samples": lambda values: values[:, ::-1]},
    )
    scenario = MobilityScenario(dataset="stored", horizon_days=14)
    one, other = (run(scenario, Context(fetch_dataset=lambda _, it=it: it)) for it in (older, VERSION_1))
    assert one.series == other.series


def test_a_bug_of_ours_is_not_called_damage(monkeypatch):
    monkeypatch.setattr(storage, "MOST_DAYS", None)
    with pytest.raises(TypeError):
        Dataset.from_bytes(VERSION_1)


def test_nothing_is_lost_in_storing(roughly_fitted):
    restored = Dataset.from_bytes(roughly_fitted.to_bytes())
    assert restored.backtests == roughly_fitted.backtests
    assert fitting.report(restored, "drift") == fitting.report(roughly_fitted, "drift")
    assert restored.to_bytes() == Dataset.from_bytes(restored.to_bytes()).to_bytes()


@pytest.mark.parametrize(
    "changes",
    [
        {"header": {"place": ["a list"]}},
        {"header": {"bands": ["one"]}},
        {"header": {"lockdown_day": 10**30}},
        {"header": {"priors": {}}},
        {"header": {"start": "2020-05-30"}},
        {"mobility": lambda values: values[:, :2]},
        {"mobility": lambda values: values * np.nan},
        {"population": lambda values: -values},
        {"floors": lambda values: values.astype(str)},
        {"shares": np.zeros_like},
        {"recorded": lambda values: values[:-1]},
        {"drift.samples": lambda values: values[:, :20]},
        {"balanced.samples": lambda values: 100 * values},
        {"balanced.origins": np.zeros_like},
    ],
    ids=lambda changes: str(next(iter(changes.get("header", changes)))),
)
def test_an_unsound_file_is_refused(changes):
    Dataset.from_bytes(altered())
    with pytest.raises(InputError, match="damaged"):
        Dataset.from_bytes(altered(**changes))


def test_a_file_that_unpacks_too_far_is_refused():
    buffer = io.BytesIO(VERSION_1)
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(9 * 2**20))
    with pytest.raises(InputError, match="damaged"):
        Dataset.from_bytes(buffer.getvalue())


def test_only_a_usable_fit_can_be_imported(unfitted):
    for content in (unfitted.to_bytes(), altered(contacts=lambda values: 0 * values + 1000)):
        with pytest.raises(InputError, match="no usable fit"):
            exchange.checked(content)


@settings(derandomize=True, deadline=None, max_examples=100)
@given(st.integers(0, len(VERSION_1) - 1), st.binary(min_size=1, max_size=4))
def test_damage_is_refused_or_changes_nothing(position, noise):
    try:
        dataset = Dataset.from_bytes(VERSION_1[:position] + noise + VERSION_1[position + len(noise) :])
    except InputError:
        return
    assert dataset.to_bytes() == Dataset.from_bytes(VERSION_1).to_bytes()
