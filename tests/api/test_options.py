from types import SimpleNamespace

import numpy as np
import pytest

import commutepool as cp
from commutepool.api.options import KEYWORDS, LOCAL_KEYWORDS, Options
from commutepool.cli.plan import PLAN_FLAGS
from commutepool.intake.generate import generate_community
from tests.support.command import run_command


def test_every_flag_sets_an_option():
    assert {flag.keyword or flag.identifier for flag in PLAN_FLAGS} <= KEYWORDS


def test_a_flag_that_names_a_file_or_an_address_is_not_for_a_request():
    naming = {
        flag.identifier for flag in PLAN_FLAGS if any(w in (flag.metavar or "") for w in ("FILE", "URL"))
    }
    assert {"sites", "router_url"} <= naming <= LOCAL_KEYWORDS


def test_what_is_given_beside_a_preset_wins_even_at_its_default(monkeypatch):
    given = {}
    monkeypatch.setattr("commutepool.cli.plan.plan_and_save", lambda flags, *_: given.update(flags))
    flags = "--preset", "shifts", "--flex", 10, "--boarding-time", 30
    assert run_command("plan", "staff.csv", "--out", "result", *flags) == 0
    expected = cp.Rules(windows="shift", flex=10, extra_ride=10, boarding_time=30)
    assert Options.of(**given).rules == expected
    assert Options.of(cp.Rules(flex=7), preset="shifts", extra_ride=0).rules == cp.Rules(
        windows="shift", flex=7, boarding_time=5
    )


def test_a_rule_may_be_a_keyword_and_then_wins():
    plan = cp.plan(generate_community(3, 0), cp.Rules(capacity=2, flex=5), capacity=1, iterations=1)
    assert plan.rules == cp.Rules(capacity=1, flex=5)


def test_a_rule_that_is_a_table_may_be_given_as_rows_or_as_read():
    rules = Options.of(traffic=[{"from": "0:00", "factor": 1}, {"from": "7:00", "factor": 1.5}]).rules
    assert rules.traffic.factors == (1, 1.5)
    assert Options.of(traffic=rules.traffic).rules == rules


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"time_limt": 1}, "Did you mean time_limit?"),
        ({"sites": "sites.csv"}, "Give it to read_community."),
        ({"anonymous": True}, "Give it to save."),
        ({"bounds": "no"}, "`bounds` is 'no'. Give true or false."),
        ({"depot": 7}, "`depot` is 7. Give text."),
    ],
)
def test_a_wrong_keyword_is_named(keywords, words):
    with pytest.raises(cp.InputError) as raised:
        cp.plan(generate_community(3, 0), **keywords)
    assert words in str(raised.value)
    assert [fault.option for fault in raised.value.faults] == list(keywords)
    assert isinstance(raised.value, TypeError) == keywords.keys().isdisjoint({"bounds", "depot"})


def test_a_depot_may_be_any_pair_of_numbers():
    assert Options.of(depot=np.array([42.25, -83.5])).settings.depot == "42.25,-83.5"


def test_progress_may_be_any_object_with_the_methods_of_release_0_1_0():
    heard = []
    listener = SimpleNamespace(step=lambda *_: None, note=print, improved=lambda *plan: heard.append(plan))
    summary = cp.plan(generate_community(3, 0), iterations=20, progress=listener).summary
    assert min(heard) == (summary.vehicles, summary.distance_m)
