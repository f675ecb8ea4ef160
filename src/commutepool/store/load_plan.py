"""Reads a saved plan."""

import os
from dataclasses import fields
from pathlib import Path

from commutepool.model.community import Community
from commutepool.model.plan import Plan
from commutepool.store.legs_file import read_legs
from commutepool.store.plan_schema import NEWEST_FORMAT, STORED_PLAN
from commutepool.store.stored_json import read_stored
from commutepool.store.swap import recover
from commutepool.system.errors import InputError


def load_plan(folder: str | os.PathLike[str]) -> Plan:
    """The plan saved in `folder`, as it stands there: one edited by hand may break rules.

    Raises:
        InputError: The folder holds no plan, a damaged one, or one of a newer format.
    """
    path = _plan_file(Path(folder))
    document = read_stored(path, STORED_PLAN, NEWEST_FORMAT)
    del document["format"]
    people = {field.name: document.pop(field.name) for field in fields(Community) if field.name in document}
    community = Community(**people, **document.pop("table"))
    _require_consistent(community, path)
    legs, shapes, backdrop = read_legs(path.with_name("legs.npz"), community)
    return Plan(**document, community=community, legs=legs, shapes=shapes, backdrop=backdrop)


def _plan_file(folder: Path) -> Path:
    recover(folder.parent if folder.name == "plan.json" else folder)
    path = folder if folder.suffix == ".json" and os.path.isfile(folder) else folder / "plan.json"  # noqa: PTH113
    if os.path.lexists(path):
        return path
    if os.path.lexists(folder / "days.json"):
        raise InputError(f"{folder} holds a plan for each day. Name one day's folder; days.csv lists them.")
    raise InputError(f"{folder} holds no plan.json. Name a folder that `commutepool plan --out` wrote.")


def _require_consistent(community: Community, path: Path) -> None:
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
