"""A plan's electric vehicles: each battery over the day, and what charging asks of the sites."""

import math
from collections.abc import Sequence

import numpy as np

from commutepool.model.vehicle_type import RESERVE
from commutepool.report import fleet_sentences as fleet
from commutepool.report.charts import Axis, Bar, Bars, Figure, Point, Strip, Strips, Table, number_axis
from commutepool.study.energy import Energy, energy_of
from commutepool.study.itinerary import Itinerary
from commutepool.study.vehicle_days import VehicleDay, vehicle_days
from commutepool.system.wording import counted, figure, kilometers, percent

_STRIPS_SHOWN = 24
_SITES_SHOWN = 12
_DETAIL_S = 300
"""Stops that follow each other more closely than this are too fine to draw."""


def energy_figures(itinerary: Itinerary, names: Sequence[str], hours: Axis) -> list[Figure]:
    """None without a battery. `names` are those of the plan's vehicles in this report."""
    energy = energy_of(itinerary)
    if energy is None:
        return []
    batteries = _batteries(itinerary, energy, names, hours)
    return [batteries, _plugs(itinerary, energy)] if energy.sites else [batteries]


def _batteries(itinerary: Itinerary, energy: Energy, names: Sequence[str], hours: Axis) -> Figure:
    strips, rows, lows = [], [], []
    for name, day in zip(names, vehicle_days(itinerary), strict=True):
        if not (full_kwh := day.kind.battery_kwh):
            continue
        lows.append(math.floor(round(100 * energy.arriving_kwh[day.visits].min() / full_kwh, 6)))
        lowest = f"{lows[-1]}%"
        points, charges = _level(itinerary, energy, day)
        points = [(hours.low, full_kwh), *points, (hours.high, points[-1][1])]
        strips.append(Strip(name, [(time_s, kwh / full_kwh) for time_s, kwh in points], charges, lowest))
        used_kwh = (day.kind.kwh_per_km or 0) * day.distance_m / 1000
        rows.append(
            (name, day.kind.name, kilometers(day.distance_m), figure(used_kwh), f"{len(charges)}", lowest)
        )
    legend = ("Battery, from empty to full", "Charging", f"The reserve of {percent(RESERVE)}")
    first, others = strips[:_STRIPS_SHOWN], strips[_STRIPS_SHOWN:]
    return Figure(
        "Each battery over the day",
        f"{fleet.energy(itinerary)} No battery falls below {min(lows)}%.",
        [Strips("", hours, first, RESERVE, legend)],
        Table(("Vehicle", "Type", "Distance", "Used (kWh)", "Charges", "Lowest"), rows, 2),
        "On the right is each battery's lowest level. All start full; charging overnight is not shown.",
        [Strips("", hours, others, RESERVE, legend)] if others else [],
        f"The other {counted(len(others), 'vehicle')}",
    )


def _level(itinerary: Itinerary, energy: Energy, day: VehicleDay) -> tuple[list[Point], list[Point]]:
    """The battery's kWh against time, and each charge's start and end."""
    visits, own = itinerary.visits, day.visits
    columns = visits.time_s, visits.leg_s, visits.stand_s, visits.is_charge
    points: list[Point] = []
    charges: list[Point] = []
    left_kwh = day.kind.battery_kwh or 0
    for time_s, leg_s, stand_s, is_charge, arriving_kwh, leaving_kwh in zip(
        *(column[own].tolist() for column in (*columns, energy.arriving_kwh, energy.leaving_kwh)), strict=True
    ):
        points += [(time_s - leg_s, left_kwh), (time_s, arriving_kwh)]
        if is_charge:
            charges.append((time_s, time_s + stand_s))
            drawing_s = 3600 * (leaving_kwh - arriving_kwh) / (day.kind.charge_kw or math.inf)
            points.append((time_s + drawing_s, leaving_kwh))
        left_kwh = leaving_kwh
    times_s, levels = np.array(points).T
    matters = (np.diff(times_s) >= _DETAIL_S) | (np.diff(levels) > 0)
    kept = np.concatenate([[True], matters[:-1] | matters[1:], [True]])
    return [point for point, keep in zip(points, kept.tolist(), strict=True) if keep], charges


def _plugs(itinerary: Itinerary, energy: Energy) -> Figure:
    sites = sorted(energy.sites, key=lambda site: -site.plugs)
    named = [(fleet.charging_place(itinerary.plan, site), site) for site in sites]
    bars = [
        Bar(name, [(site.plugs, "charging")], f"{site.plugs:,} ({figure(site.peak_kw)} kW)")
        for name, site in named[:_SITES_SHOWN]
    ]
    rows = [
        (name, f"{site.plugs:,}", figure(site.peak_kw), f"{site.charges:,}", figure(site.charged_kwh))
        for name, site in named
    ]
    busiest = f"These are the {_SITES_SHOWN} busiest sites. " if len(sites) > _SITES_SHOWN else ""
    return Figure(
        "Plugs and power",
        f"Charging during the day takes {counted(sum(site.plugs for site in sites), 'plug')} at "
        f"{counted(len(sites), 'site')}, and at most {figure(energy.peak_kw)} kW at once.",
        [Bars("", number_axis("Most plugs in use at once", sites[0].plugs, whole=True), bars)],
        Table(("Site", "Plugs", "Peak (kW)", "Charges", "Charged (kWh)"), rows),
        f"{busiest}In parentheses: the site's peak power. The plan does not try to use fewer plugs.",
    )
