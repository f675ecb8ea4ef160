"""A plan's life: sent, watched, stopped and deleted.

Routes that only read a record are coroutines, so they answer even when every thread is at work.
"""

from typing import Any

import anyio
from fastapi import APIRouter, Request, Response

from commutepool.server.record import PlanRecord
from commutepool.server.request_options import options_schema
from commutepool.server.routes.shared import Served
from commutepool.server.uploads import FILES, read_form

router = APIRouter(prefix="/api", tags=["plans"])


def _form(**texts: str) -> dict[str, Any]:
    """FastAPI would write the uploads to disk before a route could refuse them, so it only describes them."""
    properties: dict[str, Any] = {name: {"type": "string", "format": "binary"} for name in FILES}
    properties["options"] = options_schema()
    properties |= {name: {"type": "string", "description": text} for name, text in texts.items()}
    schema = {"type": "object", "required": ["commuters"], "properties": properties}
    return {"requestBody": {"required": True, "content": {"multipart/form-data": {"schema": schema}}}}


_TEXTS = {"name": "What the plan is called.", "copy_of": "The id of the plan to compare it with."}


@router.post("/plans", status_code=202, openapi_extra=_form(**_TEXTS))
async def create_plan(request: Request, response: Response, service: Served) -> PlanRecord:
    """Check the files and the options, and queue the plan."""
    record = await service.submit(await read_form(request, ("options", *_TEXTS)))
    response.headers["Location"] = f"/api/plans/{record.id}"
    return record


@router.post("/inspect", openapi_extra=_form())
async def inspect_roster(request: Request, service: Served) -> Response:
    """Show how a roster is understood: its columns, homes and faults. Nothing is kept."""
    form = await read_form(request, ["options"])
    view = await service.inspect(form, lambda: anyio.from_thread.run(request.is_disconnected))
    return Response(view, media_type="application/json")


@router.get("/plans", response_model_exclude={"__all__": {"progress", "files"}})
async def list_plans(service: Served) -> list[PlanRecord]:
    """All plans, the oldest first, without their progress and their lists of files."""
    return service.store.all()


@router.get("/plans/{id}")
async def get_plan(id: str, service: Served) -> PlanRecord:
    """A plan's state, its progress and, once it is done, its summary."""
    return service.store.get(id)


@router.post("/plans/{id}/stop")
def stop_plan(id: str, service: Served) -> PlanRecord:
    """End the search and keep its best plan. A plan that has not begun fails, and a finished one stays."""
    return service.queue.stop(id)


@router.delete("/plans/{id}", status_code=204)
def delete_plan(id: str, service: Served) -> None:
    """End the plan's run, and remove it with its uploads."""
    service.queue.delete(id)
