import datetime as dt
import json

import numpy as np
import pandas as pd
import pytest

from commutepool.model.community import Place
from commutepool.model.legs import NO_LEG
from commutepool.system.errors import InputError
from commutepool.travel.matrix_file import Matrix
from tests.support.tables import as_text, write_ods, write_xls, write_xlsx

IDS = ["Plant", "101", "e2"]
PLACES = [
    Place("site", "Plant", None, None),
    Place("home", "101", None, None),
    Place("home", "e2", None, None),
]
TIME_S = [[0, 1800, 630], [1830, 0, 1500], [600, 1530, 0]]
DISTANCE_M = [[0, 26_000, 8500], [26_500, 0, 20_000], [8000, 21_500, 0]]
PAIRS = [(a, b) for a in range(3) for b in range(3) if a != b]


def square(values=TIME_S, corner="", spell=lambda value: value):
    return [[corner, *IDS], *([name, *map(spell, row)] for name, row in zip(IDS, values, strict=True))]


def long(header, time=lambda s: s, distance=lambda m: m):
    return [header, *([IDS[a], IDS[b], time(TIME_S[a][b]), distance(DISTANCE_M[a][b])] for a, b in PAIRS)]


def minutes(time_s):
    return time_s / 60


def km(distance_m):
    return distance_m / 1000


def saved(folder, rows, *units, name="m.csv", **dialect):
    (folder / name).write_text(rows if isinstance(rows, str) else as_text(rows, **dialect), encoding="utf-8")
    return Matrix(folder / name, *units)


def read(source, places=PLACES):
    assert not source.faults(places)
    time_s, distance_m = source.table(places, places)
    return time_s.tolist(), distance_m.tolist() if source.knows_distance else None


@pytest.mark.parametrize(
    ("rows", "units"),
    [
        (square(), ()),
        (square(spell=minutes), ("min",)),
        (square(spell=minutes), ("Minutes",)),
        (square(corner="From \\ To (min)", spell=minutes), ()),
        (square(corner="minutes", spell=minutes), ("s",)),
        (square(np.transpose(TIME_S), corner="to / from"), ()),
        ([["Driver's distance matrix, in minutes"], [], *square(spell=minutes), ["Source: a survey"]], ()),
        ([square()[0], *square()[:0:-1]], ()),
        ([IDS, *square()[1:]], ()),
        ([IDS, *TIME_S], ()),
        ([["", *IDS], *([at, *row] for at, row in enumerate(TIME_S))], ()),
        ([["", *row] for row in square()], ()),
        ([[number, *row] for number, row in zip(["", 0, 1, 2], square(corner="id"), strict=True)], ()),
        ([["", "Plant", "101.0", "e2"], *square()[1:]], ()),
        (
            [
                *([*row, 9 if at else "Grand Total"] for at, row in enumerate(square())),
                ["Grand Total", 1, 2, 3, 4],
            ],
            (),
        ),
        (square(spell=lambda s: s or "-"), ()),
        (square(spell=lambda s: f"{s:,}"), ()),
        (square(spell=lambda s: f"{s:,}".replace(",", ".")), ()),
        (square(spell=lambda s: f"{s:,}".replace(",", "\u202f")), ()),
        (square(spell=lambda s: f"{s:.3f}"), ()),
        (square(spell=lambda s: f"{s / 60:.3f}".replace(".", ",")), ("min",)),
        (square(spell=lambda s: dt.timedelta(seconds=s)), ()),
        (square(spell=lambda s: f"{s // 60}:{s % 60:02}"), ()),
        (square(spell=lambda s: f"{s // 60} mins {s % 60} s"), ()),
        (square(spell=lambda s: f"PT{s // 60}M{s % 60}S"), ()),
    ],
)
@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_square_table_of_times(tmp_path, rows, units, delimiter):
    assert read(saved(tmp_path, rows, *units, delimiter=delimiter)) == (TIME_S, None)


