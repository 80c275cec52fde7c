"""The built-in fits beside what followed them, given the mobility that followed."""

import datetime
from copy import deepcopy
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from model.core import shipped, words
from model.core.context import STANDALONE
from model.core.hindsight import tracked
from model.core.result import interval
from model.mobility.datasets.dataset import Dataset, load_dataset, longest_record
from model.mobility.dynamics import kernels
from model.mobility.planning.projection import forecaster_of
from model.mobility.results import MobilityHindsight
from model.mobility.scenario import BUILT_IN, SETTINGS

if TYPE_CHECKING:
    import pandas as pd

FILE = "mobility/hindsight.json"
DAYS = 120
COUNTRY_OF = {"England": "GB", "France": "FR"}
SCHOOLS_REOPEN = datetime.date(2020, 9, 1)  # In both places. The fits take them as closed until then.
QUANTILES = {"median": 0.5, "low": 0.05, "high": 0.95}


def hindsight_of(dataset_id: str, dataset: Dataset, calibration: str) -> MobilityHindsight | None:
    """None for a user's dataset. It depends on no plan, and on no other setting."""
    if dataset_id not in BUILT_IN:
        return None
    stored = shipped.read_json(FILE)[dataset_id]
    found: MobilityHindsight = deepcopy(stored["record"] | stored["fits"][calibration])
    found["tracked"] = tracked(COUNTRY_OF[dataset.place], dataset.until)
    found["sentence"] = _sentence(found, dataset.place)
    return found


def _sentence(found: MobilityHindsight, place: str) -> str:
    low, high = map(words.people, found["model_range"])
    return (
        f"In hindsight: from {words.day(found['start'])} to {words.day(found['end'], year=True)}, {place} recorded "
        f"{found['recorded_deaths']:,.0f} deaths, and up to {found['recorded_peak_hospital']:,.0f} people in hospital. "
        f"Given the mobility that really followed, this fit expects about {words.people(found['model_deaths'])} deaths "
        f"(90% range: {low} to {high}) and {words.people(found['model_peak_hospital'])} in hospital. It counts only "
        f"deaths in hospital, which were {found['hospital_share']:.0%} of all those recorded by August."
    )


def build(data: Path, out: Path) -> None:
    """Replays the shipped fits, and makes none."""
    from model import records

    stored = {}
    for dataset_id in BUILT_IN:
        dataset = load_dataset(dataset_id, STANDALONE)
        country = records.read_country(data, COUNTRY_OF[dataset.place])
        counts = records.read_england(data) if dataset.place == "England" else country
        start, end = (dataset.until + datetime.timedelta(days) for days in (1, DAYS))
        followed = records.between(counts[["deaths", "hospital"]].join(_mobility(country, dataset)), start, end)
        fitted = load_dataset(longest_record(dataset_id), STANDALONE)
        share = np.nansum(fitted.recorded.deaths) / records.between(counts, fitted.start, fitted.until)["deaths"].sum()
        stored[dataset_id] = {
            "record": {
                "start": start.isoformat(),
                "end": end.isoformat(),
                "recorded_deaths": round(followed["deaths"].sum(skipna=False)),
                "recorded_peak_hospital": round(followed["hospital"].max()),
                "hospital_share": round(float(share), 2),
                "weekly": records.weekly_means(followed),
            },
            "fits": {name: _replay(dataset, name, followed) for name in dataset.posteriors},
        }
    provenance = shipped.Provenance(
        method="Each fit run on through the mobility that followed, with schools open from 1 September 2020. Of the "
        "record: total deaths, the peak in hospital, and weekly means to two significant figures.",
        sources=(records.ENGLAND, *map(records.panel_file, COUNTRY_OF.values())),
        credit=f"{records.ENGLAND_CREDIT} {records.PANEL_CREDIT} France's hospitals: Our World in Data (CC BY 4.0). "
        "Google Community Mobility Reports.",
        settings={"days": DAYS},
    )
    shipped.write_json(out, FILE, stored, provenance)


def _mobility(country: "pd.DataFrame", dataset: Dataset) -> "pd.DataFrame":
    """By the recipe that the fits used."""
    from model.data.inputs.google import SUFFIX, smooth_mobility

    closed = [(dataset.start, SCHOOLS_REOPEN - datetime.timedelta(1))]
    return smooth_mobility(country.add_suffix(SUFFIX), normal_before=dataset.start, schools_closed=closed)


def _replay(dataset: Dataset, calibration: str, followed: "pd.DataFrame") -> dict[str, Any]:
    from model import records

    ensemble = forecaster_of(dataset, calibration).ensemble
    paths = ensemble.simulate(followed[list(SETTINGS)].to_numpy())
    draws = {"deaths": paths.deaths_by_age.sum(axis=0), "hospital": paths.hospital}
    replay = {}
    for name, values in draws.items():
        daily = followed[[]].assign(**{part: np.quantile(values, share, axis=1) for part, share in QUANTILES.items()})
        weekly = records.weekly_means(daily)
        replay[name] = {part: weekly[part] for part in QUANTILES}
    totals, susceptible = draws["deaths"].sum(axis=0), ensemble.state[: kernels.AGES, : ensemble.size].sum(axis=0)
    return {
        "model_deaths": round(totals.mean()),
        "model_range": [round(end) for end in interval(totals)],
        "model_peak_hospital": round(paths.hospital.max(axis=0).mean()),
        "infected_share": words.significant(1 - susceptible.mean() / dataset.society.population.sum(), 2),
        "replay": replay,
    }
