import json

import commutepool as cp
from commutepool.api.inspection import Peak
from tests.support.tables import HEADER, ROWS, people, write_xlsx

SITES = [{"site": "Plant", "lat": 42.3, "lon": -83.7}]


def test_it_tells_what_was_understood():
    table = people(Mon=["7:00-15:00", "7:10-16:00"], Tue=["OFF", "9:00-16:00"], Pax=[2, 1], Team="xy")
    found = cp.inspect(table, SITES)
    assert found.community.commuters == cp.read_community(table, SITES).commuters
    assert (found.columns["seats"], found.day_columns, found.faults) == (6, (4, 5), ())
    assert (found.days, found.sites) == ({"Mon": 2, "Tue": 1}, {"Plant": 2})
    assert found.busiest[0] == Peak("Mon", "inbound", 7 * 3600, 3)
    assert json.loads(json.dumps(found.as_dict()))["rows"][0]["lat"] == 42.2


def test_every_fault_stands_beside_its_row():
    table = people(
        Shift=["7-15", "soon", "7-15", "7-15"], max_ride=["", "", 1, ""], home_lat=[42.2] * 3 + [0]
    )
    found = cp.inspect(table, SITES)
    assert [[fault.column for fault in row.faults] for row in found.rows] == [
        [],
        ["Shift"],
        ["max_ride"],
        ["home_lat"],
    ]
    assert len(found.faults) == 3
    assert len(cp.inspect(table, SITES, trips=False).faults) == 2


def test_a_missing_column_can_be_supplied():
    table = people(Kommen=["7:00"], depart=["15:00"])
    found = cp.inspect(table, SITES)
    assert (found.missing, found.rows[0].cells[4]) == (("arrive",), "7:00")
    assert "arrive is missing" in found.faults[0].cause
    assert cp.inspect(table, SITES, columns={"arrive": "#5"}).faults == ()


def test_a_file_that_cannot_be_read_is_a_fault_too(tmp_path):
    write_xlsx(tmp_path / "b.xlsx", {"May": [HEADER, *ROWS], "June": [HEADER, *ROWS]})
    found = cp.inspect(tmp_path / "b.xlsx")
    assert (found.sheets, len(found.faults)) == (("May", "June"), 1)
    found = cp.inspect(tmp_path / "b.xlsx", tmp_path / "none.csv", sheet="May")
    assert (len(found.rows), "none.csv" in str(found.faults[0])) == (4, True)
