from collections import Counter

import numpy as np
import pytest

from commutepool.intake.generate import generate_community, write_community
from commutepool.intake.read_community import read_community
from commutepool.system.errors import InputError


def km_from_downtown(lat, lon):
    return np.hypot(lat - 42.28, (lon + 83.74) * np.cos(np.radians(42.28))) * 111.2


def test_the_seed_fixes_the_town():
    assert generate_community(50, 1) == generate_community(50, 1)
    assert generate_community(50, 1).commuters != generate_community(50, 2).commuters


def test_the_town_has_a_city_a_countryside_and_two_peaks():
    town = generate_community(4000, 0)
    assert all(km_from_downtown(site.lat, site.lon) < 1.5 for site in town.sites)
    assert Counter(c.zone for c in town.commuters) == {"inside": 1000, "outside": 3000}
    for c in town.commuters:
        km = km_from_downtown(c.home_lat, c.home_lon)
        assert km < 5 if c.zone == "inside" else 5 < km < 20.1
        assert 0 < c.arrive_s < c.depart_s < 86_400
    assert np.mean([6 <= c.arrive_s / 3600 <= 9 for c in town.commuters]) > 0.7
    assert np.mean([16 <= c.depart_s / 3600 <= 19 for c in town.commuters]) > 0.55


def test_the_written_files_read_back_as_the_same_town(tmp_path):
    town = generate_community(200, 3)
    write_community(town, tmp_path / "new")
    read = read_community(tmp_path / "new/commuters.csv", tmp_path / "new/sites.csv")
    assert (read.commuters, read.sites) == (town.commuters, town.sites)


@pytest.mark.parametrize(("commuters", "seed", "flag"), [(0, 0, "--commuters"), (5, -1, "--seed")])
def test_a_number_out_of_range_is_refused(commuters, seed, flag):
    with pytest.raises(InputError) as raised:
        generate_community(commuters, seed)
    assert raised.value.message.startswith(flag)
