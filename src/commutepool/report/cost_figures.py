"""The figures of section 7.5, with break-even prices, parking and CO2."""

from collections.abc import Callable, Mapping, Sequence

from commutepool.report.charts import Bar, Bars, Figure, Lines, Series, Table, number_axis
from commutepool.report.study_names import charted_zones, money, way_color, way_name, way_phrase
from commutepool.study.costs import Usage
from commutepool.study.outcome import Study
from commutepool.study.pieces import ALL
from commutepool.study.runs import CARPOOL, SOLO, Way
from commutepool.system.wording import change, counted, figure

_PRICE_FACTORS = (0, 0.5, 1, 1.5, 2)
"""The prices on a chart, as multiples of the assumed one."""


def cost_figures(study: Study) -> list[Figure]:
    """Charts are for everyone, and tables for each zone too."""
    return [
        _total(study),
        _break_even(study),
        _vehicle_cost(study),
        _operating_cost(study),
        _parking_and_co2(study),
    ]


def break_even_sentence(study: Study) -> str:
    """The prices up to which the smallest fleet pays, over the longest period."""
    costs, fleet, years = study.costs, study.usage[study.smallest, ALL], study.costs.years[-1]
    claims = []
    for rival in (SOLO, CARPOOL):
        price = costs.break_even_price(fleet, study.usage[rival, ALL], years)
        claims.append(
            f"with {way_phrase(rival)} at "
            + ("no price" if price is None else f"{money(costs, price)} a vehicle")
        )
    return f"Over {counted(years, 'year')}, the smallest fleet breaks even {claims[0]}, and {claims[1]}."


def yearly_co2_t(study: Study, usage: Usage) -> float:
    """Metric tons in a year."""
    return study.costs.co2_kg(usage.daily_m, autonomous=usage.autonomous) * study.costs.days_per_year / 1000


def _total(study: Study) -> Figure:
    costs, years = study.costs, study.costs.years[-1]
    best, solo = (costs.total_cost(study.usage[way, ALL], years) for way in (study.smallest, SOLO))
    return Figure(
        "Total cost",
        f"At {money(costs, costs.vehicle_price)} a vehicle, the smallest fleet costs {money(costs, best)} "
        f"over {counted(years, 'year')}: {change(best, solo)} driving alone in cars of "
        f"{money(costs, costs.car_price)}.",
        [
            _bars(
                f"Over {counted(period, 'year')}",
                f"Vehicle and operating cost ({costs.currency})",
                {way: costs.total_cost(study.usage[way, ALL], period) for way in study.ways},
                lambda amount: money(costs, amount),
            )
            for period in costs.years
        ],
        _table(
            study,
            [counted(period, "year") for period in costs.years],
            lambda usage, _: [money(costs, costs.total_cost(usage, period)) for period in costs.years],
        ),
    )


def _break_even(study: Study) -> Figure:
    costs = study.costs
    cases = [(rival, kept) for kept in (False, True) for rival in (SOLO, CARPOOL)]

    def price(usage: Usage, zone: str, years: int, rival: Way, kept: bool) -> float | None:
        return costs.break_even_price(usage, study.usage[rival, zone], years, cars_kept=kept)

    def text(amount: float | None) -> str:
        return "never" if amount is None else money(costs, amount)

    def name(rival: Way, kept: bool) -> str:
        return f"{way_name(rival)}, cars {'kept' if kept else 'given up'}"

    charts = []
    for years in costs.years:
        bars = [
            Bar(name(rival, kept), [(amount or 0, way_color(rival))], text(amount))
            for rival, kept in cases
            for amount in [price(study.usage[study.smallest, ALL], ALL, years, rival, kept)]
        ]
        axis = number_axis(f"Price of a vehicle ({costs.currency})", max(bar.value for bar in bars))
        charts.append(Bars(f"Over {counted(years, 'year')}", axis, bars))
    return Figure(
        "Break-even price",
        break_even_sentence(study),
        charts,
        _table(
            study,
            [f"{name(*case)}, {counted(years, 'year')}" for years in costs.years for case in cases],
            lambda usage, zone: [
                text(price(usage, zone, years, *case)) for years in costs.years for case in cases
            ],
            fleets_only=True,
        ),
        "The sentence assumes that commuters give up their cars. If they keep them, only fuel, wear and "
        "parking are saved. Never means that the fleet would cost more even if its vehicles were free.",
    )


