"""The app's own files, and what it needs to start."""

from importlib.resources import files
from typing import Annotated, Any

from fastapi import APIRouter, Header, HTTPException, Query, Request, Response
from pydantic import StringConstraints

from commutepool.model.rules import PRESETS
from commutepool.server import example
from commutepool.server.content_policy import SCRIPT_HASH, sandboxed, script_hashes
from commutepool.server.request_options import DEFAULTS
from commutepool.server.routes.shared import Served

router = APIRouter(tags=["app"])

_PACKAGE = files("commutepool.server")
# Not by `mimetypes`, which on Windows may call a script plain text.
_MEDIA_TYPES = {"css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}


@router.get("/", include_in_schema=False)
def get_page() -> Response:
    """The app."""
    return Response((_PACKAGE / "index.html").read_bytes(), media_type="text/html")


@router.get("/static/{name}", include_in_schema=False)
def get_static(name: str) -> Response:
    """A script, a style sheet or the icon."""
    for file in (_PACKAGE / "static").iterdir():
        if file.name == name:
            return Response(file.read_bytes(), media_type=_MEDIA_TYPES.get(name.rpartition(".")[2]))
    raise HTTPException(404)


@router.get("/viewer", include_in_schema=False)
def get_viewer(
    script: Annotated[list[Annotated[str, StringConstraints(pattern=SCRIPT_HASH)]], Query()] = [],  # noqa: B006
) -> Response:
    """An empty sandbox for one of a result's pages, in which the scripts of these hashes may run."""
    page = (_PACKAGE / "viewer.html").read_bytes().replace(b"\r\n", b"\n")  # A browser hashes it so.
    return Response(
        page, 200, {"Content-Security-Policy": sandboxed([*script_hashes(page), *script])}, "text/html"
    )


@router.post("/sign-in", include_in_schema=False)
async def sign_in(request: Request, authorization: Annotated[str, Header()] = "") -> dict[str, str]:
    """Trade the ticket of the server's link for the token."""
    access = request.app.state.access
    if not access.redeem(authorization):
        raise HTTPException(401, "This link has been used. Enter the token.", {"WWW-Authenticate": "Bearer"})
    return {"token": access.token}


@router.get("/api/setup")
async def get_setup(service: Served) -> dict[str, Any]:
    """The server's sources of travel times and its upload limit, and the options' defaults and presets."""
    return {
        "travel": [{"name": name, "label": each.label} for name, each in service.config.travel.items()],
        "max_upload_mb": service.config.max_upload_mb,
        "defaults": DEFAULTS,
        "presets": PRESETS,
        "example": {"files": example.FILES, "options": example.OPTIONS},
    }


@router.get("/api/example/{field}")
def get_example(field: str) -> Response:
    """A file of the example, whose people are synthetic."""
    if field not in example.FILES:
        raise HTTPException(404, f"The example has these files: {', '.join(example.FILES)}.")
    return Response(example.contents(field), media_type="application/octet-stream")
