"""The figures of a study's sweeps, on plans that are worked out by hand."""

from dataclasses import replace

from commutepool.report.sweep_figures import sweep_figures
from commutepool.study.costs import Costs
from commutepool.study.outcome import Outcome, Study
from commutepool.study.pieces import ALL
from commutepool.study.replay import usual_replay
from commutepool.study.runs import Run, Way
from tests.support.fleet_plan import fleet_plan
from tests.support.worked_plan import worked_plan

WAY = Way("search", "fleet", "central")


def sweep(name, base, varied):
    runs = (Run(WAY, base.rules), base), (Run(WAY, varied.rules, name), varied)
    outcomes = [Outcome(run, None, {ALL: plan}, {ALL: str(run.varied)}) for run, plan in runs]
    (figure,) = sweep_figures(Study(outcomes, Costs()))
    return figure


def test_a_promise_is_drawn_with_its_vehicles_and_the_odds_that_it_reaches():
    plan = worked_plan()
    tight = replace(plan, rules=replace(plan.rules, windows="shift"))
    first, second = plan.vehicles
    split = replace(first, stops=first.stops[:4]), second, replace(first, id="V3", stops=first.stops[4:])
    figure = sweep("on_time", tight, replace(plan, vehicles=split, rules=replace(plan.rules, on_time=95)))
    fleets, late = figure.charts
    assert [(bar.label, bar.text) for bar in fleets.bars] == [("No promise", "2"), ("95% on time", "3 (+1)")]
    assert figure.finding.endswith("needs 2 vehicles with no promise, 3 for 95%.")
    assert abs(late.bars[0].value - (100 - usual_replay(tight).inbound)) < 0.2
    assert late.bars[0].value > 10 > late.bars[1].value


def test_a_walk_is_drawn_with_the_mean_walk():
    # One of the five trips has a walk, of 300 m.
    figure = sweep("walk", worked_plan(), fleet_plan())
    assert figure.charts[1].series[0].points == [(0, 0), (400, 60)]
    assert [row[-1] for row in figure.table.rows] == ["0", "60"]
