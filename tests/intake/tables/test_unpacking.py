"""Small files that would grow past the limit, which is lowered here to a megabyte."""

import json
import subprocess
import sys
import zipfile

import pytest

from commutepool.intake.read_community import read_community
from commutepool.intake.tables.parquet_sizes import measure
from tests.support import tables
from tests.support.tables import COMMUTERS, HEADER, ROWS, commuters_of, records, refusal

LONG = "x" * 20_000
PAST = "limit of 1,000,000 bytes"


@pytest.fixture(autouse=True)
def low_limit(monkeypatch):
    for module in ("limits", "tables.parquet"):
        monkeypatch.setattr(f"commutepool.intake.{module}.MAX_UNPACKED_BYTES", 1_000_000)


def repack(path, change, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, part in parts.items():
            archive.writestr(name, change(part))


@pytest.mark.parametrize("shape", ["text", "category", "record", "list", "delta"])
@pytest.mark.parametrize("statistics", [True, False])
def test_parquet_repeats_a_text(shape, statistics, tmp_path):
    pa, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    from arro3.io import write_parquet

    column = {
        "category": pa.array([LONG] * 100).dictionary_encode(),
        "record": [{"note": LONG}] * 100,
        "list": [[LONG] * 100],
    }.get(shape, [LONG] * 100)
    path, table, delta = tmp_path / "t.parquet", pa.table({"note": column}), shape == "delta"
    if statistics:
        encoding = "DELTA_BYTE_ARRAY" if delta else None
        parquet.write_table(table, path, use_dictionary=not delta, column_encoding=encoding)
    else:
        encoding = {"dictionary_enabled": False, "encoding": "delta_byte_array"} if delta else {}
        write_parquet(table, path, **encoding)
        # As an older writer leaves it, without the size of the decoded text.
        path.write_bytes(without_decoded_size(path.read_bytes()))
        assert measure(path.read_bytes()).least_bytes < 100_000
    assert path.stat().st_size < 100_000
    assert PAST in refusal(path)


def without_decoded_size(content):
    size = b"\x16\x80\x92\xf4\x01"  # field 1, an integer, 2,000,000
    assert size in content
    return content.replace(size, b"\x16\x80\x80\x80\x00")


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_workbook_repeats_a_merged_text(kind, tmp_path):
    rows = [[*HEADER, "note"], [*ROWS[0], LONG], *([ROWS[1]] * 100)]
    getattr(tables, f"write_{kind}")(tmp_path / "book", {"Staff": rows}, [(1, 101, 6)])
    assert PAST in refusal(tmp_path / "book")


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_a_workbook_shares_a_text(kind, tmp_path):
    getattr(tables, f"write_{kind}")(tmp_path / "book", {f"S{n}": [[LONG]] * 20 for n in range(5)})
    assert (tmp_path / "book").stat().st_size < 100_000
    assert PAST in refusal(tmp_path / "book")


def test_ods_repeats_a_row(tmp_path):
    tables.write_ods(tmp_path / "b.ods", {"Staff": [[LONG]]})
    repack(tmp_path / "b.ods", lambda part: part.replace(b'rows-repeated="1"', b'rows-repeated="100"'))
    assert PAST in refusal(tmp_path / "b.ods")


def test_json_repeats_a_key_in_each_nested_name(tmp_path):
    (tmp_path / "t.json").write_text(json.dumps([{LONG: dict.fromkeys(range(100), 1)}]))
    assert PAST in refusal(tmp_path / "t.json")


def test_what_cannot_be_held_to_a_size_is_refused(tmp_path):
    path = tmp_path / "b.ods"
    tables.write_ods(path, {"Staff": [HEADER, *ROWS]})
    repack(path, bytes, zipfile.ZIP_BZIP2)
    assert "is damaged" in refusal(path)
    repack(path, bytes)
    assert commuters_of(read_community(path)) == COMMUTERS
    repack(path, lambda part: part.replace(b"?>", b'?><!DOCTYPE a [<!ENTITY b "c">]>', 1))
    assert "is damaged" in refusal(path)


def test_parquet_is_read_without_pyarrow(tmp_path):
    from arro3.core import Array, DataType, Table
    from arro3.io import write_parquet

    columns = {name: [str(row[name] or "") for row in records()] for name in HEADER}
    table = Table.from_pydict({name: Array(cells, DataType.string()) for name, cells in columns.items()})
    write_parquet(table, tmp_path / "t.parquet")
    assert commuters_of(read_community(tmp_path / "t.parquet")) == COMMUTERS
    program = (
        "import sys, commutepool; sys.modules['pyarrow'] = None; commutepool.read_community(sys.argv[1])"
    )
    subprocess.run([sys.executable, "-c", program, tmp_path / "t.parquet"], check=True)
