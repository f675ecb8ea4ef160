"""Reads a multipart form. It stays in memory until it is accepted, so a refused one leaves no trace."""

import hashlib
import os
import re
import shutil
import sys
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import Request

from commutepool.intake.faults import quote
from commutepool.server.plan_folder import upload_path
from commutepool.system.errors import InputError

TABLES = ("commuters", "sites", "shifts", "vehicles", "traffic")
FILES = (*TABLES, "matrix", "stops", "roads")
"""The last three may take up the whole request."""
MAX_TABLE_BYTES = 50_000_000
MAX_TEXT_BYTES = 100_000
_LONGEST_NAME_BYTES = 200
_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*]|[. ]$|^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))', re.IGNORECASE)


class _InMemoryParser(MultiPartParser):
    spool_max_size = sys.maxsize


@dataclass
class Form:
    """The files and the texts of a request, by field."""

    files: dict[str, UploadFile] = field(default_factory=dict)
    file_names: dict[str, str] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)

    def write_files(self, folder: Path) -> dict[str, str]:
        """Write the files into a plan's folder, and give the checksum of each."""
        checksums = {}
        for name, upload in self.files.items():
            path = upload_path(folder, name, self.file_names[name])
            path.parent.mkdir(parents=True)
            with path.open("x+b") as file:
                shutil.copyfileobj(upload.file, file)
                file.seek(0)
                checksums[name] = hashlib.file_digest(file, "sha256").hexdigest()
                os.fsync(file.fileno())
        return checksums


async def read_form(request: Request, texts: Collection[str]) -> Form:
    """The request's files, of which `commuters` must be one, and the text fields of these names."""
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        async for _ in request.stream():  # An oversized body is refused as that, whatever its type.
            pass
        raise InputError("The request has no files. Send multipart/form-data with the file commuters.")
    parser = _InMemoryParser(
        request.headers, request.stream(), max_files=20, max_fields=20, max_part_size=sys.maxsize
    )
    try:
        parts = (await parser.parse()).multi_items()
    except MultiPartException as error:
        raise InputError(f"The form cannot be read: {error.message} Send multipart/form-data.") from error

    form = Form()
    for name, part in parts:
        if name in form.files or name in form.texts:
            raise InputError(f"The form has {name} twice. Send it once.")
        if name in texts:
            is_text = isinstance(part, str)
            content = part.encode(errors="replace") if isinstance(part, str) else await part.read()
            _require_at_most(name, len(content), MAX_TEXT_BYTES)
            form.texts[name] = content.decode("utf-8" if is_text else "utf-8-sig", errors="replace")
        elif name not in FILES:
            raise InputError(f"The form has a field {quote(name)}. Use: {', '.join((*FILES, *texts))}.")
        elif isinstance(part, str):
            raise InputError(f"{name} is text. Upload the file itself, as a request can name no path or URL.")
        elif part.filename or part.size:  # A browser sends an empty part where no file was chosen.
            if name in TABLES:
                _require_at_most(name, part.size or 0, MAX_TABLE_BYTES)
            form.files[name], form.file_names[name] = part, _file_name(name, part)
    if "commuters" not in form.files:
        raise InputError("The form has no file commuters. Add the table of commuters.")
    return form


def _require_at_most(name: str, size_bytes: int, limit_bytes: int) -> None:
    if size_bytes > limit_bytes:
        raise HTTPException(413, f"{name} is larger than the limit of {limit_bytes / 1e6:g} MB. Send less.")


def _file_name(field_name: str, upload: UploadFile) -> str:
    name = upload.filename or field_name
    # The parser drops the folders of a Windows path by itself.
    has_backslash = re.search(r'\\(?!")', upload.headers.get("content-disposition", ""))
    if has_backslash or re.search(r"[/\\\x00-\x1f\x7f]", name) or not name.strip(". "):
        raise InputError(f"The name of the file {field_name} has a path in it. Give its plain name.")
    if len(name.encode(errors="replace")) > _LONGEST_NAME_BYTES:
        raise InputError(f"The name of the file {field_name} is too long. Rename it.")
    return _NOT_ON_WINDOWS.sub("_", name)
