import datetime as dt

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from commutepool.intake.read_community import read_community
from commutepool.system.errors import InputError
from tests.support.tables import COMMUTERS, commuters_of, records, refusal

MONDAY = dt.datetime(2026, 3, 16)


def table(*shifts, **columns):
    return [
        {"id": n, "home_lat": 42, "home_lon": -83, "site": "A", "arrive": arrive, "depart": depart}
        | {name: cells[n] for name, cells in columns.items()}
        for n, (arrive, depart) in enumerate(shifts)
    ]


def styled(pattern):
    return lambda time_s: (MONDAY + dt.timedelta(seconds=time_s)).strftime(pattern)


CLEAR_STYLES = {
    "8:05": lambda s: styled("%H:%M")(s).removeprefix("0"),
    "08:05:00": styled("%H:%M:%S"),
    "8:05 a.m.": lambda s: styled("%I:%M\u202f%p")(s).replace("AM", "a.m.").replace("PM", "p.m."),
    "805am": lambda s: styled("%I%M%p")(s).removeprefix("0").lower(),
    "8.05 AM": styled("%I.%M %p"),
    "0805": styled("%H%M"),
    "8h05": styled("%Hh%M"),
    "08:05 Uhr": styled("%H:%M Uhr"),
    "Excel serial": lambda s: 46097 + s / 86_400,
    "Excel fraction": lambda s: s / 86_400,
    "ISO": styled("%Y-%m-%dT%H:%M:%S.000"),
    "ISO with an offset": styled("%Y-%m-%d %H:%M:%S-04:00"),
    "US": styled("%m/%d/%Y %I:%M:%S %p"),
    "German": styled("%d.%m.%Y, %H:%M"),
    "words": styled("%a, %d %b %Y %H:%M"),
    "Access": styled("12/30/1899 %H:%M"),
}
STYLES = CLEAR_STYLES | {
    "805": lambda s: int(styled("%H%M")(s)),
    "8.05": styled("%H.%M"),
    "8,05": styled("%H,%M"),
    "8.05 as a number": lambda s: float(styled("%H.%M")(s)),
    "rounded fraction": lambda s: f"{s / 86_400:.4f}",
}


@pytest.mark.parametrize("style", STYLES)
def test_each_style_gives_the_clean_community(style):
    spell = STYLES[style]
    arrive, depart = (
        [spell(c.arrive_s) for c in COMMUTERS],
        [c.depart_s and spell(c.depart_s) for c in COMMUTERS],
    )
    assert commuters_of(read_community(records(arrive=arrive, depart=depart))) == COMMUTERS


@pytest.mark.parametrize(
    ("arrive", "depart", "hours"),
    [
        ("8am", "5 PM", (8, 17)),
        ("8", "17", (8, 17)),
        ("8h", "17.00", (8, 17)),
        ("12am", "12pm", (0, 12)),
        ("noon", "midnight", (12, 24)),
        ("16:00", "24:00", (16, 24)),
        ("22:00", "30:00", (22, 30)),
        ("11:00", "3 am", (11, 27)),
        ("8:00", "32:00", (8, 32)),
        ("07:59:59.9999", "\uff11\uff17\uff1a\uff10\uff10", (8, 17)),
        (0.25, 0.75, (6, 18)),
    ],
)
def test_whole_hours(arrive, depart, hours):
    (row,) = read_community(table((arrive, depart))).commuters
    assert (row.arrive_s / 3600, row.depart_s / 3600) == hours


