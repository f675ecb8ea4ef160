"""What a plan's electric vehicles use, and what their charging asks of each site."""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from commutepool.model.arrays import Floats
from commutepool.study.itinerary import Itinerary

_Draw = tuple[float, float, float]
"""Something in use from one time until another, and how much of it."""


@dataclass(frozen=True)
class Charging:
    """One site's charging during the day: the most plugs in use at once, and the most power."""

    site: str
    charges: int
    plugs: int
    peak_kw: float
    charged_kwh: float


@dataclass(frozen=True, eq=False)
class Energy:
    """The day's energy. Refilling the batteries overnight is not part of it.

    Attributes:
        arriving_kwh, leaving_kwh: The battery at each of the itinerary's visits, and NaN where there is none.
        peak_kw: The most power at once, over all sites. A full battery draws none.
    """

    arriving_kwh: Floats
    leaving_kwh: Floats
    used_kwh: float
    sites: tuple[Charging, ...]
    peak_kw: float


def energy_of(itinerary: Itinerary) -> Energy | None:
    """The energy of a plan, or None if none of its vehicles has a battery."""
    plan, visits = itinerary.plan, itinerary.visits
    kinds = [plan.types[vehicle.type] for vehicle in plan.vehicles]
    if not any(kind.battery_kwh for kind in kinds):
        return None
    arriving_kwh, leaving_kwh = np.full((2, len(visits.place)), np.nan)
    legs_m, is_charge, starts = visits.leg_m.tolist(), visits.is_charge.tolist(), visits.starts.tolist()
    plugged: dict[str, list[_Draw]] = {}
    drawing: dict[str, list[_Draw]] = {}
    used_kwh = 0.0
    for kind, start, end in zip(kinds, starts, starts[1:], strict=False):
        left_kwh = full_kwh = kind.battery_kwh or 0
        for at in range(start, end if full_kwh else start):
            drive_kwh = (kind.kwh_per_km or 0) * legs_m[at] / 1000
            used_kwh += drive_kwh
            arriving_kwh[at] = left_kwh = left_kwh - drive_kwh
            if is_charge[at] and kind.charge_kw:
                site, time_s = plan.community.places[int(visits.place[at])].name, int(visits.time_s[at])
                drawing_s = min(int(visits.stand_s[at]), (full_kwh - left_kwh) / kind.charge_kw * 3600)
                plugged.setdefault(site, []).append((time_s, time_s + int(visits.stand_s[at]), 1))
                drawing.setdefault(site, []).append((time_s, time_s + drawing_s, kind.charge_kw))
                left_kwh += kind.charge_kw * drawing_s / 3600
            leaving_kwh[at] = left_kwh
    sites = tuple(
        Charging(
            site,
            len(draws),
            round(_peak(plugged[site])),
            _peak(draws),
            sum((end_s - start_s) * kw for start_s, end_s, kw in draws) / 3600,
        )
        for site, draws in sorted(drawing.items())
    )
    return Energy(
        arriving_kwh, leaving_kwh, used_kwh, sites, _peak([d for own in drawing.values() for d in own])
    )


def _peak(draws: list[_Draw]) -> float:
    """The most in use at once. What ends at an instant makes room for what begins then."""
    changes = [change for start_s, end_s, size in draws for change in ((start_s, size), (end_s, -size))]
    return round(max(accumulate(size for _, size in sorted(changes)), default=0), 6)
