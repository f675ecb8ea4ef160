"""A study's report.html, and the summary that the terminal shows."""

from pathlib import Path

from commutepool.model.settings import SHAPES
from commutepool.report import punctuality, sentences
from commutepool.report.charts import Table
from commutepool.report.cost_figures import break_even_sentence, co2_factors, cost_figures, yearly_co2_t
from commutepool.report.proof_figure import proof_figures
from commutepool.report.render import write_page
from commutepool.report.study_figures import Figures
from commutepool.report.study_names import length, money, way_name, way_phrase
from commutepool.report.sweep_figures import sweep_figures
from commutepool.study.outcome import Odds, Study
from commutepool.study.pieces import ALL
from commutepool.study.replay import usual_replay
from commutepool.study.runs import CARPOOL, ONE_FLEET, SOLO, Run, Way
from commutepool.system.wording import change, counted, figure, percent


def write_study_report(study: Study, path: Path) -> None:
    """One file that makes no network request."""
    study = study.without_twins()
    figures = Figures(study)
    chapters = {
        "What sharing saves": [*figures.savings(), *proof_figures(study)],
        "What it costs": cost_figures(study),
        "What to promise riders": sweep_figures(study),
        "How the vehicles work": figures.workload(),
    }
    write_page(
        path,
        "study.html",
        answer=answer(study),
        lead=comparison(study),
        evidence=_evidence(study),
        warnings=warnings(study),
        tiles=_tiles(study),
        overview=overview(study),
        chapters={title: content for title, content in chapters.items() if content},
        assumptions=_assumptions(study),
    )


def answer(study: Study) -> str:
    """The smallest fleet."""
    vehicles, cars = study.usage[study.smallest, ALL].vehicles, study.usage[SOLO, ALL].vehicles
    return f"{counted(vehicles, 'autonomous vehicle')} can replace {counted(cars, 'car')}."


def comparison(study: Study) -> str:
    """The smallest fleet against the commuters' own cars."""
    fleet, carpool, solo = (study.usage[way, ALL] for way in (study.smallest, CARPOOL, SOLO))
    bound, proof = _bound(study, study.smallest), ""
    if bound is not None:
        proof = ", proved smallest" if bound >= fleet.vehicles else f"; fewer than {bound:,} cannot do it"
    return (
        f"That is {way_phrase(study.smallest)}{proof}. Its distance is {change(fleet.daily_m, solo.daily_m)} "
        f"that of driving alone. Carpooling would need {counted(carpool.vehicles, 'car')}. "
        f"{break_even_sentence(study)}"
    )


def warnings(study: Study) -> list[str]:
    """What a reader must know before trusting a figure."""
    found = (
        [sentences.travel_times(study.travel, study.runs[0].rules.traffic)] if study.travel.estimated else []
    )
    for profile in dict.fromkeys(run.rules.traffic for run in study.runs):
        if profile and profile.assumed and (said := punctuality.traffic(profile)) not in "".join(found):
            found.append(said)
    plans = [plan for outcome in study.outcomes for plan in outcome.plans.values()]
    # What is true only under some of the varied rules, as that nobody walks, is no warning about the study.
    by_run: dict[Run, list[str]] = {}
    for outcome in study.outcomes:
        if outcome.run.way.is_autonomous:
            own = (warning for plan in outcome.plans.values() for warning in plan.community.warnings)
            by_run.setdefault(outcome.run, []).extend(own)
    first, *others = by_run.values()
    found += (warning for warning in dict.fromkeys(first) if all(warning in other for other in others))
    if skipped := {trip for plan in plans for trip in plan.community.skipped}:
        found.append(
            f"Left out as bad rows: {counted(len(skipped), 'trip')}, listed in each run's plan.json."
        )
    return found


