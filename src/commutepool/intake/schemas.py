"""The commuter, site and shift tables: what their columns may be called, and what they must hold."""

from commutepool.intake import column_names as n
from commutepool.intake import finders, looks
from commutepool.intake.accuracy import find_accuracy, find_score
from commutepool.intake.columns import Guess, Schema
from commutepool.intake.other_languages import COLUMNS as FOREIGN
from commutepool.intake.rosters.day_columns import find_week

_HAS, _NEEDED = "((is|has|needs?|uses?|requires?)a?)?", "(needs?|needed|required|req)?(yn|yesno|flag)?"
_LENGTH = "(in)?(m|met(er|re)s?|km|mi|miles?|ft|feet|yd|yards?)?"
_SHORT_TIME = "(in)?(s|secs?|seconds?|mins?|minutes?)?"


def _address_fields(whose: str) -> dict[str, tuple[str, ...]]:
    return {
        "address": (
            f"{whose}(street)?addr(ess)?(line)?1?",
            f"(street|full)?addr(ess)?(line)?1?|{whose}?street",
        ),
        "city": (f"{whose}?(address)?(city|town)",),
        "state": (f"{whose}?(address)?(state|province)",),
        "zip": (f"{whose}?(address)?(zip(code)?|post(al)?code)",),
    }


def _times(whose: str, unless: tuple[str, ...]) -> tuple[Guess, ...]:
    arrive = (
        f"{whose}?(arriv(e|al)|start(s|ing)?|begins?|report(ing)?|opens?){n.WHEN}|(am|morning)?bell(time)?"
    )
    depart = f"{whose}?(depart(ure)?|end(s|ing)?|finish(es)?|stop|dismissal|closes?){n.WHEN}"
    arrive += f"|(log|sign|book)(in|on){n.WHEN}|(appointment|appt){n.WHEN}|latest(arrival|dropoff){n.WHEN}"
    depart += f"|(pm|afternoon)bell(time)?|(log|sign|book)(out|off){n.WHEN}|return(pickup)?{n.WHEN}"
    return (
        Guess("arrive", f"({'|'.join(n.ARRIVE)}|{arrive}){n.TIME_UNIT}", looks.like_numbers, unless),
        Guess("depart", f"({'|'.join(n.DEPART)}|{depart}){n.TIME_UNIT}", looks.like_numbers, unless),
        Guess("arrive", f"{arrive}|(time|shift|work)?from|startof(shift|work)", looks.like_times, unless),
        Guess("depart", f"{depart}|(time|shift|work)?(to|until)|endof(shift|work)", looks.like_times, unless),
        Guess("depart", f"earliest(departure|pickup){n.WHEN}", looks.like_times, unless),
        Guess("arrive", FOREIGN["arrive"], looks.like_times, unless),
        Guess("depart", FOREIGN["depart"], looks.like_times, unless),
    )


_STOP_TIME = Guess(
    "stop_time",
    f"((stop|dwell|service|(un)?loading)(time|duration)|dwell){_SHORT_TIME}",
    looks.like_stop_times,
)
_ACCURACY = Guess("accuracy", find_accuracy), Guess("score", find_score)
_HOURS = f"{n.WHICH}(work(ing)?|shift|duty|office|school)?(shifts?|hours|schedule|times?|timings?|slot)"

