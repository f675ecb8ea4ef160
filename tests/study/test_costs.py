import re
from pathlib import Path

import pytest

from commutepool.study.costs import Costs, Usage, read_costs
from commutepool.system.errors import InputError

MILE_M = 1609.344
FLEET = Usage(vehicles=2, daily_m=100 * MILE_M, autonomous=True)
CARS = Usage(vehicles=10, daily_m=200 * MILE_M, autonomous=False)


def test_depreciation():
    # 24% in the first year, and 15% of the remaining 76% in the second: 35.4%.
    assert [Costs().depreciation(years) for years in (1, 2)] == pytest.approx([0.24, 0.354])


def test_vehicle_cost():
    # 2 * $50,000 * 0.354, plus 100 miles * 260 days * 2 years * ($0.15 + $0.08).
    assert Costs().vehicle_cost(FLEET, 2, 50_000) == pytest.approx(35_400 + 11_960)


def test_only_autonomous_vehicles_pay_for_chargers():
    assert Costs().operating_cost(FLEET, 3) == 2 * (3 * 800 + 1400)
    assert Costs().operating_cost(CARS, 3) == 10 * 3 * 800


def test_break_even_price():
    # In a year the cars cost 10 * $30,000 * 0.24 + $11,960 + $8,000 = $91,960, or $19,960 if they are kept.
    # A free fleet costs $5,980 + $4,400 = $10,380, and each dollar of its price adds 2 * 0.24.
    assert Costs().break_even_price(FLEET, CARS, 1) == pytest.approx((91_960 - 10_380) / 0.48)
    assert Costs().break_even_price(FLEET, CARS, 1, cars_kept=True) == pytest.approx((19_960 - 10_380) / 0.48)


def test_a_fleet_that_costs_more_even_if_free_never_breaks_even():
    assert Costs(charger=100_000).break_even_price(FLEET, CARS, 1) is None


def test_co2():
    # 40 km at 250 g, and at 50 g.
    costs = Costs(fleet_co2_g_per_km=50)
    assert [costs.co2_kg(40_000, autonomous=kind) for kind in (False, True)] == pytest.approx([10, 2])


def test_a_file_may_give_rates_by_the_mile_or_the_kilometer(tmp_path):
    (path := tmp_path / "costs.toml").write_text("fuel_per_mile = 1.609344\nwear_per_km = 0.5\nyears = 3")
    assert read_costs(path) == Costs(fuel_per_km=1, wear_per_km=0.5, years=(3,))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_typed_on_windows(tmp_path, encoding):
    path = tmp_path / "costs.toml"
    path.write_text('currency =\xa0"€"\ndistance_unit = "Mile"\n', encoding=encoding, newline="\r\n")
    assert read_costs(path) == Costs(currency="€", distance_unit="miles")


def test_a_code_page_is_not_guessed(tmp_path):
    (path := tmp_path / "costs.toml").write_text('charger = 1\ncurrency = "€"', encoding="cp1252")
    with pytest.raises(InputError, match="line 2: the text is not UTF-8"):
        read_costs(path)


def test_the_manual_lists_the_defaults(tmp_path):
    manual = (Path(__file__).parents[2] / "docs" / "study.md").read_text(encoding="utf-8")
    (path := tmp_path / "costs.toml").write_text(
        re.search(r"(?s)```toml(.*?)```", manual)[1], encoding="utf-8"
    )
    assert read_costs(path) == Costs()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("chargers = 1", "Did you mean charger"),
        ("charger = -1", "charger is -1"),
        ("charger = nan", "charger is nan"),
        ('charger = "1400"', "Give a number"),
        ("later_depreciation = 15", "from 0 to 1"),
        ("years = []", "whole number"),
        ("currency = 1", "Give text"),
        ('distance_unit = "yards"', "km, miles"),
        ("fuel_per_km = 1\nfuel_per_mile = 1", "Keep one"),
        ("charger: 1", "line 1"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(tmp_path, text, message):
    (path := tmp_path / "costs.toml").write_text(text)
    with pytest.raises(InputError, match=f"costs.toml.*{message}"):
        read_costs(path)
