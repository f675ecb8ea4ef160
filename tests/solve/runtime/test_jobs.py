import pytest

from commutepool.solve.budget import Budget
from commutepool.solve.runtime.jobs import Threads


def test_every_job_runs_even_once_the_budget_is_spent():
    results = Threads().run(lambda by, item, _: by * item, 10, [1, 2, 3], Budget(deadline=0, workers=2))
    assert dict(results) == {0: 10, 1: 20, 2: 30}


def test_time_that_a_job_leaves_goes_to_the_later_ones():
    results = dict(Threads().run(lambda _, item, own: own.remaining_s, None, range(3), Budget().within(6000)))
    assert list(results.values()) == pytest.approx([2000, 3000, 6000], rel=0.05)


def test_a_failure_stops_the_other_jobs_but_not_the_run():
    def job(_, item, own):
        while item and not own.spent:
            pass
        raise ZeroDivisionError

    budget = Budget(workers=2)
    with pytest.raises(ZeroDivisionError):
        list(Threads().run(job, None, [0, 1], budget))
    assert not budget.spent
