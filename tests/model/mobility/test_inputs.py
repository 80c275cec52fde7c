"""The recipes that derive the model's inputs, and the stored form of a dataset."""

import datetime
import io
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from model.core.context import STANDALONE, Context
from model.core.errors import InputError
from model.data.inputs import contacts, google
from model.mobility import precompute
from model.mobility.datasets import storage
from model.mobility.datasets.dataset import Dataset, load_dataset
from model.mobility.datasets.smoothing import running_means
from model.mobility.inference.abc_smc import Sampler, make_distance
from model.mobility.run import run
from model.mobility.scenario import BUILT_IN, SETTINGS, MobilityScenario


def authors(data_dir, name):
    return pd.read_csv(data_dir / f"{name}.csv", index_col=0)


def test_every_built_in_dataset_has_a_recipe():
    assert list(precompute.RECIPES) == list(BUILT_IN)


def test_englands_contacts_match_the_authors(data_dir):
    expected = [authors(data_dir, f"england/contacts_{place}") for place in contacts.PLACES]
    assert_allclose(precompute.england_contacts(data_dir), expected, rtol=0, atol=0.005)


def test_frances_contacts_match_the_authors_under_60(data_dir):
    """Their older groups rest on a faulty population, and the younger on that of another year."""
    expected = np.array([authors(data_dir, f"france/contacts_{place}") for place in contacts.PLACES])
    assert_allclose(precompute.france_contacts(data_dir)[:, :3], expected[:, :3], rtol=0, atol=0.02)


@pytest.mark.parametrize(
    ("dataset_id", "file"),
    [
        ("england-2020-08-31", "england/mobility_2020-08-31"),
        ("england-2020-05-23", "england/mobility_2020-05-23"),
        ("france-2020-08-31", "france/mobility_2020-08-31"),
    ],
)
def test_mobility_matches_the_authors(data_dir, dataset_id, file):
    ours = precompute.read_inputs(data_dir, precompute.RECIPES[dataset_id])[0].mobility
    theirs = authors(data_dir, file)[list(SETTINGS)].to_numpy()
    assert_allclose(ours[:164], theirs[:164], rtol=0, atol=1e-12)  # To 11 August.
    assert_allclose(ours, theirs, rtol=0, atol=0.05)


@pytest.mark.parametrize("dataset_id", BUILT_IN)
def test_shipped_datasets_are_what_the_code_derives(data_dir, dataset_id):
    fresh, observed = precompute.read_inputs(data_dir, precompute.RECIPES[dataset_id])
    shipped = load_dataset(dataset_id, STANDALONE)
    posteriors = {
        name: replace(posterior, distances=make_distance(fresh, observed, name)(posterior.samples))
        for name, posterior in shipped.posteriors.items()
    }
    expected = precompute.for_shipping(replace(fresh, posteriors=posteriors))
    assert_allclose(shipped.society.population, expected.society.population, rtol=1e-9)
    assert_allclose(shipped.society.contacts, expected.society.contacts, rtol=1e-9)
    assert_allclose(shipped.mobility, expected.mobility, rtol=1e-9)
    assert_allclose(shipped.recorded.to_table(), expected.recorded.to_table(), rtol=1e-9)
    for name, posterior in shipped.posteriors.items():
        assert_allclose(posterior.distances, expected.posterior(name).distances, rtol=1e-6)


def test_precompute_writes_a_dataset_and_its_provenance(data_dir, tmp_path, monkeypatch):
    monkeypatch.setattr(precompute, "Sampler", lambda target: Sampler(particles=40, moves=1, max_generations=2))
    precompute.build(data_dir, tmp_path, "england-2020-04-11", STANDALONE)
    name = "mobility/england-2020-04-11.npz"
    assert set(Dataset.from_bytes((tmp_path / name).read_bytes()).posteriors) == {"balanced", "paper", "drift"}
    sources = json.loads((tmp_path / "manifest.json").read_text())[name]["sources"]
    assert all((data_dir / source).exists() for source in sources)


