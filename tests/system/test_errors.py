import pickle

import pytest

import commutepool as cp
from commutepool.system.errors import Fault, InputError


def test_python_names_a_keyword_and_the_command_a_flag():
    with pytest.raises(InputError) as raised:
        cp.Rules(stop_time=-1)
    remedy = "Give a whole number from 0 to 3,600."
    assert str(raised.value) == f"`stop_time` is -1. {remedy}"
    assert raised.value.message == f"--stop-time is -1. {remedy}"
    assert raised.value.faults == (Fault("is -1", remedy, option="stop_time"),)


@pytest.mark.parametrize(
    ("message", "spelled"),
    [
        ("Add --skip-bad-rows.", "Add `skip_bad_rows=True`."),
        ("Give --sites FILE or --matrix.", "Give `sites` or `matrix`."),
        ("A rider's '--flex' isn't --flex.", "A rider's '--flex' isn't `flex`."),
        ("--old.csv and a--b and dir/--c are missing.", None),
        ("Name what `commutepool plan --out` wrote.", None),
        ("Run: pip install --pre x.", None),
    ],
)
def test_only_the_products_own_flags_are_respelled(message, spelled):
    assert str(InputError(message)) == (spelled or message)


def test_a_fault_in_a_cell_is_told_and_survives_a_pickle():
    fault = Fault("it is 0", "Give 1 or more.", "a.xlsx", "Staff", 3, "Seats")
    error = pickle.loads(pickle.dumps(InputError(fault)))
    assert str(error) == "a.xlsx, sheet 'Staff', row 3, column Seats: it is 0. Give 1 or more."
    assert error.faults == (fault,)
