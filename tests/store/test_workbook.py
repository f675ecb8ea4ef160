"""The workbook is read back with openpyxl, which shares no code with its writer."""

import datetime as dt
from dataclasses import replace

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from commutepool.api.save_plan import save_plan
from commutepool.store import sheet_writer
from commutepool.system.errors import InputError
from tests.support.fleet_plan import fleet_plan
from tests.support.worked_plan import furnished_plan, worked_plan


def saved(plan, folder, **options):
    save_plan(plan, folder, **options)
    return openpyxl.load_workbook(folder / "plan.xlsx")


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_the_sheets_of_a_mixed_fleet(tmp_path):
    book = saved(fleet_plan(), tmp_path)
    assert book.sheetnames == ["Summary", "Riders", "Vehicles", "Stops"]
    assert {sheet.freeze_panes for sheet in book} == {"A2"}
    assert dict(book["Summary"].values).items() >= {"Vehicles": 2, "Cost a day": 140}.items()
    walker = records(book["Riders"])[-1]
    # 300 m take 240 s.
    assert [walker[name] for name in ("Meeting point", "Walk (m)", "Leave home", "Pickup")] == [
        *("Corner", 300, dt.time(7, 50, 48), dt.time(7, 54, 48))
    ]
    # V1 leaves 600 s before its first stop, and is back 630 s after its last. It costs 80 + 40 * 0.25.
    assert list(book["Vehicles"].values)[1] == (
        *("V1", "van", 2, "Work", dt.time(7, 35), dt.time(17, 22), 4, 2, 40, 90),
    )
    charge = records(book["Stops"])[4]
    assert (charge["Action"], charge["Charge until"], charge["Battery (kWh)"]) == (
        "charge",
        dt.time(8, 27),
        4.5,
    )


@pytest.mark.parametrize(
    ("offset_s", "marks"), [(30_000, ["", '" (+1 day)"']), (-28_200, ['" (-1 day)"', ""])]
)
def test_times_on_another_day_are_marked_and_still_subtract(tmp_path, offset_s, marks):
    riders = saved(worked_plan(offset_s=offset_s), tmp_path)["Riders"]
    morning, evening = riders["D2"], riders["D3"]
    assert [cell.number_format.removeprefix("hh:mm:ss") for cell in (morning, evening)] == marks
    days = [openpyxl.utils.datetime.to_excel(cell.value) for cell in (morning, evening)]
    assert min(days) >= 0
    assert (days[1] - days[0]) * 86_400 == pytest.approx(61_200 - 27_900)


def test_text_stays_text(tmp_path):
    names = ("=1+1", "<r>&</r>", "007", "https://example.com", "{=A1}")
    book = saved(furnished_plan(*names), tmp_path)
    assert book.sheetnames[-2:] == ["Not served", "Moved"]
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {cell.value for cell in cells} >= set(names)
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]


def test_odd_characters_are_coded_as_the_format_has_it(tmp_path):
    texts = [" padded ", "a\x01b\r\n", "_x0041_", "_x0041_x0042_", "\uffff", "é & <b>"]
    with sheet_writer.open_workbook(tmp_path / "odd.xlsx", 0) as book:
        book.add("Texts", [sheet_writer.Column("Text")], ([text] for text in texts))
    _, *rows = openpyxl.load_workbook(tmp_path / "odd.xlsx")["Texts"].values
    assert [unescape(text) for (text,) in rows] == texts


def test_a_table_too_long_for_a_sheet_goes_on_in_others(tmp_path, monkeypatch):
    whole = records(saved(fleet_plan(), tmp_path)["Stops"])
    monkeypatch.setattr(sheet_writer, "MOST_ROWS", 5)
    parts = [sheet for sheet in saved(fleet_plan(), tmp_path) if sheet.title.startswith("Stops")]
    assert [sheet.title for sheet in parts[:2]] == ["Stops", "Stops 2"]
    assert parts[0].auto_filter.ref.endswith("6")
    assert [row for sheet in parts for row in records(sheet)] == whole


def test_an_anonymous_result_has_no_paper_that_names_a_rider(tmp_path):
    plan = furnished_plan("secret-a", "secret-b", "secret-c", skipped="secret-d")
    plan = replace(plan, community=replace(plan.community, notes=("Warning: secret-a is far away.",)))
    save_plan(plan, tmp_path)
    book = saved(plan, tmp_path, anonymous=True)
    assert book.sheetnames == ["Summary", "Vehicles"]
    assert "secret" not in str([list(sheet.values) for sheet in book])
    assert [page.name for page in tmp_path.glob("*.html")] == ["report.html"]


def test_a_workbook_that_somebody_has_saved_is_not_replaced(tmp_path):
    book = saved(worked_plan(), tmp_path)
    book.properties.lastModifiedBy = "dispatch"
    book.save(tmp_path / "plan.xlsx")
    with pytest.raises(InputError, match=r"plan\.xlsx is in the way"):
        save_plan(worked_plan(), tmp_path)
