import pytest

from commutepool.intake.cordeau import DialARide, Node, read_cordeau
from commutepool.system.errors import InputError

NODES = "0 0 0 0 0 0 100\n1 3.0 -4 1 2 0 20\n2 6 -8 1 -2 0 100\n"
END = "3 0 0 0 0 0 100\n"
FILE = f"1 1 50 3 30\n{NODES}{END}"
DEPOT = Node(0, 0, 0, 0, 0, 100)
INSTANCE = DialARide(1, 50, 3, 30, (DEPOT, Node(3, -4, 1, 2, 0, 20), Node(6, -8, 1, -2, 0, 100), DEPOT))


def read(tmp_path, content):
    path = tmp_path / "case.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_cordeau(path)


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("end", [END, ""])
def test_the_header_may_count_requests_or_stops_and_the_end_depot_is_optional(tmp_path, count, end):
    assert read(tmp_path, f"1 {count} 50 3 30\n{NODES}{end}") == INSTANCE


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_the_same(tmp_path, encoding):
    assert read(tmp_path, FILE.replace(" ", "\t").replace("\n", " \r\n\r\n").encode(encoding)) == INSTANCE


def test_the_end_depot_keeps_its_own_window(tmp_path):
    assert read(tmp_path, FILE.replace(END, "3 0 0 0 0 0 70")).nodes[-1].latest == 70


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (FILE, "\n", "the file is empty"),
        ("1 1 50 3 30", "1 1 50 3", "line 1: expected 5 numbers and found 4"),
        ("1 1 50", "1 3 50", "line 1, column requests: 3 does not match the 4 nodes"),
        ("1 1 50", "0 1 50", "line 1, column vehicles"),
        ("3.0", "3,0", "line 3, column x: '3,0'"),
        ("3.0", "nan", "line 3, column x: 'nan'"),
        ("-4 1 2", "-4 -1 2", "line 3, column service time"),
        ("-4 1 2", "-4 1 1.5", "line 3, column load: '1.5'"),
        ("-4 1 2", "-4 1 4", "line 3, column load: a pickup cannot take 4"),
        ("0 20", "30 20", "line 3, column window end"),
        ("2 6", "7 6", "line 4, column id: 7 stands where 2 belongs"),
        ("1 -2", "1 -1", "line 4, column load: -1 does not undo"),
        (END, "3 0 0 0 1 0 100", "line 5, column load: a depot"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, old, new, message):
    with pytest.raises(InputError, match=rf"case\.txt.*{message}"):
        read(tmp_path, FILE.replace(old, new))
