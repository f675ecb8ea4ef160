import datetime as dt
import re
import zipfile

import pytest

from commutepool.intake.read_community import read_community
from tests.support import tables
from tests.support.tables import COMMUTERS, HEADER, ROWS, SITE_ROWS, SITES, commuters_of, records, refusal

TABLE = [HEADER, *ROWS]


@pytest.fixture(params=["xlsx", "xls", "ods"])
def save(request, tmp_path):
    def save(sheets, merges=()):
        getattr(tables, f"write_{request.param}")(path, sheets, merges)
        return path

    path = tmp_path / f"book.{request.param}"
    return save


def changed(row, column, value):
    rows = [list(each) for each in TABLE]
    rows[row][column] = value
    return {"Staff": rows}


def test_one_workbook_holds_notes_commuters_and_sites(save):
    offset = [["Permits"], [], *([None, *row] for row in TABLE)]
    path = save({"Notes": [["Read me"]], "Staff": offset, "Lots": SITE_ROWS})
    community = read_community(path, path)
    assert (commuters_of(community), community.sites) == (COMMUTERS, SITES)
    assert [c.row for c in community.commuters] == [4, 5, 6, 7]


def test_several_fitting_sheets_need_a_choice(save):
    path = save({"Monday": TABLE[:2], "Tuesday": TABLE})
    assert "'Monday', 'Tuesday'. Choose one with `sheet`" in refusal(path)
    assert commuters_of(read_community(path, sheet="tuesday")) == COMMUTERS
    assert commuters_of(read_community(path, sheet="1")) == COMMUTERS[:1]
    assert "no sheet 'Friday'" in refusal(path, sheet="Friday")


def test_an_id_keeps_the_zeros_that_its_format_shows(save):
    assert commuters_of(read_community(save(changed(1, 0, (7, "000"))))) == COMMUTERS
    assert read_community(save(changed(1, 0, 7))).commuters[0].id == "7"


def test_an_error_cell_does_not_make_a_one_way_rider(save):
    assert "row 3, column depart: '#N/A' is a formula's error" in refusal(save(changed(2, 5, "#N/A")))


def test_a_merged_cell_counts_for_each_of_its_rows(save):
    community = read_community(save(changed(2, 5, None), merges=[(1, 2, 5)]))
    assert community.commuters[1].depart_s == COMMUTERS[0].depart_s


def test_timestamps_include_midnight(save):
    day = dt.datetime(2026, 3, 16)
    rows = [
        [*row[:4], day + dt.timedelta(hours=a), day + dt.timedelta(hours=a + 8)]
        for row, a in zip(ROWS, (8, 16), strict=False)
    ]
    community = read_community(save({"Staff": [HEADER, *rows]}))
    assert [(c.arrive_s, c.depart_s) for c in community.commuters] == [(28_800, 57_600), (57_600, 86_400)]


@pytest.mark.parametrize(
    ("cell", "depart_s"),
    [
        (dt.timedelta(hours=30), 108_000),
        ((1.25, "h:mm"), 108_000),
        ((1, "h:mm"), 86_400),
        ((0, "h:mm"), 86_400),
    ],
)
def test_excel_times_past_midnight(cell, depart_s, tmp_path):
    tables.write_xlsx(tmp_path / "b.xlsx", changed(3, 5, cell))
    assert read_community(tmp_path / "b.xlsx").commuters[2].depart_s == depart_s


@pytest.mark.parametrize(
    ("cell", "message"), [("=E2+1/3", "formula's error"), ((17.3, "h:mm"), "took for days")]
)
def test_a_cell_that_only_looks_like_a_time_is_a_fault(cell, message, tmp_path):
    tables.write_xlsx(tmp_path / "b.xlsx", changed(1, 5, cell))
    assert message in refusal(tmp_path / "b.xlsx")


