import pytest

import commutepool as cp
from commutepool.model.vehicle_type import VehicleType


def read(**cells):
    return cp.read_vehicles([{"type": "van", "seats": 8, **cells}])[0]


def test_a_clean_table(tmp_path):
    (tmp_path / "fleet.csv").write_text(
        "type,seats,count,depot,cost_per_day,cost_per_km,from,to,max_hours,features,battery_kwh,kwh_per_km,"
        "charge_kw\ncar,4,,,,,,,,,,,\nvan,8,2,Main,85,0.22,05:00,23:30,9.5,wheelchair bike,60,0.18,50\n"
    )
    car, van = cp.read_vehicles(tmp_path / "fleet.csv")
    assert car == VehicleType("car", 4)
    features = ("bike", "wheelchair")
    assert van == VehicleType("van", 8, 2, "Main", 85, 0.22, 18_000, 84_600, 9.5, features, 60, 0.18, 50)
    assert van.locate() == "fleet.csv, row 3 (type van)"


def test_a_table_as_people_write_it(tmp_path):
    (tmp_path / "fleet.csv").write_text(
        "Our fleet\n\nVehicle Type;Capacity;Qty;Daily cost (EUR);Cost per mile;Start;End;Wheelchair access;"
        "Battery (kWh);Consumption (kWh/100 km);Charging power;Color\n"
        "Minibus;14 seats;unlimited;1.200,50 €;$1.609344;10 pm;6:00;yes;80;25,0;22 kW;red\n"
        "Total;140;10;;;;;;;;;\n",
        encoding="utf-8",
    )
    [bus] = cp.read_vehicles(tmp_path / "fleet.csv")
    hours = 22 * 3600, 30 * 3600
    assert bus == VehicleType(
        "Minibus", 14, None, None, 1200.5, 1, *hours, None, ("wheelchair",), 80, 0.25, 22
    )
    assert any("ignored: 'Color'" in note for note in bus.notes)


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        ("cost_per_day", "$1,200", 1200),
        ("cost_per_day", "1 200,5", 1200.5),
        ("cost_per_day", "85 USD/day", 85),
        ("cost_per_day", "1.100E+03", 1100),
        ("cost_per_km", "0,150", 0.15),
        ("cost_per_km", "1,250", 1.25),
        ("cost_per_km", "n/a", None),
        ("kwh_per_km", "180 Wh/km", 0.18),
        ("max_hours", "9:30", 9.5),
        ("max_hours", "90 min", 1.5),
        ("count", "0", 0),
    ],
)
def test_amounts(field, text, value):
    assert getattr(read(**{field: text}), field) == value


@pytest.mark.parametrize(
    ("field", "text"),
    [
        ("seats", "81"),
        ("seats", ""),
        ("count", "-1"),
        ("count", "2.5"),
        ("cost_per_day", "-5"),
        ("cost_per_day", "inf"),
        ("cost_per_day", "1.200"),
        ("cost_per_day", "500 a month"),
        ("cost_per_day", "80-90"),
        ("kwh_per_km", "18"),
        ("max_hours", "0"),
        ("from", "dawn"),
    ],
)
def test_a_bad_cell_is_named(field, text):
    with pytest.raises(cp.InputError) as caught:
        read(**{field: text})
    assert [fault.column for fault in caught.value.faults] == [field]


def test_faults_across_cells_and_rows():
    rows = [{"type": "van", "seats": 8, "battery_kwh": 60}, {"type": "Van", "seats": 9, "battery_kwh": None}]
    with pytest.raises(cp.InputError, match=r"(?s)kwh_per_km: a battery needs it.*'Van' is also in row"):
        cp.read_vehicles(rows)


def test_a_value_given_beside_the_preset_wins_even_if_it_is_the_default():
    assert cp.Rules(preset="shifts") == cp.Rules(windows="shift", flex=15, extra_ride=10, boarding_time=5)
    assert cp.Rules(preset="shifts", flex=10, windows="pickup", extra_ride=0) == cp.Rules(boarding_time=5)
