"""Opens a table of any format. A file's content tells its format, as extensions often lie."""

import io
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from zipfile import ZipFile

from commutepool.intake.limits import MAX_FILE_BYTES, Unpacked, require_within
from commutepool.intake.tables import records
from commutepool.intake.tables.decode import decode
from commutepool.intake.tables.delimited import read_delimited
from commutepool.intake.tables.sheet import Sheet
from commutepool.system.errors import InputError

_FORMATS = "Save it as CSV, TSV, .xlsx, .xls, .ods, JSON or Parquet."
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[{\[\]])')


def read_sheets(source: str, data: object, fit: Callable[[Sequence[object]], int]) -> list[Sheet]:
    """The sheets of a path, a DataFrame or a list of dicts. `fit` rates a row as the header."""
    if isinstance(data, str | os.PathLike):
        path = Path(data)
        try:
            return _parse(source, _content(source, path), path.suffix.lower(), fit)
        except (InputError, KeyboardInterrupt, SystemExit):
            raise
        # On a damaged file the libraries raise errors of every kind, and Rust's panic is no Exception.
        except BaseException as error:
            raise InputError(f"{source} is damaged or is not a table. {_FORMATS}") from error
    if any(hasattr(data, method) for method in ("itertuples", "iter_rows", "to_pylist")):
        return [records.read_frame(source, data)]
    if isinstance(data, Mapping):
        return [records.read_columns(source, data)]
    if isinstance(data, Iterable):
        return [records.read_records(source, data)]
    raise InputError(
        f"{source} is of type {type(data).__name__}. Give a path, a DataFrame or a list of dicts."
    )


def _content(source: str, path: Path) -> bytes:
    try:
        require_within(source, path.stat().st_size, MAX_FILE_BYTES, "bytes")
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)  # a pipe does not tell its size
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Give the path of a table file.") from error
    require_within(source, len(content), MAX_FILE_BYTES, "bytes")
    return content


def _parse(source: str, content: bytes, suffix: str, fit: Callable[[Sequence[object]], int]) -> list[Sheet]:
    if content.startswith(b"PK\x03\x04"):
        with ZipFile(io.BytesIO(content)) as archive:
            return _unpack(source, archive)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        from commutepool.intake.tables.xls import read_xls

        if "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError(f"{source} is protected by a password. Save a copy without one.")
        return read_xls(source, content)
    if content.startswith(b"PAR1"):
        from commutepool.intake.tables.parquet import read_parquet

        return [read_parquet(source, content)]
    if content.startswith((b"%PDF", b"\x1f\x8b", b"\x89PNG", b"\xff\xd8\xff")):
        raise InputError(f"{source} is a PDF, a picture or a compressed file, not a table. {_FORMATS}")

    text, notes = decode(source, content)
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError(f"{source} holds a web page or XML. Open it in a spreadsheet. {_FORMATS}")
    if _JSON.match(text):
        sheets = records.read_json(source, text)
    elif suffix == ".json" and text.strip():
        raise InputError(
            f"{source}, line 1: this is not JSON for a table. Remove what is before the first bracket."
        )
    else:
        sheets = [read_delimited(source, text, fit)]
    for sheet in sheets:
        sheet.notes += notes
    return sheets


def _unpack(source: str, archive: ZipFile) -> list[Sheet]:
    Unpacked(source).add(sum(part.file_size for part in archive.infolist()))
    if "content.xml" in archive.namelist():
        from commutepool.intake.tables.ods import read_ods

        return read_ods(source, archive)
    if "xl/workbook.xml" in archive.namelist():
        from commutepool.intake.tables.xlsx import read_xlsx

        return read_xlsx(source, archive)
    raise InputError(f"{source} is a zip archive, or a workbook of another kind. {_FORMATS}")
