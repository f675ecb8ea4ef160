import numpy as np

from commutepool.api import example
from commutepool.model.community import Place
from commutepool.model.geometry import in_space_m
from commutepool.model.polylines import UNITS_PER_DEGREE, decode
from commutepool.travel.town.town import Town

HOMES = [Place("home", row["id"], row["home_lat"], row["home_lon"]) for row in example.commuters()[:8]]


def test_a_legs_shape_is_as_long_as_its_distance_and_longer_than_the_straight_line():
    town = Town()
    _, distances_m = town.table(HOMES[:1], HOMES[1:])
    shapes = town.shapes([(HOMES[0], home) for home in HOMES[1:]])
    for distance_m, shape in zip(distances_m[0], shapes, strict=True):
        points = in_space_m(decode([shape])[0] / UNITS_PER_DEGREE)
        length_m = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
        assert abs(length_m - distance_m) < 0.02 * distance_m
        assert length_m > np.linalg.norm(points[-1] - points[0])


def test_a_place_outside_the_town_is_a_fault():
    assert list(Town().faults([*HOMES, Place("home", "far", 48.0, 11.0)])) == [len(HOMES)]
