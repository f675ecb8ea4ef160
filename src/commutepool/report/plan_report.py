"""A plan's report.html."""

from collections.abc import Sequence
from pathlib import Path

from commutepool.model.blur import BLUR_M
from commutepool.model.plan import Plan
from commutepool.report import fleet_sentences as fleet
from commutepool.report import punctuality, sentences
from commutepool.report.charts import Axis, Figure, time_axis
from commutepool.report.energy_figures import energy_figures
from commutepool.report.fleet_figures import day_lengths_figure, mix_figure, single_types_figure
from commutepool.report.map_data import map_data, vehicle_names
from commutepool.report.plan_figures import (
    busy_figure,
    occupancy_figure,
    plan_loads,
    plan_tables,
    unserved_table,
)
from commutepool.report.render import write_page
from commutepool.report.rider_figures import odds_figure, rides_figure, walks_figure
from commutepool.study.itinerary import Itinerary
from commutepool.study.measures import Measures, measure
from commutepool.study.replay import usual_replay
from commutepool.system.wording import change, counted, figure, percent


def write_plan_report(itinerary: Itinerary, path: Path, *, anonymous: bool) -> None:
    """One file that makes no network request. An anonymous one holds no id and no exact home."""
    plan, measures, time_s = itinerary.plan, measure(itinerary), itinerary.visits.time_s
    day, chapters, data = None, {}, None
    if plan.vehicles:
        day = time_axis(int(time_s.min()), int(time_s.max()))
        chapters = _chapters(itinerary, measures, day, anonymous)
        data = map_data(itinerary, anonymous=anonymous) | {"day": (day.low, day.high)}
    travel = sentences.travel_times(plan.travel, plan.rules.traffic)
    is_assumed = plan.rules.traffic is not None and plan.rules.traffic.assumed
    warnings = (
        sentences.interruption(plan),
        " ".join(filter(None, (fleet.shortage(plan), sentences.unserved(plan)))),
        fleet.late_arrivals(plan),
        punctuality.odds(plan) if usual_replay(plan).promise_kept is False else punctuality.advice(plan),
        fleet.needs(plan),
        travel if plan.travel.estimated or not plan.travel.knows_distance or is_assumed else None,
    )
    seeks_cost = plan.settings.objective == "cost" and plan.summary.vehicles_bound is None
    proofs = sentences.fleet_proof(plan), fleet.cost(plan)
    proof, lesser = reversed(proofs) if seeks_cost else proofs
    evidence = (
        lesser,
        sentences.bottleneck(plan),
        sentences.distance_proof(plan),
        sentences.bound_scope(plan),
    )
    write_page(
        path,
        "plan.html",
        day_name=plan.community.day,
        answer=sentences.answer(plan),
        lead=" ".join(filter(None, (fleet.mix(plan), proof, sentences.savings(plan)))),
        evidence=" ".join(filter(None, (punctuality.odds(plan), *evidence, sentences.moved(plan)))),
        warnings=[*filter(None, warnings), *_input_warnings(plan, anonymous)],
        tiles=_tiles(plan, measures),
        noun=sentences.vehicle_noun(plan),
        loads=plan_loads(itinerary),
        day=day,
        data=data,
        map_note=_map_note(plan, anonymous),
        chapters=chapters,
        unserved=unserved_table(plan, anonymous=anonymous),
        tables=plan_tables(plan, anonymous=anonymous),
        assumptions=[
            travel,
            sentences.promises([plan]),
            punctuality.ordinary_days(usual_replay(plan)),
            _method(plan),
            *(
                ()
                if anonymous
                else (f"The commuters are from {plan.community.source}.", *plan.community.remarks)
            ),
        ],
    )


def _input_warnings(plan: Plan, anonymous: bool) -> Sequence[str]:
    """They may quote the table, so an anonymous report only counts them."""
    found = plan.community.warnings
    if anonymous and found:
        return [f"The input drew {counted(len(found), 'warning')}, which only the report with ids shows."]
    return found


def _chapters(
    itinerary: Itinerary, measures: Measures, day: Axis, anonymous: bool
) -> dict[str, list[Figure]]:
    plan = itinerary.plan
    chapters: dict[str, Sequence[Figure | None]] = {
        "The fleet": (
            *(mix_figure(itinerary), single_types_figure(plan), busy_figure(itinerary, day)),
            *(occupancy_figure(itinerary, measures), day_lengths_figure(itinerary)),
        ),
        "The riders": (odds_figure(itinerary), rides_figure(itinerary), walks_figure(itinerary)),
        "Charging": energy_figures(itinerary, vehicle_names(plan, anonymous=anonymous), day),
    }
    return {title: list(filter(None, figures)) for title, figures in chapters.items() if figures}


def _tiles(plan: Plan, measures: Measures) -> list[tuple[str, str, str]]:
    summary, noun = plan.summary, sentences.vehicle_noun(plan)
    driving = sentences.driven_noun(plan.travel)
    vehicles, parking = sentences.saving_tiles(f"{noun.capitalize()}s", summary.vehicles, summary.commuters)
    odds, cost = usual_replay(plan), []
    if summary.cost is not None and summary.commuters:
        each = fleet.money(summary.cost / summary.commuters)
        cost = [("Cost a day", fleet.money(summary.cost), f"{each} a commuter")]
    return [
        vehicles,
        *([punctuality.tile(odds.inbound, odds.outbound)] if plan.vehicles else []),
        *cost,
        parking,
        (
            f"{driving.capitalize()} a day",
            sentences.driven(plan.travel, summary.distance_m),
            f"{change(summary.distance_m, summary.solo_distance_m)} driving alone",
        ),
        (
            f"Trips for each {noun}",
            figure(measures.trips.mean),
            f"{percent(measures.empty_share)} of the {driving} is empty",
        ),
    ]


def _map_note(plan: Plan, anonymous: bool) -> str:
    unplaced = {row.id for row in plan.community.commuters if row.home_lat is None}
    if len(unplaced) == len(plan.community.home_index):
        return "There is no map, as the homes have no coordinates."
    notes = []
    if unplaced:
        notes.append(f"For {counted(len(unplaced), 'home')} without coordinates, the position is a guess.")
    if anonymous:
        notes.append(f"Ids are left out, and each home is moved to the middle of a {BLUR_M} m square.")
    if anonymous or not plan.shapes:
        notes.append("Legs are drawn as straight lines.")
    else:
        notes.append("Road shapes are from the map that gave the travel times.")
        if not plan.backdrop and "osm" in plan.travel.description.lower():
            notes.append("Map data © OpenStreetMap contributors.")
    if any(site.lat is None for site in plan.community.sites):
        notes.append("A hollow site has no coordinates, so its position is a guess from its road distances.")
    return " ".join(notes)


def _method(plan: Plan) -> str:
    settings = plan.settings
    goal = f"the least {sentences.driven_noun(plan.travel)}"
    if settings.objective == "fleet":
        goal = f"the fewest vehicles, then {goal}"
    elif settings.objective == "cost":
        goal = "the least cost"
    depots = list(dict.fromkeys(vehicle.depot for vehicle in plan.vehicles))
    if settings.shape == "carpool":
        base = "Each car starts and ends at its driver's home."
    elif settings.depot == "local":
        unless = ", unless their type has a depot" * any(kind.depot for kind in plan.rules.vehicles)
        base = f"Vehicles start and end at a home in their neighborhood{unless}."
    else:
        base = f"Vehicles start and end at {' or '.join(depots)}." if depots else ""
    return f"The method is {settings.method}, with seed {settings.seed}, and it seeks {goal}. {base}"
