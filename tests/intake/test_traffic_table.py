"""The table of traffic factors."""

import pytest

import commutepool as cp


def read(folder, text):
    (folder / "jam.csv").write_text(text, encoding="utf-8")
    return cp.read_traffic(folder / "jam.csv")


def test_rows_may_come_in_any_order_and_as_people_write_them(tmp_path):
    traffic = read(tmp_path, "Start;Multiplier\n4:30 pm;1,4\n7:00;1.3x\n24:00;1\n")
    assert (traffic.from_s, traffic.factors) == ((0, 25_200, 59_400), (1, 1.3, 1.4))
    assert (traffic.name, traffic.assumed) == ("jam.csv", False)


@pytest.mark.parametrize(
    ("row", "column", "cause"),
    [
        ("08:00,0", "factor", "not a factor"),
        ("08:00,-1.2", "factor", "not a factor"),
        ("08:00,130", "factor", "not a factor"),
        ("08:00,nan", "factor", "factor"),
        ("08:00,", "factor", "empty"),
        ("7:00,1.5", "from", "also the time of row 3"),
        ("24:00,1.5", "from", "also the time of row 2"),
        ("25:00,1.5", "from", "past the day's end"),
        ("soon,1.5", "from", "07:00"),
        (",1.5", "from", "empty"),
    ],
)
def test_a_bad_row_is_named_with_its_cause(tmp_path, row, column, cause):
    with pytest.raises(cp.InputError, match=rf"jam.csv.*row 4, column {column}.*{cause}"):
        read(tmp_path, f"from,factor\n00:00,1\n07:00,1.3\n{row}\n")


@pytest.mark.parametrize("text", ["from,factor\n", "from,speed\n07:00,30\n"])
def test_a_table_without_factors_is_refused(tmp_path, text):
    with pytest.raises(cp.InputError, match=r"jam\.csv"):
        read(tmp_path, text)


def test_a_misspelled_profile_is_told_the_right_name():
    with pytest.raises(cp.InputError, match="or rush-hour"):
        cp.read_traffic("rushhour")
