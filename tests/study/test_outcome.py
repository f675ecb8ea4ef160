from dataclasses import replace

import pytest

from commutepool.study.costs import Costs
from commutepool.study.outcome import Outcome, Study
from commutepool.study.pieces import ALL
from commutepool.study.runs import Run, Way
from tests.support.worked_plan import worked_plan


@pytest.mark.parametrize(("bounds", "total"), [((None, None), None), ((2, None), 3)])
def test_a_neighborhood_without_a_bound_counts_as_one_vehicle(bounds, total):
    plan = worked_plan()
    plan = replace(plan, neighborhoods=[replace(plan.neighborhoods[0], vehicles_bound=b) for b in bounds])
    outcome = Outcome(Run(Way("search", "fleet", "central"), plan.rules), None, {ALL: plan}, {ALL: "key"})
    assert Study([outcome], Costs()).rows[-1].vehicles_bound == total
