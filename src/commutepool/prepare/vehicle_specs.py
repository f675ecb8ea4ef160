"""Turns the vehicle table and the riders' needs into the solvers' numbers."""

import math

from commutepool.model.community import Community
from commutepool.model.rules import Rules
from commutepool.model.vehicle_spec import VehicleSpec
from commutepool.model.vehicle_type import VehicleType
from commutepool.prepare.depot import site_named
from commutepool.system.errors import InputError

MOST_NEEDS = 31
MOST_RANGE_M = 2**30


def need_bits(community: Community, rules: Rules) -> dict[str, int]:
    """A bit for each need that some rider has. Without a vehicle table, every vehicle meets them all."""
    needs = sorted({need.casefold() for row in community.commuters for need in row.needs if rules.vehicles})
    if len(needs) > MOST_NEEDS:
        raise InputError(
            f"{community.source}, column needs: there are {len(needs)} different needs. Use at most "
            f"{MOST_NEEDS}, by joining those that the same vehicles meet."
        )
    return {need: 1 << at for at, need in enumerate(needs)}


def mask(words: tuple[str, ...], bits: dict[str, int]) -> int:
    """The bits of these needs or features."""
    return sum({bits.get(word.casefold(), 0) for word in words})


def vehicle_specs(community: Community, rules: Rules, bits: dict[str, int]) -> tuple[VehicleSpec, ...]:
    """One for each of the rules' types, in their order."""
    chargers = tuple(sorted({site_named(community, name) for name in rules.chargers})) or None
    return tuple(
        VehicleSpec(
            seats=min(kind.seats, rules.most_seats),  # One with a count of 0 may be larger than any in use.
            count=kind.count,
            depot=None if kind.depot is None else site_named(community, kind.depot),
            cost_per_day=kind.cost_per_day or 0,
            cost_per_km=kind.cost_per_km or 0,
            from_s=kind.from_s,
            to_s=kind.to_s,
            max_s=kind.max_s,
            features=mask(kind.features, bits),
            range_m=math.floor(kind.range_m + 1e-6) if kind.range_m < MOST_RANGE_M else None,
            charge_m_per_s=_charge_m_per_s(kind),
            chargers=chargers if _charge_m_per_s(kind) else None,
        )
        for kind in rules.vehicles
    )


def _charge_m_per_s(kind: VehicleType) -> float:
    if not (kind.battery_kwh and kind.kwh_per_km and kind.charge_kw):
        return 0
    return kind.charge_kw / 3600 / kind.kwh_per_km * 1000
