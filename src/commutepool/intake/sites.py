"""Where each row works."""

from difflib import get_close_matches
from functools import cache

from commutepool.intake.faults import quote
from commutepool.intake.geocoders.geocoder import Geocoder
from commutepool.intake.locate_rows import locate_rows
from commutepool.intake.looks import like_points
from commutepool.intake.points import Point, distance_km, read_points
from commutepool.intake.row_options import read_stop_times
from commutepool.intake.tables.table import Table
from commutepool.model.community import Site

_SAME_SITE_KM = 0.25


def read_sites(table: Table, geocoder: Geocoder | None, *, required: bool = True) -> dict[str, Site]:
    """A sites table, keyed by name in any letter case."""
    sites: dict[str, Site] = {}
    first_rows: dict[str, int] = {}
    names = table.values("site", str, if_empty="Name the site.")
    rows = zip(names, locate_rows(table, geocoder, required=required), read_stop_times(table), strict=True)
    for index, (name, point, stop_time_s) in enumerate(rows):
        if name is not None:
            site = sites.setdefault(name.casefold(), _site(name, point, stop_time_s))
            first_row = first_rows.setdefault(name.casefold(), table.numbers[index])
            if (point and site_point(site) not in (None, point)) or stop_time_s not in (
                None,
                site.stop_time_s,
            ):
                table.blame(
                    index, "site", f"{quote(name)} is also in row {first_row}", "Give each site its own name."
                )
    return sites


def assign_sites(
    table: Table, listed: dict[str, Site] | None, *, required: bool = True
) -> tuple[list[Site | None], tuple[Site, ...]]:
    """Each commuter's site, None after a fault, and all of the sites. `listed` is the sites table."""
    sites = dict(listed or {})
    in_names = not (listed or table.matching.has("work_lat", "work")) and like_points(table.texts("site"))
    points = read_points(table, "work_lat", "work_lon", "site" if in_names else "work")
    names = table.values("site", str)
    if listed and table.columns.keys().isdisjoint(("site", "work_lat", "work")) and len(listed) == 1:
        names = [next(iter(listed.values())).name for _ in names]
    by_point = {site_point(site): site.name for site in sites.values()}

    @cache
    def hint(key: str) -> str:
        # The search is slow, and a message spells out only the first few of a kind.
        close = get_close_matches(key, listed or {}, n=1) if hint.cache_info().currsize < 50 else []
        return f" (the nearest name is {quote(sites[close[0]].name)})" if close else ""

    for index, (name, point) in enumerate(zip(names, points, strict=True)):
        if name is None and point:
            name = names[index] = by_point.get(point, f"{point[0]},{point[1]}")
        if name is None:
            if not any(table.texts(field)[index] for field in ("site", "work_lat", "work_lon", "work")):
                column = "site" if "site" in table.columns else "work_lat"
                table.blame(index, column, "the cell is empty", "Say where this person works.")
            continue
        site = sites.get(key := name.casefold())
        known = site_point(site) if site and point else None
        if point and known and distance_km(point, known) > _SAME_SITE_KM:
            cause = f"the site {quote(name)} is at {known[0]},{known[1]} elsewhere"
            table.blame(index, "work_lat", cause, "Correct the coordinates, or give each place its own name.")
        elif (point and not known) or not (site or listed):
            sites[key] = _site(site.name if site else name, point, site.stop_time_s if site else None)

    # A site without coordinates is only of use with a matrix file, where none needs any.
    located = required and (listed or any(points))
    assigned = [sites.get(name.casefold()) if name else None for name in names]
    for index, (name, site) in enumerate(zip(names, assigned, strict=True)):
        if name and site is None:
            cause = f"{quote(name)} is not in the sites table{hint(name.casefold())}"
            table.blame(index, "site", cause, "Correct the name, or add the site.")
        elif site and site.lat is None and located and not listed and index not in table.faults:
            table.blame(
                index, "work_lat", f"no row says where {quote(site.name)} is", "Give its coordinates."
            )
    used = {site.name for index, site in enumerate(assigned) if site and index not in table.faults}
    return assigned, tuple(site for key, site in sites.items() if site.name in used or key in (listed or ()))


def _site(name: str, point: Point | None, stop_time_s: int | None) -> Site:
    lat, lon = point or (None, None)
    return Site(name, lat, lon, stop_time_s)


def site_point(site: Site) -> Point | None:
    """The site's coordinates, if it has any."""
    return None if site.lat is None or site.lon is None else (site.lat, site.lon)
