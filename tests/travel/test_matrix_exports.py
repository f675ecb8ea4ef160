"""Matrices as GIS programs, databases, R and pandas save them."""

import json

import numpy as np
import pandas as pd
import pytest

from commutepool.system.errors import InputError
from tests.travel.test_matrix_tables import (
    DISTANCE_M,
    IDS,
    PAIRS,
    TIME_S,
    km,
    long,
    minutes,
    read,
    saved,
    square,
)


@pytest.mark.parametrize(
    "header",
    [
        ["i", "j", "minutes", "km"],
        ["Location A", "Location B", "Time (min)", "Distance (km)"],
        ["Départ", "Arrivée", "Durée (min)", "Distance (km)"],
        ["Van", "Naar", "Reistijd (min)", "Afstand (km)"],
        ["Origine", "Destinazione", "Tempo (minuti)", "Distanza (km)"],
    ],
)
def test_the_ends_of_a_pair_under_any_names(header, tmp_path):
    assert read(saved(tmp_path, long(header, minutes, km))) == (TIME_S, DISTANCE_M)


@pytest.mark.parametrize(
    "rows",
    [
        long(["origin_id", "destination_id", "total_cost", "exit_cost"]),
        long(["start_vid", "end_vid", "agg_cost", "seq"]),
        pd.DataFrame(TIME_S, IDS, IDS).stack().reset_index().to_csv(),
    ],
)
def test_a_column_that_may_hold_either_measure_needs_the_flag(rows, tmp_path):
    with pytest.raises(InputError, match="has them, give"):
        read(saved(tmp_path, rows))
    assert read(saved(tmp_path, rows, "s")) == (TIME_S, None)


@pytest.mark.parametrize("in_one_cell", [False, True])
def test_names_win_over_the_numbers_that_a_gis_gives_its_points(in_one_cell, tmp_path):
    names = ["Name"] if in_one_cell else ["OriginName", "DestinationName"]
    rows = [[*names, "OriginID", "DestinationID", "DestinationRank", "Total_Minutes"]]
    for a, b in PAIRS:
        own = [f"{IDS[a]} - {IDS[b]}"] if in_one_cell else [IDS[a], IDS[b]]
        rows.append([*own, a + 1, b + 1, 1, TIME_S[a][b] / 60])
    assert read(saved(tmp_path, rows)) == (TIME_S, None)


@pytest.mark.parametrize(
    "rows",
    [
        square(np.transpose(TIME_S), "nach \\ von"),
        square(np.transpose(TIME_S), "to_id"),
        square(corner="To:"),
        [["", "Plant", "\uff11\uff10\uff11", "e2"], *square()[1:]],
        [["", "Plant", "1.01E+02", "e2"], *square()[1:]],
        square(TIME_S + 9999 * np.eye(3)),
        [["", "Plant", "X101", "e2"], *square()[1:]],
    ],
)
def test_other_squares(rows, tmp_path):
    assert read(saved(tmp_path, rows)) == (TIME_S, None)


@pytest.mark.parametrize(
    ("rows", "words"), [(TIME_S, "has no ids"), ([*long(None)[1:], ["e2", "e2", 0, 0]], "no header")]
)
def test_what_is_missing_is_named(rows, words, tmp_path):
    with pytest.raises(InputError, match=words):
        read(saved(tmp_path, rows))


def test_json_with_other_keys(tmp_path):
    assert read(saved(tmp_path, json.dumps({"names": IDS, "time_matrix": TIME_S}))) == (TIME_S, None)