@pytest.mark.parametrize(
    ("arrive", "depart", "message"),
    [
        ("8.5", "17.25", "could be 8:50 or decimal hours"),
        ("8.15", "17.75", "decimal hours"),
        ("8.5", "17.30", "could be 8:50 or decimal hours"),
        ("0.30", "8:00", "could be 0:30 or a fraction of a day"),
        ("1600", "15", "could be 15:00, or 00:15"),
        ("510", "990", "may count minutes"),
        ("9:00", "5:00", "the afternoon or the next morning"),
        ("8:00 am", "7:30 am", "a slip or the next day"),
        ("8:00", "8:00", "not within the 24 hours"),
        ("2026-03-16 8:00", "2026-03-15 17:00", "not within the 24 hours"),
        ("2026-03-16T12:00:00Z", "", "UTC"),
        ("2026-03-16T08:00-04:00", "2026-03-16T17:00+01:00", "another time zone"),
        ("2026-03-16", "", "a date without a time"),
        ("2026-02-30 8:00", "", "does not exist"),
        ("8:00-17:00", "", "two times"),
        ("25:00", "", "not a time of day"),
        ("", "", "both arrive and depart are empty"),
        *(
            (text, "17:00", "is not a time")
            for text in ("8:60", "8:5", "13:00 am", "-8:00", "n/a", "29100", True)
        ),
    ],
)
def test_a_doubtful_time_is_a_fault(arrive, depart, message):
    assert message in refusal(table((arrive, depart)))


def test_swapped_columns_are_not_night_shifts():
    assert "swapped" in refusal(table(*[("17:00", "8:00")] * 3))


def days(*shifts, **columns):
    return [c.day for c in read_community(table(*shifts, **columns)).commuters]


@pytest.mark.parametrize(
    "cells",
    [
        ["2026-03-02", "2026-03-03"],
        ["3/2/2026", "03/03/26"],
        ["2/3/2026", "3/3/2026"],
        ["2.3.2026", "2026/3/3"],
        ["Monday, March 2nd, 2026", "3-Mar-26"],
        [46083, 20260303],
        [dt.date(2026, 3, 2), dt.datetime(2026, 3, 3)],
    ],
)
def test_days_as_dates(cells):
    assert days(("8:00", ""), ("8:00", ""), day=cells) == ["2026-03-02", "2026-03-03"]


def test_a_guessed_date_order_is_told():
    assert "day/month/year" in read_community(table(("2/3/2026 8:00", ""), ("3/3/2026 8:00", ""))).notes[0]


def test_days_as_labels():
    assert days(*[("8:00", "")] * 4, day=["Mon", "monday", "Tue", "Day 3"]) == ["Mon", "Mon", "Tue", "Day 3"]


def test_a_night_shift_belongs_to_the_day_of_its_arrival():
    shifts = ("2026-03-16 22:00", "2026-03-17 6:00"), ("22:00", "2026-03-17 6:00"), ("", "2026-03-17 9:00")
    assert days(*shifts) == ["2026-03-16", "2026-03-16", "2026-03-17"]


@pytest.mark.parametrize(
    ("arrive", "day", "message"),
    [
        ("8:00", "", "has no day"),
        ("8:00", "Mon-Fri", "several days"),
        ("8:00", "MWF", "several days"),
        ("2026-03-17 8:00", "2026-03-16", "arrival is on 2026-03-17"),
    ],
)
def test_a_doubtful_day_is_a_fault(arrive, day, message):
    assert message in refusal(table(("8:00", ""), (arrive, ""), day=["2026-03-16", day]))


seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)
minutes = st.tuples(st.integers(0, 1439), st.integers(1, 720))


@seeded
@given(st.sampled_from(list(STYLES)), st.lists(minutes, min_size=1, max_size=4))
def test_a_time_is_read_right_or_refused(style, stays):
    shifts = [(start * 60, (start + stay) * 60) for start, stay in stays]
    # In a table that ends by 2 am, 8 and 0.30 rightly pass for 08:00 and a fraction of a day.
    assume(style in CLEAR_STYLES or any(time_s % 86_400 >= 7200 for shift in shifts for time_s in shift))
    written = [tuple(map(STYLES[style], shift)) for shift in shifts]
    try:
        read = read_community(table(*written)).commuters
    except InputError:
        assert style not in CLEAR_STYLES
        return
    assert [(c.arrive_s, c.depart_s) for c in read] == shifts


@seeded
@given(st.text("0123456789:.,-/ hapmTZ+e\u0663", max_size=22) | st.text(max_size=6))
def test_any_text_is_a_time_of_day_or_the_products_own_error(text):
    try:
        (row,) = read_community(table((text, ""), day=[text], flex=[None])).commuters
    except InputError:
        return
    assert 0 <= row.arrive_s <= 86_400
