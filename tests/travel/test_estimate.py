import numpy as np
import pytest

from commutepool.intake.generate import generate_community
from commutepool.model.community import Place
from commutepool.system.errors import InputError
from commutepool.travel.estimate import Estimate


def at(lat, lon):
    return Place("home", "x", lat, lon)


def test_a_tenth_of_a_degree():
    time_s, distance_m = Estimate().table([at(42, -83)], [at(42.1, -83), at(42, -83)])
    # 11,119.5 m times 1.3, of which 4000 (1 - e^-3.614) = 3,892 m at 30 km/h and the rest at 80.
    assert distance_m.tolist() == [[14_455, 0]]
    assert time_s.tolist() == [[942, 0]]


def test_the_date_line_is_no_obstacle():
    assert Estimate().table([at(0, 179.95)], [at(0, -179.95)])[1] == 14_455


def test_no_detour_gains_more_than_rounding():
    places = generate_community(40, seed=0).places
    time_s = Estimate().table(places, places)[0]
    assert (time_s[:, None, :] <= time_s[:, :, None] + time_s[None] + 1).all()


def test_pairs_are_answered_as_in_the_table():
    places = generate_community(40, seed=0).places
    pairs = tuple(np.random.default_rng(0).integers(len(places), size=(2, 500)))
    [found] = Estimate().answer(places, [pairs], workers=1)
    assert np.array_equal(found, [table[pairs] for table in Estimate().table(places, places)])


def test_a_site_needs_coordinates():
    with pytest.raises(InputError, match=r"'Work' has no coordinates.*`sites`"):
        Estimate().table([Place("site", "Work", None, None)], [at(42, -83)])