def test_merging_averages_rows_adds_columns_and_splits_the_last_band():
    matrix, population = np.array([[1.0, 2, 4], [3, 4, 8], [5, 6, 12]]), np.array([10.0, 30, 15, 5])
    merged = contacts.merge_contacts(matrix, population, (0, 10, 15))
    assert_allclose(merged, [[6, 5.25, 1.75], [11, 9, 3], [11, 9, 3]])
    assert_array_equal(contacts.merge_population(population, (0, 10, 15)), [40, 15, 5])
    with pytest.raises(ValueError, match="multiples of 5"):
        contacts.merge_contacts(matrix, population, (0, 12))


def test_unknown_countries_are_named(data_dir):
    for read, folder in ((contacts.read_prem, precompute.PREM), (contacts.read_un_population, precompute.UN)):
        with pytest.raises(InputError, match="Atlantis"):
            read(data_dir / folder, "Atlantis")


@pytest.fixture
def report():
    """Every measure falls by one point a day, which smoothing leaves as it is."""
    columns = [name + google.SUFFIX for name in ("workplaces", *google.OTHER_SHARES)]
    return pd.DataFrame(dict.fromkeys(columns, -np.arange(30.0)), index=pd.date_range("2020-03-01", periods=30))


def test_smoothing_bridges_gaps_and_applies_the_dates(report):
    mobility = google.smooth_mobility(
        report.drop(report.index[12:15])[::-1],
        normal_before=datetime.date(2020, 3, 6),
        schools_closed=[(datetime.date(2020, 3, 11), datetime.date(2020, 3, 20))],
    )
    expected = np.where(np.arange(30) < 5, 1, 1 - np.arange(30) / 100)
    assert_allclose(mobility[["work", "other"]].T, [expected, expected])
    assert_array_equal(mobility["school"], [1] * 10 + [0.1] * 10 + [1] * 10)


def test_unusable_mobility_tables_are_explained(report):
    tables = {"several rows": pd.concat([report, report]), "at least 13": report[:5], "workplaces": report.iloc[:, 1:]}
    for message, table in tables.items():
        with pytest.raises(InputError, match=message):
            google.smooth_mobility(table, normal_before=datetime.date(2020, 3, 1))


def test_weekly_means_are_centred_and_skip_days_not_observed():
    daily = np.arange(12.0)[:, None]
    daily[[0, 8]] = np.nan
    assert_allclose(running_means(daily)[:, 0], [np.nan] * 4 + [4, 4.5, 34 / 6, 41 / 6] + [np.nan] * 4)


def test_a_stored_dataset_plans_like_the_original(england):
    scenario, context = MobilityScenario(horizon_days=10), Context(fetch_dataset=lambda _: england.to_bytes())
    original, restored = run(scenario).to_dict(), run(scenario.replace(dataset="fitted"), context).to_dict()
    for part in ("summary", "series", "samples", "pairing"):  # Only a built-in dataset has hindsight in its notes.
        assert restored[part] == original[part]
    for part in ("recorded", "trust", "floors", "baselines"):
        assert restored["details"][part] == original["details"][part]
    assert Dataset.from_bytes(england.to_bytes()).posterior("paper").runs == england.posterior("paper").runs


def test_damaged_pickled_and_newer_datasets_are_refused(england, monkeypatch):
    pickled = io.BytesIO()
    np.savez(pickled, header=np.array([{}], dtype=object))
    for content in (b"", b"text", england.to_bytes()[:5000], pickled.getvalue()):
        with pytest.raises(InputError, match="damaged"):
            Dataset.from_bytes(content)
    with monkeypatch.context() as patch:
        patch.setattr(
            storage, "FORMAT", replace(storage.FORMAT, migrations=(*storage.FORMAT.migrations, lambda old: old))
        )
        newer = england.to_bytes()
    with pytest.raises(InputError, match="Upgrade"):
        Dataset.from_bytes(newer)
