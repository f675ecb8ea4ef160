"""Lets a piece of a study profit from the others, so that looser rules never seem to need more vehicles."""

import math
from collections.abc import Mapping
from dataclasses import astuple, replace

import numpy as np

from commutepool.check.check_plan import broken_rules
from commutepool.model.legs import DenseLegs
from commutepool.model.plan import Plan, Summary
from commutepool.study.pieces import ALL, Piece
from commutepool.study.replay import breaks_promise


def best_start(piece: Piece, plans: Mapping[Piece, Plan]) -> Plan | None:
    """The best plan so far whose routes keep this piece's rules. Only its vehicles are of use."""
    starts = [_best_valid(piece, piece.zone, plans)]
    if piece.joins and piece.zone == ALL:
        zones = dict.fromkeys(other.zone for other in plans if other.day == piece.day and other.zone != ALL)
        parts = [part for zone in zones if (part := _best_valid(piece, zone, plans))]
        if parts and len(parts) == len(zones):
            vehicles = tuple(vehicle for part in parts for vehicle in part.vehicles)
            summary = Summary(*map(sum, zip(*(astuple(part.summary)[:4] for part in parts), strict=True)))
            summary = replace(summary, cost=sum(part.summary.cost or 0 for part in parts))
            starts.append(replace(parts[0], vehicles=vehicles, summary=summary))
    return min(filter(None, starts), key=lambda plan: _rank(piece, plan), default=None)


def best_of_all(piece: Piece, plans: Mapping[Piece, Plan]) -> Plan:
    """The piece's own plan, unless another's routes are better here too and keep its rules."""
    best = own = plans[piece]
    for other, plan in plans.items():
        if other != piece and other.zone == piece.zone and _fits(other, piece):
            same_depots = other.settings.depot == piece.settings.depot
            if same_depots and _rank(piece, plan) >= _rank(piece, best):
                continue
            moved = _with_routes_of(own, plan)
            if moved and _rank(piece, moved) < _rank(piece, best) and _keeps_rules(moved):
                best = moved
    return best


def _rank(piece: Piece, plan: Plan) -> tuple[float, ...]:
    figures = plan.summary.vehicles, plan.summary.distance_m
    if piece.settings.objective == "cost":
        return -plan.summary.commuters, math.inf if plan.summary.cost is None else plan.summary.cost, *figures
    return -plan.summary.commuters, *(figures if piece.settings.objective == "fleet" else figures[::-1])


def _fits(other: Piece, piece: Piece) -> bool:
    """Whether the other's routes have a shape that this piece allows. The checker judges their rules."""
    if (other.rules.on_time or 0) < (piece.rules.on_time or 0):
        return False
    shapes = other.settings.shape, piece.settings.shape
    is_legal = shapes[0] == shapes[1] or shapes == ("mini", "free")
    return other.day == piece.day and is_legal and piece.split in (other.split, None)


def _best_valid(piece: Piece, zone: str, plans: Mapping[Piece, Plan]) -> Plan | None:
    rivals = [plan for other, plan in plans.items() if other.zone == zone and _fits(other, piece)]
    rivals.sort(key=lambda plan: _rank(piece, plan))
    return next((plan for plan in rivals if _keeps_rules(replace(plan, rules=piece.rules))), None)


def _keeps_rules(plan: Plan) -> bool:
    return not broken_rules(plan) and not breaks_promise(plan)


def _has_places_of(own: Plan, other: Plan) -> bool:
    """Whether `own`, which was offered other meeting points, has every leg and stop that the other uses."""
    met = ((stop.commuter, stop.stop) for vehicle in other.vehicles for stop in vehicle.stops if stop.stop)
    return (
        isinstance(own.legs, DenseLegs)
        and own.community.sites == other.community.sites
        and all(name in own.community.walks.get(rider, ()) for rider, name in met)
    )


def _with_routes_of(own: Plan, other: Plan) -> Plan | None:
    """`own` with the other's stops, driven from its own depots. Its bounds hold for any better plan too."""
    same_places = other.community.places == own.community.places
    if other.unserved != own.unserved or not (same_places or _has_places_of(own, other)):
        return None
    moved = replace(own, legs=other.legs) if same_places else own
    part_of = {name: at for at, part in enumerate(own.neighborhoods) for name in part.commuters}
    counts, distances_m, vehicles = [0] * len(own.neighborhoods), [0] * len(own.neighborhoods), []
    cost = 0.0
    for vehicle in other.vehicles:
        at, kind = part_of[vehicle.stops[0].commuter], own.types.get(vehicle.type)
        if kind is None:
            return None
        depot = None if kind.depot else own.neighborhoods[at].depot
        vehicles.append(replace(vehicle, depot=depot or vehicle.depot))
        if vehicle.charges and vehicles[-1] != vehicle:  # It may charge at the depot that it would leave.
            return None
        path = moved.path(vehicles[-1])
        length_m = int(moved.legs.between(path[:-1], path[1:])[1].sum(dtype=np.int64))
        counts[at] += 1
        distances_m[at] += length_m
        cost += kind.cost(length_m)
    # A neighborhood's distance bound may be for no more vehicles than it had, and so may their sum.
    grown = [count > part.vehicles for count, part in zip(counts, own.neighborhoods, strict=True)]
    bound_m = None if any(grown) else own.summary.distance_bound_m
    return replace(
        moved,
        vehicles=tuple(vehicles),
        summary=replace(
            own.summary,
            vehicles=len(vehicles),
            distance_m=sum(distances_m),
            distance_bound_m=bound_m,
            cost=None if own.summary.cost is None else round(cost, 2),
        ),
        neighborhoods=tuple(
            replace(
                part,
                vehicles=count,
                distance_m=length_m,
                distance_bound_m=None if more else part.distance_bound_m,
            )
            for part, count, length_m, more in zip(own.neighborhoods, counts, distances_m, grown, strict=True)
        ),
    )
