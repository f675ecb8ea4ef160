"""The figure of section 7.3: how far each neighborhood's fleet is from its proved bound."""

from collections import Counter

from commutepool.report.charts import Bar, Bars, Figure, Table, number_axis
from commutepool.report.study_names import way_color, way_name, way_phrase
from commutepool.study.outcome import Study
from commutepool.system.wording import counted

_GAPS = ("Proved smallest", "1 vehicle above", "2 above", "3 or more above", "No bound")


def proof_figures(study: Study) -> list[Figure]:
    """One figure, or none where no neighborhood has a bound."""
    charts, rows, findings = [], [], []
    for outcome in study.outcomes:
        way = outcome.run.way
        parts = [(zone, part) for zone, plan in outcome.plans.items() for part in plan.neighborhoods]
        gaps = [part.vehicles - part.vehicles_bound for _, part in parts if part.vehicles_bound is not None]
        if outcome.run.varied or outcome.day != study.busiest_day or len(parts) < 2 or not gaps:
            continue
        counts = Counter(_GAPS[min(gap, 3)] for gap in gaps) + Counter({_GAPS[-1]: len(parts) - len(gaps)})
        shown = [name for name in _GAPS if counts[name] or name == _GAPS[0]]
        bars = [Bar(name, [(counts[name], way_color(way))], f"{counts[name]:,}") for name in shown]
        charts.append(Bars(way_name(way), number_axis("Neighborhoods", len(parts), whole=True), bars))
        findings.append(
            f"{counts[_GAPS[0]]:,} of {counted(len(parts), 'neighborhood')} for {way_phrase(way)}"
        )
        rows += [
            (
                *(way_name(way), zone, f"{len(part.commuters):,}", f"{part.vehicles:,}"),
                "none" if part.vehicles_bound is None else f"{part.vehicles_bound:,}",
            )
            for zone, part in parts
        ]
    if not charts:
        return []
    return [
        Figure(
            "Could fewer vehicles do?",
            f"The count is proved smallest in {', and in '.join(findings)}.",
            charts,
            Table(("Way", "Zone", "Commuters", "Vehicles", "Proved to need"), rows, 2),
            "Each count is set against its proved bound. A longer --time-limit narrows the gaps.",
        )
    ]
