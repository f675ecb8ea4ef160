"""The plans on disk. Each is one folder, which appears whole and goes whole."""

import re
import secrets
import shutil
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from commutepool.server.plan_folder import RECORD
from commutepool.server.record import PLAN_ID, PlanRecord
from commutepool.system.atomic_file import write_atomically
from commutepool.system.errors import InputError

_PRIVATE = 0o700


class NoSuchPlanError(LookupError):
    """The id names no plan."""


class PlanStore:
    """Reading takes no lock and touches no disk, so a status never waits for a write."""

    def __init__(self, data: Path) -> None:
        self._plans = data.absolute() / "plans"
        self._lock = threading.Lock()
        self._plans.mkdir(parents=True, exist_ok=True)
        # A folder that also holds the user's own files keeps its permissions.
        for folder in (self._plans, data) if list(data.iterdir()) == [data / "plans"] else (self._plans,):
            folder.chmod(_PRIVATE)
        self._claim = _claim(self._plans / "lock")
        self._records: dict[str, PlanRecord] = {}
        for folder in self._plans.iterdir():
            if re.fullmatch(rf"\.{PLAN_ID}", folder.name):
                shutil.rmtree(folder, ignore_errors=True)
            elif re.fullmatch(PLAN_ID, folder.name):
                self._records[folder.name] = _read(folder)
        self._drop_unused_caches()

    def close(self) -> None:
        """Let another server take the folder."""
        self._claim.close()

    def all(self) -> list[PlanRecord]:
        """The oldest first."""
        return sorted(self._records.copy().values(), key=lambda record: record.created)

    def get(self, plan_id: str) -> PlanRecord:
        """Raises NoSuchPlanError, as do all methods that take an id."""
        if (record := self._records.get(plan_id)) is None:
            raise NoSuchPlanError(plan_id)
        return record

    def folder(self, plan_id: str) -> Path:
        """Where all of a plan's files are."""
        return self._plans / self.get(plan_id).id

    @contextmanager
    def draft(self) -> Iterator[Path]:
        """An empty folder, which goes at the end of the block unless `add` took it."""
        folder = self._plans / f".{secrets.token_hex(8)}"
        folder.mkdir(_PRIVATE)
        try:
            yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)

    def add(self, draft: Path, **fields: Any) -> PlanRecord:
        """Make a queued plan of a draft folder."""
        record = PlanRecord(id=draft.name.removeprefix("."), created=datetime.now(UTC), **fields)
        write_atomically(draft / RECORD, record.model_dump_json().encode())
        draft.rename(self._plans / record.id)
        self._records[record.id] = record
        return record

    def update(self, plan_id: str, *, durably: bool = True, **fields: Any) -> PlanRecord:
        """Change a record. If the disk fails, the change still holds until the server ends."""
        with self._lock:
            record = self._records[plan_id] = self.get(plan_id).model_copy(update=fields)
            if durably:
                write_atomically(self._plans / plan_id / RECORD, record.model_dump_json().encode())
        return record

    def delete(self, plan_id: str) -> None:
        """Remove a plan with its uploads. If that is cut short, the next start finishes it."""
        with self._lock:
            folder = self.folder(plan_id).rename(self._plans / f".{plan_id}")
            del self._records[plan_id]
        shutil.rmtree(folder)
        self._drop_unused_caches()

    def cache_for(self, record: PlanRecord) -> Path | None:
        """An uploaded map is prepared once for all plans that have it, in a cache that goes with the last."""
        checksum = record.checksums.get("roads")
        return self._plans / f"map-{checksum[:24]}" if checksum else None

    def _drop_unused_caches(self) -> None:
        for cache in set(self._plans.glob(f"map-{'[0-9a-f]' * 24}")) - set(map(self.cache_for, self.all())):
            shutil.rmtree(cache, ignore_errors=True)


def _claim(path: Path) -> sqlite3.Connection:
    """SQLite's lock works on every system, and ends with the process however that ends."""
    connection = sqlite3.connect(path, timeout=2, isolation_level=None, check_same_thread=False)
    try:
        connection.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        connection.close()
        raise InputError(
            f"{path.parents[1]} is in use by another server ({error}). Stop that one, or give another --data."
        ) from error
    return connection


def _read(folder: Path) -> PlanRecord:
    try:
        return PlanRecord.model_validate_json((folder / RECORD).read_bytes()).model_copy(
            update={"id": folder.name}
        )
    except (OSError, ValueError):
        return PlanRecord(
            id=folder.name,
            name="A damaged plan",
            created=datetime.fromtimestamp(folder.stat().st_mtime, UTC),
            state="failed",
            error=f"The {RECORD} of this plan cannot be read. Restore it from a backup, or delete the plan.",
        )
