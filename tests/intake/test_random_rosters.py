"""Random people are written in each shape of roster, and must be read back the same."""

import datetime as dt
import random
from collections import Counter

import pytest

from commutepool import inspect
from commutepool.intake.read_community import read_community
from tests.support.tables import as_text, write_xlsx

NAMES = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
DATES = [dt.date(2026, 3, 16 + day) for day in range(7)]
SEEDS = range(12)
CLOCKS = ["%H:%M", "%H%M", "%I:%M %p", "%I:%M%p", "%Hh%M", "%H:%M:%S"]


class Roster:
    """People with a home, a site, a shift in minutes, some days and a number, and one style to write them."""

    def __init__(self, seed):
        self.random = pick = random.Random(seed)
        self.shifts = [
            (start := 5 * pick.randrange(288), start + 5 * pick.randrange(50, 145)) for _ in range(4)
        ]
        self.people = [
            {
                "home": (round(pick.uniform(42, 42.5), 5), round(pick.uniform(-84, -83.5), 5)),
                "site": pick.choice(["North", "South"]),
                "shift": pick.choice(self.shifts),
                "days": sorted(pick.sample(range(7), pick.randint(1, 5))) if at else list(range(7)),
                "number": pick.randint(1, 4),
            }
            for at in range(pick.randint(2, 7))
        ]
        self.clock_style, self.dash = pick.choice(CLOCKS), pick.choice(["-", " - ", "\u2013", " to "])
        self.names = [name[: pick.choice([3, 9])] for name in NAMES]
        self.off, self.codes = pick.choice(["", "OFF", "-", "rest"]), None
        date_style = pick.choice(["%Y-%m-%d", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y"])
        self.dates = [date.strftime(date_style) for date in DATES]

    def clock(self, minutes):
        return (dt.datetime(2026, 1, 1) + dt.timedelta(minutes=minutes)).strftime(self.clock_style)

    def span(self, person):
        return self.dash.join(map(self.clock, person["shift"]))

    def times(self, person):
        return dict(zip(("Start", "End"), map(self.clock, person["shift"]), strict=True))

    def code(self, person):
        rows = zip(["A", "B", "Late", "Night"], self.shifts, strict=True)
        self.codes = [{"Shift": code} | self.times({"shift": shift}) for code, shift in rows]
        return self.codes[self.shifts.index(person["shift"])]["Shift"]

    def week(self, person, cell, off, names=None):
        return {name: cell if day in person["days"] else off for day, name in enumerate(names or self.names)}

    def place(self, person, style):
        lat, lon = person["home"]
        work = (42.2, -83.7) if person["site"] == "North" else (42.1, -83.8)
        home = [{"lat": lat, "lon": lon}, {"Home": f"{lat}, {lon}"}, {"WKT": f"POINT ({lon} {lat})"}][
            style % 3
        ]
        school = {"School": person["site"], "School Lat": work[0], "School Lon": work[1]}
        return home | (school if style > 2 else {"site": person["site"]})


SHAPES = {
    "shift in a cell": lambda r, p: {"Shift": r.span(p)},
    "shift code": lambda r, p: {"Shift": r.code(p)},
    "minutes": lambda r, p: {"In (min)": p["shift"][0], "Out (min)": p["shift"][1] % 1440},
    "length": lambda r, p: {
        "Start": r.clock(p["shift"][0]),
        "Shift length (min)": p["shift"][1] - p["shift"][0],
    },
    "party": lambda r, p: r.times(p) | {"Passengers": p["number"]},
    "count": lambda r, p: r.times(p) | {"Workers": p["number"]},
    "trips": lambda r, p: {
        "Pickup time": r.clock(p["shift"][0] - 35),
        "Dropoff time": r.clock(p["shift"][0]),
    },
    "week of times": lambda r, p: r.week(p, r.span(p), r.off),
    "week of codes": lambda r, p: r.week(p, r.code(p), r.off),
    "week of ticks": lambda r, p: r.times(p) | r.week(p, "x", r.off),
    "week of pairs": lambda r, p: {
        f"{day} {part}": cell
        for part, time in r.times(p).items()
        for day, cell in r.week(p, time, r.off).items()
    },
    "week in a cell": lambda r, p: r.times(p) | {"Days": ", ".join(r.names[day] for day in p["days"])},
    "week in a shift": lambda r, p: {"Hours": f"{'/'.join(r.names[day] for day in p['days'])} {r.span(p)}"},
    "dates of times": lambda r, p: r.week(p, r.span(p), r.off, r.dates),
    "dates of ticks": lambda r, p: r.times(p) | r.week(p, "Y", "N", r.dates),
    "dates in a cell": lambda r, p: r.times(p) | {"Days": "; ".join(r.dates[day] for day in p["days"])},
}


def days(shape, person):
    labels = {"week": [name[:3] for name in NAMES], "dates": list(map(str, DATES))}.get(shape.split()[0])
    return [labels[day] for day in person["days"]] if labels else [""]


@pytest.mark.parametrize("shape", SHAPES)
def test_the_same_people_are_read_back(shape, tmp_path):
    for seed in SEEDS:
        roster = Roster(seed)
        style, has_ids = roster.random.randrange(6), roster.random.random() < 0.7
        rows = [
            ({"id": f"p{at}"} if has_ids else {})
            | roster.place(person, style)
            | SHAPES[shape](roster, person)
            for at, person in enumerate(roster.people)
        ]
        cells, path = [list(rows[0]), *(list(row.values()) for row in rows)], tmp_path / "roster"
        if seed % 6 == 5:
            write_xlsx(path, {"Roster": [["Roster for March"], [], *cells]})
        else:
            path.write_text(as_text(cells, delimiter=roster.random.choice(",;\t")), encoding="utf-8")

        expected = Counter()
        for person in roster.people:
            start, end = person["shift"]
            times_s = 60 * start, None if shape == "trips" else 60 * end
            seats = person["number"] if shape == "party" else 1
            for day in days(shape, person):
                key = (*person["home"], person["site"], day, *times_s, seats)
                expected[key] += person["number"] if shape == "count" else 1
        read = read_community(path, shifts=roster.codes).commuters
        size = 3 if "week" in shape else None
        found = Counter(
            (c.home_lat, c.home_lon, c.site, (c.day or "")[:size], c.arrive_s, c.depart_s, c.seats)
            for c in read
        )
        assert found == expected, seed
        assert len({(c.id, c.day) for c in read}) == len(read), seed
        if not seed:
            inspected = inspect(path, shifts=roster.codes, trips=False)
            assert (inspected.community.commuters, inspected.faults) == (read, ())
