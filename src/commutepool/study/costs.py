"""The cost model of the paper's section 7.5, with break-even prices and CO2."""

import math
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from commutepool.model.rules import require_choice, require_number
from commutepool.system.edited_text import read_edited_text
from commutepool.system.errors import InputError

KM_PER_MILE = 1.609344
_UNITS = {
    **dict.fromkeys(("km", "kilometer", "kilometers", "kilometre", "kilometres"), "km"),
    **dict.fromkeys(("mi", "mile", "miles"), "miles"),
}
_SHARES = ("first_year_depreciation", "later_depreciation")


@dataclass(frozen=True)
class Usage:
    """What a way to commute takes: vehicles to own, and meters to drive each day."""

    vehicles: int
    daily_m: float
    autonomous: bool


@dataclass(frozen=True)
class Costs:
    """The figures of a --costs file. The paper gives no prices, days or CO2: those are assumptions."""

    currency: str = "$"
    distance_unit: str = "km"
    years: tuple[int, ...] = (5, 10)
    days_per_year: float = 260
    vehicle_price: float = 100_000
    car_price: float = 30_000
    first_year_depreciation: float = 0.24
    later_depreciation: float = 0.15
    fuel_per_km: float = 0.15 / KM_PER_MILE
    wear_per_km: float = 0.08 / KM_PER_MILE
    permit_per_year: float = 800
    charger: float = 1400
    car_co2_g_per_km: float = 250
    fleet_co2_g_per_km: float = 250

    @property
    def unit_m(self) -> float:
        """The length of `distance_unit`."""
        return 1000 * (KM_PER_MILE if self.distance_unit == "miles" else 1)

    def depreciation(self, years: int) -> float:
        """The share of its price that a vehicle has lost."""
        return 1 - (1 - self.first_year_depreciation) * (1 - self.later_depreciation) ** (years - 1)

    def vehicle_cost(self, usage: Usage, years: int, price: float | None = None) -> float:
        """Value lost with age, plus fuel and wear. The price is the file's unless given."""
        if price is None:
            price = self.vehicle_price if usage.autonomous else self.car_price
        driven_km = usage.daily_m / 1000 * self.days_per_year * years
        return usage.vehicles * price * self.depreciation(years) + driven_km * (
            self.fuel_per_km + self.wear_per_km
        )

    def operating_cost(self, usage: Usage, years: int) -> float:
        """Parking permits, and a charger for each autonomous vehicle."""
        return usage.vehicles * (self.permit_per_year * years + self.charger * usage.autonomous)

    def total_cost(self, usage: Usage, years: int, price: float | None = None) -> float:
        """Vehicle cost and operating cost."""
        return self.vehicle_cost(usage, years, price) + self.operating_cost(usage, years)

    def break_even_price(
        self, fleet: Usage, cars: Usage, years: int, *, cars_kept: bool = False
    ) -> float | None:
        """The vehicle price at which the fleet costs as much as the cars, or None if no price does.

        With `cars_kept`, commuters own their cars either way, so what those lose with age is not saved.
        """
        spare = self.total_cost(cars, years, 0 if cars_kept else None) - self.total_cost(fleet, years, 0)
        lost = fleet.vehicles * self.depreciation(years)
        return spare / lost if spare >= 0 and lost else None

    def co2_kg(self, distance_m: float, *, autonomous: bool) -> float:
        """What driving that far emits."""
        return distance_m / 1e6 * (self.fleet_co2_g_per_km if autonomous else self.car_co2_g_per_km)


def read_costs(path: Path) -> Costs:
    """The default figures, with those of a TOML file in their place."""
    # Lines copied from a web page come with non-breaking spaces.
    text = read_edited_text(path, "Check --costs.").replace("\N{NO-BREAK SPACE}", " ")
    try:
        return costs_from(tomllib.loads(text), str(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError.of_file(
            path, f"is not TOML: {error}", "Write lines such as `charger = 1400`."
        ) from None


def costs_from(figures: Mapping[str, Any], source: str) -> Costs:
    """Check each figure. One whose name ends in `_per_km` may be given as `_per_mile` instead."""
    names = {field.name: field.name for field in fields(Costs)}
    names |= {name.replace("_per_km", "_per_mile"): name for name in names}
    given: dict[str, Any] = {}
    for key, value in figures.items():
        if key not in names:
            near = get_close_matches(key, names, 1)
            remedy = f"Did you mean {near[0]}?" if near else f"The figures are: {', '.join(names)}."
            raise InputError.of_file(source, f"has no use for {key!r}", remedy)
        if names[key] in given:
            raise InputError.of_file(
                source, f"gives {names[key]} both by the mile and by the km", "Keep one."
            )
        given[names[key]] = _checked(key, value, f"{source}: {key}")
    return Costs(**given)


def _checked(key: str, value: Any, place: str) -> Any:
    if key == "currency":
        if not isinstance(value, str):
            raise InputError(f'{place} is {value!r}. Give text, such as "€".')
        return value
    if key == "distance_unit":
        unit = _UNITS.get(str(value).strip().lower(), value)
        require_choice(place, unit, ("km", "miles"))
        return unit
    if isinstance(value, str):
        raise InputError(f"{place} is the text {value!r}. Give a number, without quotes or a unit.")
    if key == "years":
        periods = value if isinstance(value, list | tuple) and value else [value]
        for years in periods:
            require_number(place, years, 1, 50, whole=True)
        return tuple(sorted(set(map(math.floor, periods))))
    require_number(place, value, 0, 1 if key in _SHARES else 366 if key == "days_per_year" else 10**12)
    return value / KM_PER_MILE if key.endswith("_per_mile") else value
