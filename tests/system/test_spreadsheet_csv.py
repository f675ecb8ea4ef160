import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from commutepool.system.spreadsheet_csv import csv_bytes, unguard, write_csv


def cell_as_written(cell):
    return list(csv.reader(io.StringIO(csv_bytes(["a", "b"], [[cell, 0]]).decode("utf-8-sig"), newline="")))[
        1
    ][0]


def test_only_a_table_beyond_ascii_gets_a_byte_order_mark(tmp_path):
    write_csv(tmp_path / "t.csv", ["id", "km"], [["a", 1.5], ["b", None]])
    assert (tmp_path / "t.csv").read_bytes() == b"id,km\r\na,1.5\r\nb,\r\n"
    assert csv_bytes(["id"], [["é"]]) == b"\xef\xbb\xbfid\r\n\xc3\xa9\r\n"


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1+1", "@A1", " =1", "\t1"])
def test_a_formula_stays_text(text):
    assert cell_as_written(text) == f"'{text}"


@pytest.mark.parametrize("cell", [-83.7, "-83.7", "<b>", "a=b", "'s-Hertogenbosch"])
def test_other_cells_are_untouched(cell):
    assert cell_as_written(cell) == str(cell)


def test_a_table_does_not_start_like_a_sylk_file():
    assert csv_bytes(["ID"], []).startswith(b'"ID"')


@settings(derandomize=True, database=None, deadline=None)
@given(st.text("'=-1a \t", max_size=5))
def test_unguard_gives_back_the_text(text):
    assert unguard(cell_as_written(text)) == text
