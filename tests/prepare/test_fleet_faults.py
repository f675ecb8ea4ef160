"""The rows are those of tests/support/worked_plan.py: a, b and c live 10, 8 and 5 km from Work."""

from dataclasses import replace

import pytest

from commutepool.model.rules import Rules
from commutepool.model.settings import Settings
from commutepool.model.vehicle_type import VehicleType
from commutepool.prepare.setup import prepare
from commutepool.system.errors import InputError
from commutepool.travel.source import TravelSource
from tests.support.worked_plan import worked_plan

PLAN = worked_plan()
VAN = VehicleType("van", 4, source="fleet.csv", row=2)


class Road(TravelSource):
    description = "one road"

    def table(self, sources, targets):
        rows, columns = ([PLAN.community.places.index(place) for place in own] for own in (sources, targets))
        return PLAN.legs.between([[row] for row in rows], columns)


def set_up(*types, a=None, objective="fleet", skip_bad_rows=False, **rules):
    first, *others = PLAN.community.commuters
    community = replace(PLAN.community, commuters=(replace(first, **a or {}), *others))
    rules = Rules(vehicles=types, windows="shift", **rules)
    return prepare(community, rules, Settings(objective=objective), Road(), skip_bad_rows=skip_bad_rows)


def refusal(*types, **options):
    with pytest.raises(InputError) as caught:
        set_up(*types, **options)
    return caught.value


@pytest.mark.parametrize(
    ("van", "options", "words"),
    [
        ({"depot": "Yard"}, {}, "fleet.csv, row 2 (type van), column depot: it is 'Yard'. Give one of"),
        ({}, {"objective": "cost"}, "fleet.csv, row 2 (type van), column cost_per_day: the cell is empty"),
        ({"count": 0}, {}, "every count is 0"),
        ({"battery_kwh": 60}, {}, "row 2 (type van), column kwh_per_km"),
        ({}, {"chargers": "Work"}, "--chargers needs vehicles that charge"),
        ({"battery_kwh": 60, "kwh_per_km": 1, "charge_kw": 9}, {"chargers": "Lab"}, "--chargers is 'Lab'"),
        ({}, {"a": {"needs": ("ramp",)}}, "row 2 (id a), column needs: no vehicle type has 'ramp'"),
        ({}, {"a": {"seats": 5}}, "row 2 (id a), column seats: 5 seats do not fit in the largest vehicle"),
    ],
)
def test_a_table_at_odds_with_the_other_input_names_the_row(van, options, words):
    error = refusal(replace(VAN, **van), **options)
    assert words in error.message
    assert [fault.row or fault.option for fault in error.faults] == [
        "chargers" if "chargers" in options else 2
    ]


def test_the_cost_objective_needs_a_vehicle_table():
    assert "--objective cost needs costs" in refusal(objective="cost").message


def test_seats_and_needs_must_be_met_by_one_type():
    ramp = VehicleType("taxi", 1, features=("Ramp",))
    assert (
        "largest vehicle with 'ramp', which has 1"
        in refusal(VAN, ramp, a={"seats": 2, "needs": ("ramp",)}).message
    )
    problem = set_up(VAN, ramp, a={"needs": ("ramp",)}).problem
    assert (problem.trips.needs.tolist(), [spec.features for spec in problem.types]) == (
        [1, 1, 0, 0, 0],
        [0, 1],
    )


@pytest.mark.parametrize(
    ("field", "enough", "too_little", "column", "words"),
    [
        # Fetching a takes 600 s out, 30 s, 600 s back and 30 s, and 20 km: 90% of a 20 kWh battery.
        ("from_s", 28_800 - 1230, 28_800 - 1229, "arrive", "would have to leave by 7:39"),
        ("to_s", 61_200 + 1260, 61_200 + 1259, "depart", "would be back at 17:21 at best"),
        ("max_hours", 1260 / 3600, 1259 / 3600, "arrive", "would be out for 21 minutes"),
        ("battery_kwh", 20, 19.99, "site", "needs a range of 20 km"),
    ],
)
def test_a_trip_that_no_type_can_make_alone_is_a_fault(field, enough, too_little, column, words):
    van = replace(VAN, kwh_per_km=0.9)
    assert len(set_up(replace(van, **{field: enough})).problem.trips) == 5
    short = replace(van, **{field: too_little})
    [fault] = refusal(short).faults
    assert (fault.row, fault.column) == (2, column)
    assert words in str(fault)
    assert {trip.commuter for trip in set_up(short, skip_bad_rows=True).community.skipped} == {"a"}
    assert len(set_up(short, VehicleType("car", 1)).problem.trips) == 5