COMMUTERS = Schema(
    "commuters",
    {
        "id": (
            f"{n.PERSON}{n.NUMBER}|id(no|number)",
            f"(badge|permit|card|payroll){n.NUMBER}|{n.PERSON}|uid|netid|username|badge|permit",
            f"({n.PERSON}|full)?name",
        ),
        "home_lat": (f"{n.HOME}{n.LAT}|{n.LAT}{n.HOME}", n.LAT),
        "home_lon": (f"{n.HOME}{n.LON}|{n.LON}{n.HOME}", n.LON),
        "site": (
            f"(work)?site(name)?|workplace|worklocation|{n.PARKING}(name)?",
            f"(work)?site{n.NUMBER}|(destination|building|office|campus|facility|location)(name)?|work",
        ),
        "work_lat": (f"{n.WORK}{n.LAT}|{n.LAT}{n.WORK}",),
        "work_lon": (f"{n.WORK}{n.LON}|{n.LON}{n.WORK}",),
        "arrive": n.ARRIVE,
        "depart": n.DEPART,
        "day": ("(shift|work|travel|trip|commute)(date|day)|date", "weekday|dayofweek"),
        "zone": ("homezone",),
        "flex": (f"flex(ibility)?{n.MINUTES}",),
        "max_ride": (f"(max|maximum|longest)ride(time)?{n.MINUTES}|ridelimit{n.MINUTES}",),
        "seats": ("seats?(needed|required)?|(numberof|num)seats|partysize",),
        "group": ("(ride|share|sharing|pool|carpool)group|group(id|name)",),
        **_address_fields(n.HOME),
    },
    needs=(
        ("id",),
        ("home_lat", "address", "home"),
        ("home_lon", "address", "home"),
        ("site", "work_lat", "work"),
        ("arrive", "shift", "week"),
        ("depart", "shift", "week", "length"),
    ),
    point=("home_lat", "home_lon"),
    guesses=(
        Guess("id", f"(trip|request|booking|ride|order|pupil|child|customer|client){n.NUMBER}"),
        Guess("id", FOREIGN["id"]),
        *finders.pair(
            "home_lat", "home_lon", f"({n.HOME}|{n.ORIGIN}|{n.PERSON}(home)?|pupil|h)", ("geocoder",)
        ),
        *finders.pair(
            "home_lat", "home_lon", "(stop|busstop|address|geo|geocoded?|geocodio|gps|point)?", ("geocoder",)
        ),
        Guess("home_lat", FOREIGN["lat"], looks.like_degrees, ("geocoder",)),
        Guess("home_lon", FOREIGN["lon"], looks.like_degrees, ("geocoder",)),
        Guess("home", f"({n.HOME}|{n.ORIGIN}|{n.PERSON})({n.POINT})?", looks.like_points, ("home_lat",)),
        Guess("home", n.POINT, looks.like_points, ("home_lat",)),
        *finders.pair("work_lat", "work_lon", f"({n.WORK}|{n.DESTINATION}|{n.SITE_KIND}|w)", ("sites",)),
        *finders.pair("work_lat", "work_lon", finders.column_stems, ("sites",)),
        Guess(
            "work",
            f"({n.WORK}|{n.DESTINATION}|{n.SITE_KIND})({n.POINT})?",
            looks.like_points,
            ("work_lat", "sites"),
        ),
        Guess("home", finders.any_home, looks.like_points, ("home_lat", "geocoder")),
        Guess("site", finders.named_for_its_coordinates),
        Guess("site", finders.site_without_a_pair, unless=("site",)),
        Guess("site", FOREIGN["site"], unless=("site", "work_lat", "work")),
        *_times(f"({n.WHICH}({n.SITE_KIND}|shift|work|office|job|duty|class|day)?)", ("shift",)),
        Guess("arrive", f"{n.TRIP_END}({n.TIME_UNIT})?", looks.like_times_or_numbers),
        Guess("depart", f"{n.TRIP_START}({n.TIME_UNIT})?", looks.like_times_or_numbers),
        Guess("shift", _HOURS, looks.like_shifts, ("arrive", "depart")),
        Guess("shift", f"{n.SHIFT}|{FOREIGN['shift']}", unless=("arrive", "depart")),
        Guess("shift", finders.shift_beside_times),
        Guess("week", find_week, together=True),
        Guess("shift", finders.any_column, looks.like_clock_shifts, ("arrive", "depart", "week")),
        Guess("shift", finders.crew_as_shift, unless=("arrive", "depart", "week")),
        Guess("length", finders.shift_lengths, looks.like_lengths, ("depart", "shift", "week")),
        Guess(
            "day",
            "(work(ing)?|office|onsite|commut(e|ing)|travel|service|shift|school|scheduled|week)?days"
            "(of(the)?week|worked|working|onsite|in(the)?office|atwork|needed)?|dayoftheweek|dow"
            "|(work|travel|service|shift|ride|scheduled)?dates"
            "|(work|weekly|shift)?(schedule|pattern|week)",
            looks.like_days,
            ("week",),
        ),
        Guess("day", FOREIGN["day"], lambda cells: len(set(cells)) > 1 and looks.like_days(cells), ("week",)),
        Guess("day", finders.dates_of_shifts, unless=("week",)),
        Guess("seats", f"{n.PARTY}|{FOREIGN['seats']}", looks.like_parties),
        Guess("count", finders.head_counts, looks.like_counts, ("seats",)),
        Guess("count", FOREIGN["count"], looks.like_counts, ("seats",)),
        Guess("needs", "needs?", looks.like_needs),
        Guess(
            "needs",
            "(special|access(ibility)?|mobility|vehicle|transport(ation)?)?(needs?|requirements?|equipment)"
            "|mobility(aid|device|type)?|accessibility|accommodations?|requires",
            looks.like_known_needs,
        ),
        Guess(
            "wheelchair",
            f"{_HAS}(wheelchairs?|wc|wav)(user|access(ible)?|lift|ramp|spaces?|vehicle|van)?{_NEEDED}"
            f"|{FOREIGN['wheelchair']}",
            looks.like_wheelchairs,
        ),
        Guess(
            "child_seat",
            f"{_HAS}((child|car|baby|booster)seat|booster){_NEEDED}",
            looks.like_yes_or_no,
        ),
        _STOP_TIME,
        Guess("walk", f"(max(imum)?)?walk(limit|radius)?{_LENGTH}", looks.like_walks),
        Guess("walk", f"max(imum)?walk(ing)?(tostop)?(dist(ance)?)?{_LENGTH}", looks.like_walks),
        *_ACCURACY,
        Guess("id", finders.first_column, looks.like_ids),
    ),
    vetoes={
        "id": finders.id_is_a_count,
        "site": finders.site_is_a_home,
        "arrive": finders.is_no_time("arrive", "depart"),
        "depart": finders.is_no_time("depart", "arrive"),
    },
    replaces={
        "shift": ("arrive", "depart"),
        "length": ("depart",),
        "home": ("home_lat", "home_lon"),
        "work": ("work_lat", "work_lon"),
    },
    choosable=True,
)

