import json

import pytest

from commutepool.model.community import Place
from commutepool.model.legs import NO_LEG
from commutepool.system.errors import InputError
from commutepool.travel.matrix import grid, read_matrix
from commutepool.travel.matrix_file import Matrix

PLACES = [Place("site", "Café Nord", None, None), Place("home", "7", 42, -83)]
GOOD = {"ids": ["7", "Café Nord"], "durations": [[0, 60.4], [70.6, 0]], "distances": [[0, 600], [700, 0]]}


def matrix(folder, content=None, **changes):
    path = folder / "m.json"
    path.write_bytes(json.dumps(GOOD | changes).encode() if content is None else content)
    return Matrix(path)


def read(source):
    return [table.tolist() for table in source.table(PLACES, PLACES)]


@pytest.mark.parametrize(
    "form",
    [
        {},
        {"content": json.dumps(GOOD, ensure_ascii=False).encode("utf-8-sig")},
        {"content": json.dumps(GOOD, ensure_ascii=False).encode("utf-16")},
        {"ids": [7, " Cafe\u0301\u00a0Nord "]},
        {"durations": [[None, 60], [71, None]]},
        {"code": "Ok"},
        {"durations": [["0", "60"], ["71.0", None]]},
        {"ids": ["7.00E+00", "Café Nord"]},
        {"ids": [7.0, "CAFÉ NORD"]},
        {"ids": ["007", "Café Nord"]},
        {"ids": ["7.0", "Café Nord"]},
        {"durations": [[-0.1, 60], [71, -1]], "distances": [[-3, 600], [700, -0.1]]},
        {"durations": None, "durations_min": [[0, 1], [71 / 60, 0]]},
    ],
)
def test_legs_are_found_by_name_and_rounded(tmp_path, form):
    assert read(matrix(tmp_path, **form)) == [[[0, 71], [60, 0]], [[0, 700], [600, 0]]]


def test_a_null_in_either_matrix_is_no_route(tmp_path):
    assert read(matrix(tmp_path, distances=[[0, None], [700, 0]]))[0] == [[0, 71], [NO_LEG, 0]]


@pytest.mark.parametrize(
    "value", [-1, "soon", "1,060", True, [60], float("nan"), float("inf"), NO_LEG, 10**400]
)
def test_a_bad_value_is_named_by_row_and_column(tmp_path, value):
    with pytest.raises(
        InputError, match=r"m.json, durations, row 1 \(7\), column 2 \(Café Nord\): .* is not"
    ):
        read(matrix(tmp_path, durations=[[0, value], [70, 0]]))


@pytest.mark.parametrize(
    ("form", "words"),
    [
        ({"content": b""}, "is empty"),
        ({"content": b'{"ids": [\n"a",, ]}'}, "line 2, column 5"),
        ({"content": '{"ids": ["é"]}'.encode("cp1252")}, "Save it again as UTF-8"),
        ({"content": b"[" * 200_000}, "Export it again"),
        ({"content": b"[[" + b"9" * 5000}, "a number too long"),
        ({"content": b"[]"}, "has no ids"),
        ({"durations": None}, "no list named durations"),
        ({"distances": "none"}, "no list named distances"),
        ({"ids": ["7", 7]}, "ids, entry 2: 7 is repeated"),
        ({"ids": ["7", None]}, "ids, entry 2: None is not a name"),
        ({"durations": [[0, 60]]}, "durations: there are 1 rows for 2 ids"),
        ({"distances": [[0, 600], [700]]}, r"distances, row 2 \(Café Nord\): there are 1 values for 2 ids"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_file_is_named_with_its_cause(tmp_path, form, words):
    with pytest.raises(InputError, match=rf"m\.json.*{words}"):
        read(matrix(tmp_path, **form))


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match="cannot be read: No such file"):
        read(Matrix(tmp_path / "none.json"))


@pytest.mark.parametrize(
    ("limit", "words"), [((read_matrix, "MAX_BYTES"), "larger than"), ((grid, "MAX_IDS"), "more than 1 ids")]
)
def test_a_file_beyond_the_limits_is_refused(tmp_path, monkeypatch, limit, words):
    monkeypatch.setattr(*limit, 1)
    with pytest.raises(InputError, match=words):
        read(matrix(tmp_path))


def test_a_place_that_is_missing_or_named_like_a_site_is_a_fault(tmp_path):
    faults = matrix(tmp_path).faults([*PLACES, Place("home", "8", 0, 1), Place("home", "Café Nord", 0, 1)])
    assert list(faults) == [2, 3]
    assert "'8' is not among the ids" in faults[2]
    assert "also a site's name" in faults[3]


def test_two_people_never_share_an_id_unless_one_row_counts_them(tmp_path):
    others = [Place("home", name, 0, 1) for name in ("07", "7#2")]
    assert list(matrix(tmp_path).faults([*others, *PLACES])) == [0]


@pytest.mark.parametrize(("time_s", "distance_m"), [(-0.4, 0.2), (0, -1), (0.1, -12.5), (-2.5, 3)])
def test_values_just_below_zero_are_points_that_coincide(tmp_path, time_s, distance_m):
    found = read(matrix(tmp_path, durations=[[0, time_s], [9, 0]], distances=[[0, distance_m], [9, 0]]))
    assert [table[1][0] for table in found] == [0, max(0, round(distance_m))]


@pytest.mark.parametrize(("time_s", "distance_m"), [(-1, -1), (600, -1), (-999, 0)])
def test_a_negative_mark_for_no_route_is_never_a_drive_of_no_time(tmp_path, time_s, distance_m):
    with pytest.raises(InputError, match="null in JSON"):
        read(matrix(tmp_path, durations=[[0, time_s], [9, 0]], distances=[[0, distance_m], [9, 0]]))