@pytest.mark.parametrize(
    ("rows", "units"),
    [
        (long(["from", "to", "duration", "distance"]), ()),
        (long(["from", "to", "time", "dist"], minutes, km), ("min", "km")),
        (long(["From", "To", "Time [m]", "Distance [m]"], minutes), ()),
        (long(["origin_id", "destination_id", "travel_time_min", "distance_km"], minutes, km), ()),
        (
            long(
                ["OriginID", "DestinationID", "Total_Minutes", "Total_Miles"], minutes, lambda m: m / 1609.344
            ),
            (),
        ),
        (long(["FROM_ID", "TO_ID", "DURATION_H", "DIST_KM"], lambda s: s / 3600, km), ()),
        (long(["source", "target", "durationMs", "distanceMeters"], lambda s: 1000 * s), ()),
        (long(["von", "nach", "Fahrzeit (Minuten)", "km"], lambda s: f"{s / 60}".replace(".", ","), km), ()),
        (long(["from", "to", "duration", "distance"], lambda s: f"{s}s", lambda m: f"{m / 1000} km"), ()),
        ([["from", "to", "time", "distance"], *long(["", "", "min", "km"], minutes, km)], ()),
        (
            [
                ["Legs"],
                *long(["from", "to", "s", "m"]),
                ["Plant", "101.0", 1800, 26_000],
                ["Total", "", 9, 9],
                ["End of report"],
            ],
            (),
        ),
        (
            [
                [*row, "8:00" if at else "departure time"]
                for at, row in enumerate(long(["from", "to", "s", "m"]))
            ],
            (),
        ),
        (
            [
                [*row, round(row[2] / 60) if at else "min"]
                for at, row in enumerate(long(["from", "to", "s", "m"]))
            ],
            (),
        ),
        (
            [*square(corner="minutes", spell=minutes), [], ["Distances (km)"], *square(DISTANCE_M, spell=km)],
            (),
        ),
    ],
)
def test_times_and_distances_in_one_text_file(tmp_path, rows, units):
    assert read(saved(tmp_path, rows, *units)) == (TIME_S, DISTANCE_M)


