"""What the server knows of a plan. It is both the stored record and the API's answer."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

State = Literal["queued", "running", "done", "failed"]
PLAN_ID = r"[0-9a-f]{16}"


class Moment(BaseModel):
    """The best fleet and its proved bound, some seconds into a day's search."""

    time_s: float
    vehicles: int | None = None
    distance_m: int | None = None
    vehicles_bound: int | None = None


class RunProgress(BaseModel):
    """How far a run has come."""

    step: str = "Starting"
    day: str | None = None
    step_s: float = 0
    step_limit_s: float | None = None
    notes: list[str] = []
    history: list[Moment] = Field(
        default=[], description="Each change of the fleet or its bound. The last is now."
    )


class Figure(BaseModel):
    """One measure by which plans are compared."""

    name: str
    value: float | None
    unit: str = ""
    better: Literal["less", "more"] | None = None


class Outcome(BaseModel):
    """A finished plan. With several days, the figures are those of the day with the largest fleet."""

    summary: dict[str, Any] | None = Field(default=None, description="As in plan.json.")
    sentences: list[str] = Field(default=[], description="What the command prints.")
    figures: list[Figure] = []
    days: dict[str, dict[str, Any]] = Field(
        default={}, description="Each day's summary, if there are several."
    )
    files: list[str] = Field(default=[], description="The names that /files/{name} takes.")
    interrupted: bool = False


class PlanRecord(Outcome):
    """A plan, from its request to its result."""

    id: str
    name: str
    created: datetime
    state: State = "queued"
    error: str | None = None
    options: dict[str, Any] = {}
    uploads: dict[str, str] = Field(default={}, description="The name of each uploaded file.")
    checksums: dict[str, str] = Field(default={}, description="The SHA-256 of each uploaded file.")
    copy_of: str | None = None
    stopping: bool = False
    progress: RunProgress | None = Field(default=None, description="Null until the run has begun.")
