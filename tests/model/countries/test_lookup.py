import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from model.core import shipped
from model.core.context import STANDALONE
from model.core.errors import InputError
from model.countries import precompute
from model.countries.ages import BAND_AGES, MEMBERSHIP, group_means
from model.countries.lookup import FILE, all_countries, find_country
from model.mobility.datasets.dataset import load_dataset


@pytest.mark.parametrize("spelling", ["usa", "US", "United States of America", " united states "])
def test_a_country_is_found_under_its_common_names(spelling):
    assert find_country(spelling).iso3 == "USA"


def test_every_country_is_found_by_name_and_by_both_codes():
    for country in all_countries():
        assert {find_country(it).name for it in (country.name, country.code, country.iso3)} == {country.name}
    assert find_country("NA").name == "Namibia"


def test_an_unknown_country_gets_the_nearest_names():
    with pytest.raises(InputError, match="Did you mean Austria or Australia"):
        find_country("Austrria")


def test_what_is_borrowed_is_named():
    assert "borrowed from" in find_country("Norway").filled_in["contacts"]
    assert not find_country("France").filled_in


def test_contacts_are_those_of_the_built_in_france():
    built_in = load_dataset("france-2020-08-31", STANDALONE).society.contacts
    assert_allclose(find_country("FRANCE").contacts, built_in, rtol=0.006, atol=6e-4)


def test_five_year_bands_keep_each_groups_people_and_mean_age():
    for country in all_countries():
        assert_allclose(MEMBERSHIP @ country.five_year_bands, country.population)
        assert_allclose(group_means(BAND_AGES, country.five_year_bands), country.mean_ages, atol=0.05)


def test_shipped_countries_are_what_the_code_derives(data_dir, tmp_path):
    precompute.precompute(data_dir, tmp_path)
    assert json.loads((tmp_path / FILE).read_bytes()) == shipped.read_json(FILE)


def test_all_of_the_world_is_there_and_its_table_cannot_be_rebuilt(data_dir):
    world = pd.read_csv(data_dir / precompute.WORLD, keep_default_na=False)
    published = world[precompute.BANDS].to_numpy(float)
    rebuilt = np.array([find_country(code).five_year_bands for code in world["iso3"]])
    assert len(rebuilt) == 195
    assert_allclose(rebuilt.sum(axis=1), published.sum(axis=1), rtol=0.005)
    assert (np.abs(rebuilt - published) < 0.001 * published).mean() < 0.1