SITES = Schema(
    "sites",
    {
        "site": (
            f"(work)?site(name)?|name|workplace|worklocation|{n.PARKING}(name)?",
            f"(site)?{n.NUMBER}|(destination|building|office|campus|facility|location)(name)?",
        ),
        "lat": (f"{n.WORK}?{n.LAT}",),
        "lon": (f"{n.WORK}?{n.LON}",),
        **_address_fields(n.WORK),
    },
    needs=(("site",), ("lat", "address", "point"), ("lon", "address", "point")),
    guesses=(
        Guess("site", f"{n.SITE_KIND}(name)?|{FOREIGN['site']}|nom|nombre|nome|naam"),
        *finders.pair("lat", "lon", f"({n.WORK}|{n.SITE_KIND}|geo|gps|point)?", ("geocoder",)),
        Guess("lat", FOREIGN["lat"], looks.like_degrees, ("geocoder",)),
        Guess("lon", FOREIGN["lon"], looks.like_degrees, ("geocoder",)),
        Guess("point", f"({n.WORK}|{n.SITE_KIND})?({n.POINT})", looks.like_points, ("lat",)),
        Guess("point", finders.any_column, looks.like_points, ("lat", "geocoder")),
        _STOP_TIME,
        *_ACCURACY,
    ),
)

SHIFTS = Schema(
    "shifts",
    {"code": ("shift(code|id|letter)", "shifts?|key|symbol|abbr(eviation)?", n.SHIFT, "name|id")}
    | {"arrive": n.ARRIVE, "depart": n.DEPART},
    needs=(("code",), ("arrive", "hours"), ("depart", "hours")),
    guesses=(
        Guess("code", f"{FOREIGN['shift']}|kurzel|codigo|codice"),
        Guess("code", f"({n.CREW}|pattern|schedule)(name|{n.NUMBER})?"),
        *_times("(shift|work)", ()),
        Guess("arrive", "von|de|van|dalle", looks.like_times),
        Guess("depart", "bis|a|tot|alle", looks.like_times),
        Guess("hours", _HOURS, looks.like_shifts, ("arrive", "depart")),
        Guess("hours", finders.any_column, looks.like_clock_shifts, ("arrive", "depart")),
        Guess("label", "shift(name)?|name|label|description"),
        Guess("days", "(work(ing)?|week)?days?(of(the)?week)?", looks.like_days),
        Guess("site", f"(work)?(site|location)(name)?|workplace|{n.SITE_KIND}(name)?"),
    ),
)
