"""Reads a saved plan."""

import os
from dataclasses import fields
from pathlib import Path

from commutepool.model.community import Community, Commuter, Site, Unserved
from commutepool.model.plan import (
    Bottleneck,
    Moved,
    Neighborhood,
    Plan,
    Stop,
    Summary,
    Travel,
    TripName,
    Vehicle,
)
from commutepool.model.rules import Rules
from commutepool.model.settings import Settings
from commutepool.store import plan_schema as stored
from commutepool.store.legs_file import read_legs
from commutepool.store.stored_json import read_stored
from commutepool.store.swap import recover
from commutepool.system.errors import InputError


def load_plan(folder: str | os.PathLike[str]) -> Plan:
    """The plan saved in `folder`, as it stands there: one edited by hand may break rules.

    Raises:
        InputError: The folder holds no plan, a damaged one, or one of a newer format.
    """
    path = _plan_file(Path(folder))
    document = read_stored(path, stored.STORED_PLAN)
    try:
        rules, settings = Rules(**document["rules"]), Settings(**document["settings"])
    except InputError as error:
        raise InputError(f"{path}, under rules or settings: {error}") from None
    community = _community(document, path)
    legs, shapes = read_legs(path.with_name("legs.npz"), community)
    figures = {field.name for field in fields(Summary)}
    return Plan(
        summary=Summary(**{key: value for key, value in document["summary"].items() if key in figures}),  # type: ignore[arg-type]
        vehicles=tuple(
            Vehicle(vehicle["id"], vehicle["depot"], tuple(Stop(**stop) for stop in vehicle["stops"]))
            for vehicle in document["vehicles"]
        ),
        unserved=tuple(Unserved(**trip) for trip in document["unserved"]),
        community=community,
        rules=rules,
        settings=settings,
        travel=Travel(**document["travel"]),
        legs=legs,
        bound_scope=document["bound_scope"],
        neighborhoods=tuple(map(_neighborhood, document["neighborhoods"])),
        moved=tuple(Moved(**trip) for trip in document["moved"]),
        shapes=shapes,
        interrupted=document["interrupted"],
    )


def _plan_file(folder: Path) -> Path:
    recover(folder.parent if folder.name == "plan.json" else folder)
    path = folder if folder.suffix == ".json" and os.path.isfile(folder) else folder / "plan.json"  # noqa: PTH113
    if os.path.lexists(path):
        return path
    if os.path.lexists(folder / "days.json"):
        raise InputError(f"{folder} holds a plan for each day. Name one day's folder; days.csv lists them.")
    raise InputError(f"{folder} holds no plan.json. Name a folder that `commutepool plan --out` wrote.")


def _community(document: stored.StoredPlan, path: Path) -> Community:
    table = document["table"]
    community = Community(
        commuters=tuple(Commuter(**row) for row in document["commuters"]),
        sites=tuple(Site(**site) for site in document["sites"]),
        skipped=tuple(Unserved(**trip) for trip in table["skipped"]),
        source=table["source"],
        notes=tuple(table["notes"]),
    )
    if len(community.site_index) < len(community.sites):
        raise InputError(f"{path} lists a site twice under sites. Remove one.")
    seen = set()
    for position, row in enumerate(community.commuters):
        where = f"{path}, commuters[{position}] (id {row.id})"
        if row.site not in community.site_index:
            raise InputError(f"{where}: the site {row.site!r} is not under sites. Name one that is.")
        if row.arrive_s is None and row.depart_s is None:
            raise InputError(f"{where}: arrive_s and depart_s are both null. Give one, or remove the line.")
        if (row.id, row.shift) in seen:
            raise InputError(f"{where}: this id and shift are listed twice. Remove one.")
        seen.add((row.id, row.shift))
    return community


def _neighborhood(record: stored.Neighborhood) -> Neighborhood:
    bottleneck = None
    if found := record["bottleneck"]:
        trips = tuple(TripName(**trip) for trip in found["trips"])
        bottleneck = Bottleneck(found["vehicles"], found["start_s"], found["end_s"], trips)
    return Neighborhood(
        depot=record["depot"],
        commuters=tuple(record["commuters"]),
        vehicles=record["vehicles"],
        distance_m=record["distance_m"],
        vehicles_bound=record["vehicles_bound"],
        distance_bound_m=record["distance_bound_m"],
        bottleneck=bottleneck,
        statistics=record["statistics"],
    )
