"""Finds the depot that --depot names."""

from collections import Counter
from dataclasses import replace

import numpy as np

from commutepool.model.community import Community, Site
from commutepool.model.geometry import in_space_m
from commutepool.system.errors import InputError

MAX_DEPOT_M = 300_000


def place_depot(community: Community, depot: str) -> tuple[Community, int]:
    """The community with only the sites that are in use, and the depot's position among them.

    A depot at LAT,LON becomes a site of that name. For `local` this gives the central depot, which each
    neighborhood then replaces with its own.
    """
    visits = Counter(row.site for row in community.commuters)
    sites = {site.name: site for site in community.sites}
    if depot in ("central", "local"):
        name = max(sites, key=lambda name: visits[name])
    else:
        name = (
            depot if depot in sites else next((n for n in sites if n.casefold() == depot.casefold()), depot)
        )
        if name not in sites:
            sites[name] = _site_at(depot, community)
    used = replace(
        community, sites=tuple(site for site in sites.values() if site.name in visits or site.name == name)
    )
    return used, used.site_index[name]


def _site_at(depot: str, community: Community) -> Site:
    homes_lack_points = any(row.home_lat is None for row in community.commuters)
    if homes_lack_points or all(site.lat is None for site in community.sites):
        return Site(depot)  # Only a matrix file knows this community's places, so it may know this one too.
    try:
        lat, lon = map(float, depot.split(","))
    except ValueError:
        known = ", ".join(site.name for site in community.sites[:20])
        raise InputError(
            f"--depot is {depot!r}. Give central, local, LAT,LON or one of the sites: {known}."
        ) from None
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise InputError(
            f"--depot is {depot!r}. Give a latitude from -90 to 90, then a longitude from -180 to 180."
        )
    homes = np.array([(row.home_lat, row.home_lon) for row in community.commuters], dtype=np.float64)
    apart_m = np.linalg.norm(in_space_m(homes) - in_space_m(np.array([[lat, lon]])), axis=1).min()
    if apart_m > MAX_DEPOT_M:
        raise InputError(
            f"--depot {depot} is more than {MAX_DEPOT_M // 1000} km from every home. "
            "Give the latitude first, and check both signs."
        )
    return Site(depot, lat, lon)