def _vehicle_cost(study: Study) -> Figure:
    costs, longest = study.costs, study.costs.years[-1]
    prices = [factor * costs.vehicle_price for factor in _PRICE_FACTORS]
    fleets = {way: study.usage[way, ALL] for way in study.ways if way.depot == "central"}

    def chart(title: str, zone: str, years: int) -> Lines:
        usages = {way: study.usage[way, zone] for way in fleets if (way, zone) in study.usage}
        return _lines(
            f"{title} {counted(years, 'year')}",
            (f"Price of a vehicle ({costs.currency})", f"Vehicle cost ({costs.currency})"),
            {
                way: [(p, costs.vehicle_cost(usage, years, p)) for p in prices]
                for way, usage in usages.items()
            },
        )

    cheapest = min(fleets, key=lambda way: costs.vehicle_cost(fleets[way], longest))
    return Figure(
        "Vehicle cost against the vehicle's price",
        f"At {money(costs, costs.vehicle_price)} a vehicle, {way_phrase(cheapest)} costs least: "
        f"{money(costs, costs.vehicle_cost(fleets[cheapest], longest))} over {counted(longest, 'year')}.",
        [chart("Over", ALL, years) for years in costs.years],
        _table(
            study,
            [f"At {money(costs, p)}, {counted(years, 'year')}" for years in costs.years for p in prices[1:]],
            lambda usage, _: [
                money(costs, costs.vehicle_cost(usage, years, p)) for years in costs.years for p in prices[1:]
            ],
            fleets_only=True,
        ),
        "Value lost with age, plus fuel and wear. As in the paper, the charts are for a central depot.",
        [chart(f"Zone: {zone}, over", zone, years) for zone in charted_zones(study) for years in costs.years],
    )


def _operating_cost(study: Study) -> Figure:
    costs, years = study.costs, range(study.costs.years[-1] + 1)
    axes = "Years", f"Operating cost so far ({costs.currency})"

    def curves(zone: str) -> dict[Way, list[tuple[int, float]]]:
        return {
            way: [(year, costs.operating_cost(study.usage[way, zone], year)) for year in years]
            for way in study.ways
            if (way.depot != "local" or way == study.smallest) and (way, zone) in study.usage
        }

    everyone, whens = curves(ALL), []
    for rival in (SOLO, CARPOOL):
        year = next((y for y in years[1:] if everyone[study.smallest][y] < everyone[rival][y]), None)
        whens.append(f"from year {year}" if year else "in no year shown")
    rivals = f"driving alone {whens[0]}, and than" if whens[0] != whens[1] else "driving alone or"
    shown = sorted({1, *costs.years})
    return Figure(
        "Operating cost",
        f"The smallest fleet costs less to park and charge than {rivals} carpooling {whens[1]}.",
        [_lines("", axes, everyone)],
        _table(
            study,
            [f"After {counted(year, 'year')}" for year in shown],
            lambda usage, _: [money(costs, costs.operating_cost(usage, year)) for year in shown],
        ),
        "A parking permit for every vehicle, and a charger for every autonomous one.",
        [_lines(f"Zone: {zone}", axes, curves(zone)) for zone in charted_zones(study)],
    )


def _parking_and_co2(study: Study) -> Figure:
    def freed(usage: Usage, zone: str) -> float:
        return study.usage[SOLO, zone].vehicles - usage.vehicles

    spaces = {way: max(0, freed(study.usage[way, ALL], ALL)) for way in study.ways if way != SOLO}
    tons = {way: yearly_co2_t(study, study.usage[way, ALL]) for way in study.ways}
    return Figure(
        "Parking and CO₂",
        f"The smallest fleet frees {figure(spaces[study.smallest])} parking spaces and emits "
        f"{figure(tons[study.smallest])} t of CO₂ a year, "
        f"{change(tons[study.smallest], tons[SOLO])} driving alone.",
        [
            _bars("Parking spaces freed", "Spaces", spaces, figure),
            _bars("CO₂", "Metric tons a year", tons, figure),
        ],
        _table(
            study,
            ("Parking spaces freed", "CO₂ (t a year)"),
            lambda usage, zone: [figure(freed(usage, zone)), figure(yearly_co2_t(study, usage))],
        ),
        co2_factors(study),
    )


def co2_factors(study: Study) -> str:
    """The stated factors."""
    costs = study.costs
    car, fleet = (costs.co2_kg(costs.unit_m, autonomous=kind) * 1000 for kind in (False, True))
    unit = costs.distance_unit.removesuffix("s")
    return f"A car emits {figure(car)} g of CO₂ a {unit}, and an autonomous vehicle {figure(fleet)} g."


def _bars(title: str, axis: str, values: dict[Way, float], text: Callable[[float], str]) -> Bars:
    bars = [Bar(way_name(way), [(value, way_color(way))], text(value)) for way, value in values.items()]
    return Bars(title, number_axis(axis, max(values.values())), bars)


def _lines(title: str, axes: tuple[str, str], curves: Mapping[Way, Sequence[tuple[float, float]]]) -> Lines:
    x, y = (
        number_axis(name, max(point[at] for curve in curves.values() for point in curve), whole=True)
        for at, name in enumerate(axes)
    )
    return Lines(title, x, y, [Series(way_name(way), way_color(way), curve) for way, curve in curves.items()])


def _table(
    study: Study,
    header: Sequence[str],
    cells: Callable[[Usage, str], list[str]],
    *,
    fleets_only: bool = False,
) -> Table:
    has_zones = len(study.zones) > 1
    rows = [
        [way_name(way), *[zone] * has_zones, *cells(usage, zone)]
        for (way, zone), usage in study.usage.items()
        if (has_zones or zone == ALL) and (way.is_autonomous or not fleets_only)
    ]
    return Table(["Way", *["Zone"] * has_zones, *header], rows, 1 + has_zones)
