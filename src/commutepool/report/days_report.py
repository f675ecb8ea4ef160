"""The report.html of several days, which links to each day's own."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from commutepool.model.plan import Plan
from commutepool.report import fleet_sentences as fleet
from commutepool.report import punctuality, sentences
from commutepool.report.charts import Bar, Bars, number_axis
from commutepool.report.render import write_page
from commutepool.study.replay import usual_replay
from commutepool.system.wording import counted

_TOPICS = sentences.answer, fleet.mix, fleet.cost, sentences.fleet_proof, sentences.savings, punctuality.odds
_TROUBLES = sentences.interruption, fleet.shortage, sentences.unserved, fleet.late_arrivals


def write_days_report(plans: Mapping[str, Plan], folders: Mapping[str, str], path: Path) -> None:
    """`folders` gives each day's subfolder."""
    busiest = max(plans, key=lambda day: plans[day].summary.vehicles)
    plan, needed = plans[busiest], fleet_for_all(plans)
    travel, traffic, noun = plan.travel, plan.rules.traffic, sentences.vehicle_noun(plan)
    times = sentences.travel_times(travel, traffic)
    is_doubtful = travel.estimated or not travel.knows_distance or (traffic and traffic.assumed)
    lead = f"No day needs more than {busiest}. {sentences.fleet_proof(plan)}"
    if needed.total() > plan.summary.vehicles:
        mix = ", ".join(f"{count:,} \u00d7 {name}" for name, count in needed.items())
        lead = (
            f"That is {mix}: the most of each type on any day. No day uses more than "
            f"{plan.summary.vehicles:,}, and each is planned by itself, so fewer may cover them all."
        )
    troubles = {day: " ".join(filter(None, (say(p) for say in _TROUBLES))) for day, p in plans.items()}
    bars = [Bar(day, [(p.summary.vehicles, "fleet")], f"{p.summary.vehicles:,}") for day, p in plans.items()]
    write_page(
        path,
        "days.html",
        answer=f"A fleet of {counted(needed.total(), noun)} covers {counted(len(plans), 'day')}.",
        lead=" ".join([lead, *sentences.days_scope(plans)]),
        warnings=[
            *(f"{day}: {words}" for day, words in troubles.items() if words),
            *filter(None, dict.fromkeys(map(punctuality.advice, plans.values()))),
            *([times] if is_doubtful else []),
        ],
        chart=Bars("", number_axis(f"{noun.capitalize()}s", plan.summary.vehicles, whole=True), bars),
        days=[
            (day, folders[day], " ".join(filter(None, (say(p) for say in _TOPICS))))
            for day, p in plans.items()
        ],
        assumptions=[
            times,
            sentences.promises(plans.values()),
            punctuality.ordinary_days(usual_replay(plan)),
        ],
    )


def fleet_for_all(plans: Mapping[str, Plan]) -> Counter[str | None]:
    """The vehicles of each type that it takes to run every day's plan. One type cannot stand for another."""
    needed: Counter[str | None] = Counter()
    for plan in plans.values():
        needed |= Counter(vehicle.type for vehicle in plan.vehicles)
    return needed
