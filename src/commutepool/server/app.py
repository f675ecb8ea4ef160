"""Puts the routes, the guard and the errors together."""

from typing import Any

from fastapi import FastAPI, Request
from fastapi.responses import JSONResponse
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp

from commutepool import __version__
from commutepool.server.access import Access
from commutepool.server.guard import Guard
from commutepool.server.plan_store import NoSuchPlanError
from commutepool.server.routes import files, page, plans
from commutepool.server.service import Service
from commutepool.system.errors import CommutepoolError, InputError, ServiceError

_REFUSALS: dict[int | str, dict[str, Any]] = {
    status: {
        "description": description,
        "content": {"application/json": {"schema": {"properties": {"detail": {"type": "string"}}}}},
    }
    for status, description in (
        (401, "The token is missing or wrong."),
        (403, "The Host or the Origin is foreign."),
        (404, "There is no such plan or file."),
        (413, "The body or one of its parts is past its limit."),
        (422, "A file or an option cannot be used. The message is the command's."),
    )
}


def make_app(service: Service, access: Access) -> ASGIApp:
    """The whole app, behind its guard."""
    app = FastAPI(
        title="commutepool",
        version=__version__,
        responses=_REFUSALS,
        redirect_slashes=False,
        # FastAPI's own pages load scripts from the internet, and its telemetry would pass errors on.
        docs_url=None,
        redoc_url=None,
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
    )
    app.state.service, app.state.access = service, access
    for module in (plans, files, page):
        app.include_router(module.router)
    for kind in (CommutepoolError, NoSuchPlanError, OSError, ClientDisconnect):
        app.add_exception_handler(kind, _explain)
    description = app.openapi()
    description["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    description["security"] = [{"token": []}]
    return Guard(app, access, service.config.hosts, round(service.config.max_upload_mb * 1e6))


async def _explain(_: Request, error: Exception) -> JSONResponse:
    match error:
        case CommutepoolError():
            status = 422 if isinstance(error, InputError) else 502 if isinstance(error, ServiceError) else 500
            detail = error.message
        case NoSuchPlanError():
            status, detail = 404, "There is no such plan. It may have been deleted."
        case OSError():
            status, detail = 500, f"{error.strerror or error}. Check the server's disk and its data folder."
        case _:
            status, detail = 400, "The request ended before its body did."
    return JSONResponse({"detail": detail}, status)
