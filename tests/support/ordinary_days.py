"""Ordinary days as docs/traffic.md states them, drawn at random. It shares no code with the replay."""

import numpy as np

from commutepool.model.plan import Charge


def drawn_odds(plan, days=4000):
    """The percent of days on which each trip is on time, by commuter, trip and shift. There is no traffic."""
    rules, random, odds = plan.rules, np.random.default_rng(7), {}

    def factors(percent):
        sigma = np.sqrt(np.log(1 + (percent / 100) ** 2))
        return random.lognormal(-(sigma**2) / 2, sigma, days)

    day = factors(rules.day_spread)
    for vehicle in plan.vehicles:
        visits, places, in_time = vehicle.day, plan.path(vehicle)[1:-1], {}
        now = np.full(days, float(visits[0].time_s))
        for at, visit in enumerate(visits):
            if at:
                before, stays = visits[at - 1], places[at - 1] == places[at]
                if isinstance(before, Charge):
                    now = now + before.until_s - before.time_s
                elif stays and rules.boarding_time is not None and not isinstance(visit, Charge):
                    now = now + rules.boarding_time
                else:
                    now = now + plan.stop_time_s(before)
                now = now + plan.legs.between(places[at - 1], places[at])[0] * day * factors(rules.leg_spread)
            if isinstance(visit, Charge):
                continue
            name = visit.commuter, visit.trip, visit.shift
            if visit.action == "pickup":
                now = np.maximum(now, visit.time_s)
                in_time[name] = now <= visit.time_s + 300
                continue
            if visit.trip == "inbound":
                row = plan.rows[visit.commuter, visit.shift]
                flex_s = 60 * rules.flex if row.flex_s is None else row.flex_s
                in_time[name] &= now <= row.arrive_s + (0 if rules.windows == "shift" else flex_s)
            odds[name] = 100 * in_time[name].mean()
    return odds


def is_as_promised(plan, on_time=None):
    """Whether the drawn days keep the plan's promise, or this one."""
    on_time, odds = on_time or plan.rules.on_time, drawn_odds(plan)
    ways = [[own for name, own in odds.items() if name[1] == way] for way in ("inbound", "outbound")]
    return all(np.mean(way) >= on_time and min(way) >= 100 - 3 * (100 - on_time) for way in ways if way)