def test_frames_and_parquet(tmp_path):
    pd, pa = pytest.importorskip("pandas"), pytest.importorskip("pyarrow")
    frame = pd.DataFrame(records())
    frame.to_parquet(tmp_path / "t.parquet")
    frame.astype({"arrive": str, "depart": "string"}).to_json(tmp_path / "t.json")
    durations = frame.assign(depart=pd.to_timedelta(["17:30:00", "12:00:00", "30:10:00", None]))
    numbers = frame.assign(arrive=[805, 745, 2200, 900], depart=[1730, 1200, 610, None])
    forms = frame, frame.set_index("id"), durations, numbers, pa.table(frame), *tmp_path.iterdir()
    for form in forms:
        assert commuters_of(read_community(form, pd.DataFrame(tables.SITE_RECORDS))) == COMMUTERS


def test_limits_are_refused_before_the_work(tmp_path, monkeypatch):
    import openpyxl

    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(250_000_001)
    assert "limit of 250,000,000 bytes" in refusal(tmp_path / "big.csv")

    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "id", "stray"
    book.save(tmp_path / "far.xlsx")
    assert "limit of 30,000,000 cells" in refusal(tmp_path / "far.xlsx")

    with zipfile.ZipFile(tmp_path / "bomb.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.filelist[0].file_size = 500_000_001
    assert "limit of 500,000,000 bytes when unpacked" in refusal(tmp_path / "bomb.xlsx")

    monkeypatch.setattr("commutepool.intake.tables.sheet.MAX_ROWS", 3)
    assert "limit of 3 rows" in refusal(records())
    assert len(read_community(records()[:3]).commuters) == 3


def rewrite(path, part, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, change(text) if name == part else text)
    return path


def with_prefix(xml):
    return re.sub("<(/?)(?=[a-zA-Z])", r"<\1x:", xml).replace('xmlns="', 'xmlns:x="')


def test_a_formula_saved_as_zero_is_not_midnight(tmp_path):
    import xlsxwriter

    def save(*values):
        with xlsxwriter.Workbook(tmp_path / "b.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, HEADER)
            for row, value in enumerate(values, 1):
                sheet.write_row(row, 0, [f"c{row}", 42.2, -83.7, "A", "16:00"])
                sheet.write_formula(
                    row, 5, f"=MOD(E{row + 1}+1/3,1)", book.add_format({"num_format": "h:mm"}), value
                )
        return tmp_path / "b.xlsx"

    assert "no value was saved" in refusal(save(0, 0))
    assert [c.depart_s for c in read_community(save(0.875, 0)).commuters] == [75_600, 86_400]
    calculated = rewrite(save(0), "xl/workbook.xml", lambda xml: xml.replace('fullCalcOnLoad="1"', ""))
    assert read_community(calculated).commuters[0].depart_s == 86_400


@pytest.mark.parametrize(
    "change",
    [
        with_prefix,
        lambda xml: re.sub(r'<c (r="\w+") (s="\d+")', r"<c \2 \1", xml),
        lambda xml: re.sub("(?=<[fv][ >/]|</c>)", "\n  ", xml),
    ],
)
def test_other_writers_xml_keeps_its_formulas_and_zeros(change, tmp_path):
    path, part = tmp_path / "b.xlsx", "xl/worksheets/sheet1.xml"
    tables.write_xlsx(path, changed(1, 0, (7, "000")))
    assert commuters_of(read_community(rewrite(path, part, change))) == COMMUTERS
    tables.write_xlsx(path, changed(1, 5, ("=E2+1/3", "h:mm")))
    assert "no value was saved" in refusal(rewrite(path, part, change))


def test_a_sheet_that_its_style_hides_is_no_rival(tmp_path):
    style = (
        '<office:automatic-styles><style:style xmlns:style="urn:oasis:names:tc:opendocument:xmlns:style:1.0" '
        'style:name="ta2"><style:table-properties table:display="false"/></style:style>'
        "</office:automatic-styles>"
    )

    def hide(xml):
        xml = xml.replace('table:name="Old"', 'table:name="Old" table:style-name="ta2"')
        return xml.replace("<office:automatic-styles/>", "").replace("<office:body>", f"{style}<office:body>")

    tables.write_ods(tmp_path / "b.ods", {"Old": TABLE[:2], "New": TABLE})
    assert commuters_of(read_community(rewrite(tmp_path / "b.ods", "content.xml", hide))) == COMMUTERS
