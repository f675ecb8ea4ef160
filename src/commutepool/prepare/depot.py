"""Finds the sites where vehicles start and charge."""

from collections import Counter
from dataclasses import replace

import numpy as np

from commutepool.model.community import Community, Site
from commutepool.model.geometry import in_space_m
from commutepool.model.rules import Rules
from commutepool.model.vehicle_type import type_error
from commutepool.system.errors import InputError

MAX_DEPOT_M = 300_000


def place_depot(community: Community, depot: str, rules: Rules | None = None) -> tuple[Community, int]:
    """The community with only the sites that are in use, and the depot's position among them.

    A depot at LAT,LON becomes a site of that name. For `local` this gives the central depot, which each
    neighborhood then replaces with its own. The depots and chargers of `rules` are in use too.
    """
    visits = Counter(row.site for row in community.commuters)
    sites = {site.name: site for site in community.sites}

    def find(name: str, option: str, others: str) -> str:
        known = name if name in sites else next((n for n in sites if n.casefold() == name.casefold()), name)
        if known not in sites:
            sites[known] = _site_at(name, community, option, others)
        return known

    if depot in ("central", "local"):
        central = max(sites, key=lambda name: visits[name])
    else:
        central = find(depot, "depot", "central, local, LAT,LON or ")
    rules = rules or Rules()
    named = {central, *(find(name, "chargers", "") for name in rules.chargers)}
    for kind in rules.vehicles:
        try:
            named.add(find(kind.depot or central, "depot", ""))
        except InputError as error:
            raise type_error((kind, "depot", f"it {error.faults[0].cause}", error.faults[0].remedy)) from None
    used = replace(community, sites=tuple(s for s in sites.values() if s.name in visits or s.name in named))
    return used, used.site_index[central]


def bases(rules: Rules) -> dict[str, str]:
    """Each site that the rules name as a depot or a charger, and where the user named it."""
    depots = {kind.depot: f"{kind.locate()}, column depot" for kind in rules.vehicles[::-1] if kind.depot}
    return dict.fromkeys(rules.chargers, "--chargers") | depots


def site_named(community: Community, name: str) -> int:
    """The position of a site that `place_depot` has found, under its name in any letter case."""
    folded = (at for at, site in enumerate(community.sites) if site.name.casefold() == name.casefold())
    return community.site_index[name] if name in community.site_index else next(folded)


def _site_at(name: str, community: Community, option: str, others: str) -> Site:
    homes_lack_points = any(row.home_lat is None for row in community.commuters)
    if homes_lack_points or all(site.lat is None for site in community.sites):
        return Site(name)  # Only a matrix file knows this community's places, so it may know this one too.
    try:
        lat, lon = map(float, name.split(","))
    except ValueError:
        known = ", ".join(site.name for site in community.sites[:20])
        raise InputError.of_option(
            option, f"is {name!r}", f"Give {others}one of the sites: {known}."
        ) from None
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise InputError.of_option(
            option, f"is {name!r}", "Give a latitude from -90 to 90, then a longitude from -180 to 180."
        )
    homes = np.array([(row.home_lat, row.home_lon) for row in community.commuters], dtype=np.float64)
    apart_m = np.linalg.norm(in_space_m(homes) - in_space_m(np.array([[lat, lon]])), axis=1).min()
    if apart_m > MAX_DEPOT_M:
        raise InputError.of_option(
            option,
            f"is {name}, which is more than {MAX_DEPOT_M // 1000} km from every home",
            "Give the latitude first, and check both signs.",
        )
    return Site(name, lat, lon)
