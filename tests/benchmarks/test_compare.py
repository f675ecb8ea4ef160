from benchmarks.compare import table
from benchmarks.compare.cases import find_cases


def test_totals_give_ratios_and_count_a_lost_bound_apart():
    def run(vehicles, bound):
        return dict.fromkeys(table.DECIMALS, 1) | {"Vehicles": vehicles, "Fleet bound": bound}

    pairs = [(run(6, 5), run(5, 4)), (run(4, 4), run(4, None))]
    assert "| Vehicles, sum | 10 | 9 | 0.9000 | 1 | 0 | 0 | 0 |" in table.totals(pairs, "old")
    assert "| Fleet bound, sum | 5 | 4 | 0.8000 | 1 | 0 | 1 | 0 |" in table.totals(pairs, "old")
    assert table.case_row("town", pairs).startswith("| town | 1 > 1 | 5 > 4.5 | 4.5 > - |")


def test_a_case_uses_its_own_matrix_unless_the_flags_name_a_source(tmp_path):
    (tmp_path / "town").mkdir()
    for name in ("town/commuters.csv", "town/matrix.json", "a2.txt"):
        (tmp_path / name).touch()
    instance, town = find_cases([tmp_path], [])
    limit, roads = ["--time-limit", "2"], ["--roads", "map.osm"]
    assert instance.words(1, limit, roads) == ["darp", str(instance.path), *limit]
    assert town.words(1, limit, [])[2:] == ["--seed", "1", *limit, "--matrix", str(town.path / "matrix.json")]
    assert town.words(1, limit, roads)[2:] == ["--seed", "1", *limit, *roads]
