from dataclasses import replace

import pytest

from commutepool.report import sentences
from commutepool.study.energy import Charging, energy_of
from commutepool.study.itinerary import Itinerary
from commutepool.study.measures import measure
from tests.check.test_check_plan import PLAN, V2, later, with_rider, with_stops
from tests.support.fleet_plan import fleet_plan


def test_the_battery_is_followed_through_the_day():
    itinerary = Itinerary.of(fleet_plan())
    energy = energy_of(itinerary)
    assert energy.leaving_kwh[:11] == pytest.approx([5, 3, 2.6, 1, 1, 4.5, 4.5, 4.5, 2.9, 2.5, 0.5])
    assert (energy.used_kwh, energy.sites) == (8, (Charging("Work", 1, 1, 7, pytest.approx(3.5)),))
    assert (itinerary.longest_day_m, measure(itinerary).trips.total) == (40_000, 5)
    assert energy_of(Itinerary.of(PLAN)) is None


@pytest.mark.parametrize(("second_s", "plugs", "peak_kw"), [(30_000, 2, 14), (31_000, 2, 7), (40_000, 1, 7)])
def test_a_full_battery_keeps_its_plug_but_draws_no_power(second_s, plugs, peak_kw):
    plan = fleet_plan()
    van, car = plan.vehicles
    # The van takes 4 kWh, and so is full after 2,057 s, at 30,677.
    first = replace(van.charges[0], until_s=40_000)
    second = replace(first, time_s=second_s, until_s=second_s + 60, stops_before=2)
    vehicles = replace(van, charges=(first,)), replace(car, type="van", charges=(second,))
    energy = energy_of(Itinerary.of(replace(plan, vehicles=vehicles)))
    assert (energy.sites[0].plugs, energy.peak_kw) == (plugs, peak_kw)


def test_the_summary_tells_of_the_mix_the_cost_the_charging_and_the_walks():
    text = " ".join(sentences.summary(fleet_plan()))
    assert "1 \u00d7 van (2 seats), 1 \u00d7 car (1 seat)" in text
    assert "costs 140.00, or 46.67 a commuter. No plan costs less than 120.00: a gap of 14.3%" in text
    assert "use 8 kWh, with 1 charge during the day: 1 plug at Work, and a peak of 7 kW" in text
    assert "1 of 5 trips uses a meeting point, with a walk of 300 m" in text


def test_the_summary_counts_late_riders_and_unchecked_needs():
    assert "--" not in " ".join(sentences.summary(PLAN))
    text = " ".join(
        sentences.summary(with_rider("a", with_stops(second=later(V2.stops, 61)), needs=("ramp",)))
    )
    assert "1 commuter reaches work after their arrive time, by up to 2 minutes. With --preset shifts" in text
    assert "1 commuter has needs (ramp), and every vehicle is taken to meet them" in text
