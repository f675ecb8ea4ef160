"""The demo's case, and the web app's example: shift workers in a made-up town. Nobody in it is real."""

from typing import Any

import numpy as np

from commutepool.travel.town.landscape import degrees
from commutepool.travel.town.streets import town_streets

Rows = list[dict[str, Any]]

OPTIONS: dict[str, Any] = {"preset": "shifts", "on_time": 95}
VEHICLES: Rows = [
    {"type": "Van", "seats": 8, "count": 1, "cost_per_day": 90, "cost_per_km": 0.25},
    {
        "type": "Minivan",
        "seats": 6,
        "count": 2,
        "cost_per_day": 80,
        "cost_per_km": 0.2,
        "features": "wheelchair",
    },
    {"type": "Car", "seats": 4, "cost_per_day": 60, "cost_per_km": 0.15},
]
_SITES = {"Hospital": -0.3 + 1.7j, "Factory": 2.3 - 0.7j, "Warehouse": -1.2 - 2.3j}
_SHIFTS = (
    ("Factory", "06:00", "14:00", 16),
    ("Factory", "14:00", "22:00", 12),
    ("Hospital", "07:30", "16:00", 16),
    ("Hospital", "12:00", "20:30", 14),
    ("Hospital", "10:30", "19:00", 14),
    ("Warehouse", "09:00", "17:30", 14),
    ("Warehouse", "04:30", "12:30", 14),
)
"""Each with its number of people."""
COMMUTERS = sum(people for *_, people in _SHIFTS)
_WHEELCHAIR_USERS = 2
_SETBACK_KM = 0.04


def sites() -> Rows:
    """The table of sites. Each is on a street."""
    points = town_streets().points
    corners = [np.abs(points - site).argmin() for site in _SITES.values()]
    lat_lon = degrees(points[corners]).round(6).tolist()
    return [{"site": name, "lat": lat, "lon": lon} for name, (lat, lon) in zip(_SITES, lat_lon, strict=True)]


def commuters() -> Rows:
    """The roster, which is always the same."""
    streets, random = town_streets(), np.random.default_rng(0)
    corners = streets.points[np.unique(streets.blocks[[kind == "street" for kind, _ in streets.roads]])]
    homes = random.choice(corners, COMMUTERS, replace=False)
    homes += _SETBACK_KM * np.sqrt(1j) * 1j ** random.integers(4, size=COMMUTERS)
    shifts = random.permutation([shift for *shift, people in _SHIFTS for _ in range(people)]).tolist()
    rows = [
        {"id": f"c{n:04}", "home_lat": lat, "home_lon": lon, "site": site, "arrive": start, "depart": end}
        for n, ((lat, lon), (site, start, end)) in enumerate(
            zip(degrees(homes).round(6).tolist(), shifts, strict=True), 1
        )
    ]
    usual, in_wheelchair = {"needs": "", "walk": ""}, {"needs": "wheelchair", "walk": 0}
    return [
        row | (in_wheelchair if at >= COMMUTERS - _WHEELCHAIR_USERS else usual) for at, row in enumerate(rows)
    ]
