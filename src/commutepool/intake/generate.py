"""A synthetic town, for demos, tests and benchmarks. Nobody in it is real."""

import os
import re
from pathlib import Path

import numpy as np

from commutepool.intake.limits import MAX_ROWS
from commutepool.model.arrays import Floats
from commutepool.model.community import Community, Commuter, Site
from commutepool.model.rules import require_number
from commutepool.system.errors import InputError
from commutepool.system.spreadsheet_csv import write_csv

_DOWNTOWN = (42.28, -83.74)
_KM_PER_DEGREE = 111.2
_CITY_KM = 5
_REGION_KM = 20
_HEADER = ("id", "home_lat", "home_lon", "site", "arrive", "depart", "zone")
_SITES = (
    "Hospital", "Main Street", "Library", "Engineering", "Clinic", "Market", "Science", "Station",
    "City Hall", "Riverside", "Museum", "Law School", "Theater", "Arena", "Observatory",
)  # fmt: skip


def generate_community(commuters: int, seed: int) -> Community:
    """A town with 15 sites downtown, a quarter of its homes in the city, and two rush hours."""
    require_number("--commuters", commuters, 1, MAX_ROWS, whole=True)
    require_number("--seed", seed, 0, 2**64, whole=True)
    count, random = int(commuters), np.random.default_rng(int(seed))
    sites = _degrees(_ring(random, len(_SITES), 0.1, 1.4))
    size = 1 / np.arange(2, len(_SITES) + 2)
    inside = random.permutation(count) < round(count / 4)
    homes = np.where(
        inside[:, None],
        _settle(random, count, 0.5, _CITY_KM - 0.05, towns=25, spread_km=0.35),
        _settle(random, count, _CITY_KM + 0.05, _REGION_KM, towns=14, spread_km=0.9),
    )
    rows = zip(
        _degrees(homes),
        random.choice(len(_SITES), count, p=size / size.sum()).tolist(),
        *_shifts_s(random, count),
        np.where(inside, "inside", "outside").tolist(),
        strict=True,
    )
    digits = max(4, len(str(count)))
    return Community(
        commuters=tuple(
            Commuter(f"c{n:0{digits}}", lat, lon, _SITES[site], arrive_s, depart_s, zone=zone, row=n + 1)
            for n, ((lat, lon), site, arrive_s, depart_s, zone) in enumerate(rows, 1)
        ),
        sites=tuple(Site(name, lat, lon) for name, (lat, lon) in zip(_SITES, sites, strict=True)),
        source="the synthetic town",
    )


def write_community(community: Community, folder: str | os.PathLike[str]) -> None:
    """Write a generated community as commuters.csv and sites.csv."""
    folder = Path(folder)
    rows = (
        (c.id, c.home_lat, c.home_lon, c.site, _clock(c.arrive_s), _clock(c.depart_s), c.zone)
        for c in community.commuters
    )
    try:
        for name in ("commuters.csv", "sites.csv"):
            _require_replaceable(folder / name)
        folder.mkdir(parents=True, exist_ok=True)
        write_csv(
            folder / "sites.csv", ("site", "lat", "lon"), ((s.name, s.lat, s.lon) for s in community.sites)
        )
        write_csv(folder / "commuters.csv", _HEADER, rows)
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}. Give another --out.") from error


def _require_replaceable(path: Path) -> None:
    """These are also the likeliest names of a planner's real tables."""
    if not path.is_file():
        return
    site, number = f"({'|'.join(_SITES)})", r"-?[\d.]+"
    ours = re.compile(
        f"{','.join(_HEADER)}|site,lat,lon|{site},{number},{number}"
        rf"|c\d{{4,}},{number},{number},{site},[\d:]+,[\d:]+,(in|out)side"
    )
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        if not all(ours.fullmatch(line.strip()) for line in file):
            raise InputError(f"{path} is not a generated table, and would be lost. Give another --out.")


def _ring(random: np.random.Generator, count: int, near_km: float, far_km: float) -> Floats:
    """Kilometers north and east of downtown. An even spread of radii makes the outskirts sparser."""
    angle = random.uniform(0, 2 * np.pi, count)
    radius = random.uniform(near_km, far_km, count)
    return np.column_stack([radius * np.sin(angle), radius * np.cos(angle)])


def _settle(
    random: np.random.Generator, count: int, near_km: float, far_km: float, *, towns: int, spread_km: float
) -> Floats:
    """Homes in a ring: about two in three around centers of unequal size, and the rest scattered."""
    centers = _ring(random, towns, near_km + spread_km, far_km - 2 * spread_km)
    size = random.lognormal(0, 0.7, towns)
    clustered = random.normal(centers[random.choice(towns, count, p=size / size.sum())], spread_km)
    radius = np.hypot(*clustered.T)
    keep = (random.random(count) < 0.7) & (near_km < radius) & (radius < far_km)
    return np.where(keep[:, None], clustered, _ring(random, count, near_km, far_km))


def _shifts_s(random: np.random.Generator, count: int) -> tuple[list[int], list[int]]:
    """Most people come in the morning peak and stay a full day; some come later or work half a day."""
    arrive_h = np.where(
        random.random(count) < 0.82, random.normal(7.7, 0.85, count), random.normal(10.5, 2, count)
    ).clip(4.5, 16)
    stay_h = np.where(
        random.random(count) < 0.88, random.normal(9.2, 0.9, count), random.normal(5, 1.2, count)
    )
    room_h = 23.9 - arrive_h
    depart_h = arrive_h + np.where(stay_h < room_h, stay_h.clip(2), room_h * random.uniform(0.6, 1, count))
    arrive_s, depart_s = (np.rint(np.array([arrive_h, depart_h]) * 60).astype(int) * 60).tolist()
    return arrive_s, depart_s


def _degrees(offsets_km: Floats) -> list[list[float]]:
    km_per_degree = _KM_PER_DEGREE * np.array([1, np.cos(np.radians(_DOWNTOWN[0]))])
    points: list[list[float]] = (_DOWNTOWN + offsets_km / km_per_degree).round(6).tolist()
    return points


def _clock(time_s: int | None) -> str | None:
    return None if time_s is None else f"{time_s // 3600:02}:{time_s // 60 % 60:02}"