def overview(study: Study) -> Table:
    """A line for each way: the most vehicles on any day, and the mean day's distance."""
    costs, solo, years = study.costs, study.usage[SOLO, ALL], study.costs.years[-1]
    rows = []
    for way in study.ways:
        usage, bound = study.usage[way, ALL], _bound(study, way)
        rows.append(
            (
                *(way_name(way), f"{usage.vehicles:,}", "" if bound is None else f"{bound:,}"),
                *(
                    length(costs, usage.daily_m),
                    percent(usage.daily_m / solo.daily_m) if solo.daily_m else "",
                ),
                money(costs, costs.total_cost(usage, years)),
                "" if way == SOLO else f"{_odds(study, way).worse_way:g}%",
            )
        )
    header = ("Way", "Vehicles", "Proved to need", "Distance a day", "Distance vs. alone")
    return Table((*header, f"Cost over {counted(years, 'year')}", "On time"), rows)


def _odds(study: Study, way: Way) -> Odds:
    return study.odds(study.base[way, study.busiest_day, ALL].run)


def _bound(study: Study, way: Way) -> int | None:
    """A fleet must cover every day, so any day's bound holds for it."""
    return max(filter(None, (study.base[way, day, ALL].vehicles_bound for day in study.days)), default=None)


def _evidence(study: Study) -> str:
    costs = study.costs
    text = (
        f"Those prices assume that commuters give up cars of {money(costs, costs.car_price)}; "
        "the break-even figure also shows them if the cars are kept."
    )
    if len(study.days) > 1:
        text += (
            f" Totals and costs are for the largest fleet and the mean distance of {len(study.days)} "
            f"days. Other charts are of the busiest, {study.busiest_day}, and their tables hold every day."
        )
    return text


def _tiles(study: Study) -> list[tuple[str, str, str]]:
    fleet, solo = study.usage[study.smallest, ALL], study.usage[SOLO, ALL]
    tons = yearly_co2_t(study, fleet), yearly_co2_t(study, solo)
    vehicles, parking = sentences.saving_tiles("Vehicles", fleet.vehicles, solo.vehicles)
    odds = _odds(study, study.smallest)
    return [
        vehicles,
        punctuality.tile(odds.inbound, odds.outbound),
        parking,
        (
            "Distance a day",
            length(study.costs, fleet.daily_m),
            f"{change(fleet.daily_m, solo.daily_m)} driving alone",
        ),
        ("CO₂ a year", f"{figure(tons[0])} t", f"{change(*tons)} driving alone"),
    ]


def _assumptions(study: Study) -> list[str]:
    costs, unit = study.costs, study.costs.distance_unit.removesuffix("s")
    first = next(iter(study.outcomes[0].plans.values()))
    fleets = next(way for way in study.ways if way.is_autonomous and way.method != ONE_FLEET)
    fuel, wear = (money(costs, rate * costs.unit_m / 1000) for rate in (costs.fuel_per_km, costs.wear_per_km))
    has_types = any(plan.rules.vehicles for outcome in study.outcomes for plan in outcome.plans.values())
    of_any_type = ", whatever its type and its costs in the vehicle table," if has_types else ""
    return [
        sentences.travel_times(study.travel, first.rules.traffic),
        sentences.promises([plan for outcome in study.outcomes for plan in outcome.plans.values()]),
        f"{punctuality.ordinary_days(usual_replay(first))} A way's odds are those of its worse direction.",
        f"Carpools and all fleets but the one for everyone stay within neighborhoods of at most "
        f"{first.settings.group_size} commuters of one zone. The fleets' method is {fleets.method}. "
        f"The central depot is {first.settings.depot}; a local depot is a home in the neighborhood.",
        "Each figure is that of the best plan found in the time given. A proved need is for that way alone.",
        f"{'One fleet for everyone drives' if SHAPES[fleets.method] == 'free' else 'The fleets drive'} "
        f"{sentences.SCOPES['mini routes']}.",
        "Whoever no carpool can take, such as a one-way rider, is counted as driving alone.",
        f"An autonomous vehicle{of_any_type} costs {money(costs, costs.vehicle_price)} and a car "
        f"{money(costs, costs.car_price)}. Each loses {percent(costs.first_year_depreciation)} of its value "
        f"in the first year, and {percent(costs.later_depreciation)} of what is left in each later one.",
        f"Fuel costs {fuel} and wear {wear} a {unit}, on {costs.days_per_year:g} days a year. A parking "
        f"permit costs {money(costs, costs.permit_per_year)} a year, and a charger "
        f"{money(costs, costs.charger)}. Staff, insurance and interest are not counted.",
        co2_factors(study),
    ]
