from dataclasses import replace

import numpy as np
import pytest

import commutepool as cp
from commutepool.intake.generate import generate_community
from commutepool.model.community import Site
from commutepool.model.legs import NO_LEG, DenseLegs, SparseLegs
from commutepool.model.settings import Settings
from commutepool.prepare import setup as module
from commutepool.prepare.setup import prepare
from commutepool.system.errors import InputError
from commutepool.travel.estimate import Estimate
from commutepool.travel.source import TravelSource

TOWN = generate_community(60, seed=0)


class CutOff(TravelSource):
    """No road leads to the named places."""

    description = "a test map"

    def __init__(self, *names):
        self.names = names

    def table(self, sources, targets):
        time_s, distance_m = Estimate().table(sources, targets)
        time_s[:, [place.name in self.names for place in targets]] = NO_LEG
        return time_s, distance_m


def set_up(community=TOWN, travel=None, skip=False, **settings):
    return prepare(community, cp.Rules(), Settings(**settings), travel, skip_bad_rows=skip)


@pytest.fixture(params=["dense", "sparse", "many sites"])
def any_size(request, monkeypatch):
    if request.param != "dense":
        monkeypatch.setattr(module, "MAX_DENSE_PLACES", 10)
    if request.param == "many sites":
        monkeypatch.setattr(module, "MAX_HUBS", 2)
    return DenseLegs if request.param == "dense" else SparseLegs


def test_every_leg_is_the_sources_own(any_size):
    setup = set_up()
    assert isinstance(setup.problem.legs, any_size)
    places = setup.located.places
    found = np.array(setup.problem.legs.between(*np.indices((len(places),) * 2)))
    assert ((found == Estimate().table(places, places)) | (found == NO_LEG)).all()


@pytest.mark.usefixtures("any_size")
@pytest.mark.parametrize("depot", ["central", "local"])
def test_neighborhoods_hold_each_trip_once_with_all_of_their_legs(depot):
    setup = set_up(neighborhood_size=25, depot=depot)
    assert len(setup.parts) == 3
    assert sorted(np.concatenate([part.trips for part in setup.parts])) == list(range(120))
    for part in setup.parts:
        homes = setup.problem.trips.home[part.trips]
        assert 2 * len(set(homes)) == len(homes) <= 50
        assert (part.depot in homes) == (depot == "local")
        assert replace(setup.problem, depot=part.depot).part(part.trips).legs.time_s.max() < NO_LEG


def test_the_central_depot_is_the_busiest_site_and_others_are_named_or_placed():
    def depot(text):
        setup = set_up(depot=text)
        return setup.community.places[setup.problem.depot]

    sites = [row.site for row in TOWN.commuters]
    assert sites.count(depot("central").name) == max(map(sites.count, sites))
    assert depot("main street").name == "Main Street"
    assert (depot("42.3,-83.7").lat, depot("42.3,-83.7").lon) == (42.3, -83.7)


@pytest.mark.parametrize(
    ("depot", "words"),
    [
        ("Nowhere", "one of the sites: Hospital"),
        ("95,0", "a latitude from -90 to 90"),
        ("nan,nan", "a latitude from -90 to 90"),
        ("-83.7,42.3", "more than 300 km from every home. Give the latitude first"),
    ],
)
def test_a_bad_depot(depot, words):
    with pytest.raises(InputError, match=f"`depot`.*{words}"):
        set_up(depot=depot)


def test_a_site_where_nobody_works_needs_no_coordinates():
    setup = set_up(replace(TOWN, sites=(*TOWN.sites, Site("Closed"))))
    assert "Closed" not in setup.community.site_index


@pytest.mark.usefixtures("any_size")
def test_homes_with_no_route_are_listed_together_or_skipped():
    with pytest.raises(
        InputError, match=r"(?s)row 4 \(id c0003\).*no route.*row 9 \(id c0008\).*skip_bad_rows=True"
    ):
        set_up(travel=CutOff("c0003", "c0008"))
    community = set_up(travel=CutOff("c0003", "c0008"), skip=True).community
    assert len(community.commuters) == 58
    assert [trip.commuter for trip in community.skipped] == ["c0003", "c0003", "c0008", "c0008"]


@pytest.mark.parametrize(("name", "where"), [("42.3,-83.7", "`depot`"), ("Library", "column site")])
def test_a_depot_or_site_with_no_route_is_blamed_and_not_its_riders(name, where):
    with pytest.raises(InputError, match=f"{where}: '{name}' cannot be used"):
        set_up(travel=CutOff(name), depot="42.3,-83.7", skip=True)


def test_skipping_every_row_is_an_error():
    wide = replace(TOWN, commuters=tuple(replace(row, seats=5) for row in TOWN.commuters))
    with pytest.raises(InputError, match=r"(?s)column seats.*and 10 more rows\.$"):
        set_up(wide, skip=True)


def test_no_rows_or_several_days_are_refused():
    with pytest.raises(InputError, match="no commuter to plan for"):
        set_up(replace(TOWN, commuters=()))
    with pytest.raises(InputError, match="holds 2 days"):
        set_up(replace(TOWN, commuters=tuple(replace(TOWN.commuters[0], day=day) for day in "ab")))
