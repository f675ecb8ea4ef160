"""A plan's files. A name is looked up in the plan's record, and never made into a path by itself."""

import io
import zipfile
from pathlib import Path

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import FileResponse

from commutepool.intake.faults import quote
from commutepool.server.content_policy import sandboxed, script_hashes
from commutepool.server.plan_folder import MOVED, RESULT, upload_path
from commutepool.server.routes.shared import Served
from commutepool.server.service import Service

router = APIRouter(prefix="/api/plans/{id}", tags=["files"])

_BYTES = "application/octet-stream"
_MEDIA_TYPES = {
    ".csv": "text/csv",
    ".geojson": "application/geo+json",
    ".ics": "text/calendar",
    ".json": "application/json",
    ".txt": "text/plain",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def _finished(service: Service, plan_id: str) -> Path:
    if (state := service.store.get(plan_id).state) != "done":
        raise HTTPException(404, f"The plan has no result, as its state is {state}.")
    return service.store.folder(plan_id)


def _existing(path: Path) -> Path:
    if not path.is_file():
        raise HTTPException(404, f"{path.name} has been removed from the server's data folder.")
    return path


@router.get("/files/{name:path}", response_class=FileResponse)
def get_file(id: str, name: str, service: Served) -> Response:
    """A file of the result. With several days, a day's files are in its folder, as in Monday/riders.csv."""
    result = _finished(service, id) / RESULT
    if name not in service.store.get(id).files:
        raise HTTPException(
            404, f"The result has no file {quote(name)}. The plan's files lists those it has."
        )
    path = _existing(result / name)
    if path.suffix == ".html":
        page = path.read_bytes()
        return Response(page, 200, {"Content-Security-Policy": sandboxed(script_hashes(page))}, "text/html")
    return FileResponse(path, media_type=_MEDIA_TYPES.get(path.suffix, _BYTES), filename=path.name)


@router.get("/archive", response_class=FileResponse)
def get_archive(id: str, service: Served) -> Response:
    """All files of the result as a zip. Unpacked, it is a folder that `check` and `report` take."""
    result, content = _finished(service, id) / RESULT, io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in service.store.get(id).files:
            archive.write(_existing(result / name), name)
    return Response(content.getvalue(), media_type="application/zip")


@router.get("/moved")
def get_moved(id: str, service: Served) -> Response:
    """How many pickups differ from those of `start_from`, and the 1,000 that moved most."""
    return FileResponse(_existing(_finished(service, id) / MOVED), media_type="application/json")


@router.get("/uploads/{field}", response_class=FileResponse)
def get_upload(id: str, field: str, service: Served) -> Response:
    """A file as it was uploaded."""
    if (name := service.store.get(id).uploads.get(field)) is None:
        raise HTTPException(404, f"No file {quote(field)} was uploaded for this plan.")
    path = _existing(upload_path(service.store.folder(id), field, name))
    return FileResponse(path, media_type=_BYTES, filename=name)