@pytest.mark.parametrize("write", [write_xlsx, write_xls, write_ods])
def test_a_workbook_with_a_sheet_for_each_measure_beside_the_roster(tmp_path, write):
    backwards = [[row[0], *row[:0:-1]] for row in square(DISTANCE_M, spell=km)]
    roster = [["id", "site", "arrive"], ["101", "Plant", "8:00"], ["e2", "Plant", "8:00"]]
    clocks = square(spell=lambda s: dt.time(0, s // 60, s % 60))
    write(tmp_path / "m.bin", {"Staff": roster, "km": backwards, "Travel times": clocks})
    assert read(Matrix(tmp_path / "m.bin")) == (TIME_S, DISTANCE_M)


def test_data_frames_as_pandas_saves_them(tmp_path):
    wide, rows = pd.DataFrame(TIME_S, IDS, IDS), long(["from", "to", "s", "m"])
    tall = pd.DataFrame(rows[1:], columns=rows[0])
    wide.to_parquet(tmp_path / "wide")
    tall.to_parquet(tmp_path / "tall")
    assert read(Matrix(tmp_path / "wide")) == (TIME_S, None)
    assert read(saved(tmp_path, wide.to_json(orient="split"))) == (TIME_S, None)
    assert read(Matrix(tmp_path / "tall")) == (TIME_S, DISTANCE_M)
    for layout in ({}, {"orient": "records"}, {"orient": "records", "lines": True}, {"orient": "split"}):
        assert read(saved(tmp_path, tall.to_json(**layout))) == (TIME_S, DISTANCE_M)
    with pytest.raises(InputError, match="whether its keys are the places to leave"):
        read(saved(tmp_path, wide.to_json()))


@pytest.mark.parametrize("unused", ["", 0])
def test_half_a_matrix_holds_both_ways(tmp_path, unused):
    half = [[value if b <= a else unused for b, value in enumerate(row)] for a, row in enumerate(TIME_S)]
    source = saved(tmp_path, square(half))
    assert read(source)[0] == [[0, 1830, 600], [1830, 0, 1530], [600, 1530, 0]]
    assert "the way back was taken as equal" in source.notes(PLACES)[0]


def test_a_missing_pair_is_no_route_and_is_told(tmp_path):
    source = saved(tmp_path, long(["from", "to", "s", "m"])[:-1])
    assert read(source)[0][2] == [600, NO_LEG, 0]
    assert "lacks 17% of the pairs of places, such as 'e2' to '101'" in source.notes(PLACES)[-1]


def test_an_id_that_its_column_spells_otherwise_is_a_fault(tmp_path):
    faults = saved(tmp_path, [["", "Plant", "1O1", "e2"], *square()[1:]]).faults(PLACES)
    assert list(faults) == [1]
    assert "has no time to '101'" in faults[1]


def test_a_zero_between_places_far_apart_gets_a_warning(tmp_path):
    source = saved(tmp_path, square([*TIME_S[:2], [600, 0, 0]]))
    assert "no time at all for 17% of the pairs of places, such as 'e2' to '101'" in source.notes(PLACES)[-1]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (square([[0, "soon", 1], *TIME_S[1:]]), r"row 2 \(Plant\), column '101': 'soon' is not a time"),
        (square([[0, -1, 1], *TIME_S[1:]]), r"row 2 \(Plant\), column '101': -1 is not a number of seconds"),
        (square([[0, "30 min", 1], *TIME_S[1:]]), "column 'e2': 1 has no unit"),
        (square(DISTANCE_M, corner="meters"), "seems to hold distances"),
        ([*square(), square()[1]], "more than one row for 'Plant'"),
        ([*square()[:3], ["e2", 10, 0, 25, 5, 0]], "row 4 has more values than the header has ids"),
        ([*square(), *square(DISTANCE_M)], "does not say whether it holds times or distances"),
        (TIME_S, "has no ids"),
        (long(["from", "to", "cost", "toll"]), "has no column of times"),
        (long(["from", "to", "time by car", "time by bus"]), "give different times"),
        (
            [*long(["from", "to", "s", "m"]), ["Plant", "101", 5, 26_000]],
            "row 2, column 's': row 8 gives another",
        ),
        ([*long(["from", "to", "s", "m"]), ["", "101", 5, 5]], "row 8, column 'from': the cell is empty"),
        ([*long(["from", "to", "s", "m"]), ["e2", "e2", 0, 5, 0]], "row 8: the header has 4 cells"),
        ([["from", "to", "s"]], "has a header but no rows"),
        (json.dumps({"code": "Ok", "durations": TIME_S}), "no list named ids"),
    ],
)
def test_a_faulty_table_is_named_with_its_place_and_cause(tmp_path, rows, words):
    with pytest.raises(InputError, match=rf"m\.csv.*{words}"):
        read(saved(tmp_path, rows))


@pytest.mark.parametrize("seed", range(30))
def test_a_random_matrix_is_read_back_from_either_shape(tmp_path, seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(2, 9))
    names = [f"{rng.choice(['', 'p', 'Café, ']) if seed % 2 else ''}{n}" for n in rng.permutation(size)]
    places = [Place("home", name, None, None) for name in names]
    time_s = rng.integers(1, rng.choice([9, 5000]), (size, size)) * (1 - np.eye(size, dtype=int))
    unit, size_s = [("s", 1), ("min", 60), ("h", 3600)][seed % 3]
    delimiter, mark = [(",", "."), (";", ","), ("\t", ","), ("|", ".")][seed % 4]
    cells = [[f"{value / size_s:.6g}".replace(".", mark) for value in row] for row in time_s]
    wide = [[unit, *names], *([names[a], *cells[a]] for a in rng.permutation(size))]
    tall = [
        ["to", f"time ({unit})", "from"],
        *([names[b], cells[a][b], names[a]] for a, b in np.ndindex(size, size)),
    ]
    for rows in (wide, tall):
        assert read(saved(tmp_path, rows, delimiter=delimiter), places) == (time_s.tolist(), None)
