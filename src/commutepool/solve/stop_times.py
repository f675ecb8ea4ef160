"""Sets the time of every stop once the routes are fixed, as riders would choose them."""

import numpy as np

from commutepool.model.arrays import Ints
from commutepool.model.problem import Problem, Route

STOPS_AT_ONCE = 1000


def stop_times(
    problem: Problem,
    routes: list[Route],
    *,
    may_wait_to_drop_off: bool,
    wished_pickup_s: dict[int, int] | None = None,
) -> Ints | None:
    """The time of each stop, numbered as in a Route, or None if the routes have no schedule.

    Rides are as short as the routes allow. Among such schedules, inbound riders arrive and outbound riders
    leave as near their wished time as they can. A trip in `wished_pickup_s` wishes for that pickup instead,
    and more than for a short ride.
    """
    trips = problem.trips
    wish_s, pull = (
        np.repeat(trips.wish_s, 2),
        np.column_stack([trips.outbound, ~trips.outbound]).ravel().astype(float),
    )
    # A second of one ride outweighs a second of everyone's wishes in a full vehicle.
    ride_weight = problem.capacity + 1
    for trip, time_s in (wished_pickup_s or {}).items():
        wish_s[2 * trip], pull[2 * trip], pull[2 * trip + 1] = time_s, 2 * ride_weight, 0
    places = trips.stop_places
    early_s = np.column_stack([trips.earliest_pickup_s, trips.earliest_dropoff_s]).ravel()
    late_s = np.column_stack([trips.latest_pickup_s, trips.latest_dropoff_s]).ravel()
    times_s, position = np.zeros_like(wish_s), np.zeros_like(wish_s)

    for batch in _batches(routes):
        stops = np.concatenate(batch)
        count = len(stops)
        position[stops] = np.arange(count)
        following = np.setdiff1d(np.arange(1, count), np.cumsum([len(route) for route in batch]))
        dropoffs = np.flatnonzero(stops % 2)
        step_s = (
            problem.stop_time_s
            + problem.legs.between(places[stops[following - 1]], places[stops[following]])[0]
        )
        may_wait = may_wait_to_drop_off | (stops[following] % 2 == 0)
        wishing = np.flatnonzero(pull[stops])
        solved = _solve(
            early_s[stops],
            late_s[stops],
            np.where(stops % 2, ride_weight, -ride_weight),
            later=np.concatenate([following, dropoffs]),
            earlier=np.concatenate([following - 1, position[stops[dropoffs] - 1]]),
            least_s=np.concatenate([step_s, np.zeros(len(dropoffs))]),
            most_s=np.concatenate(
                [
                    np.where(may_wait, np.inf, step_s),
                    problem.stop_time_s + trips.ride_limit_s[stops[dropoffs] // 2],
                ]
            ),
            wishing=wishing,
            wish_s=wish_s[stops[wishing]],
            pull=pull[stops[wishing]],
        )
        if solved is None:
            return None
        times_s[stops] = solved
    return times_s


def _batches(routes: list[Route]) -> list[list[Route]]:
    """Routes are independent, so they are solved a few at a time and the time stays linear."""
    batches: list[list[Route]] = []
    stops = STOPS_AT_ONCE
    for route in routes:
        if stops >= STOPS_AT_ONCE:
            batches.append([])
            stops = 0
        batches[-1].append(route)
        stops += len(route)
    return batches


def _solve(
    early_s: np.ndarray,
    late_s: np.ndarray,
    weight: np.ndarray,
    *,
    later: np.ndarray,
    earlier: np.ndarray,
    least_s: np.ndarray,
    most_s: np.ndarray,
    wishing: np.ndarray,
    wish_s: np.ndarray,
    pull: np.ndarray,
) -> Ints | None:
    """The LP over times with limited differences. Its matrix is totally unimodular, so times are whole."""
    import highspy

    count, wishes = len(early_s), len(wishing)
    over = count + 2 * np.arange(wishes)  # time - over + under = wish
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = count + 2 * wishes, len(later) + wishes
    lp.col_cost_ = np.concatenate([weight, np.repeat(pull, 2)])
    lp.col_lower_ = np.concatenate([early_s, np.zeros(2 * wishes)])
    lp.col_upper_ = np.concatenate([late_s, np.full(2 * wishes, np.inf)])
    lp.row_lower_, lp.row_upper_ = np.concatenate([least_s, wish_s]), np.concatenate([most_s, wish_s])
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = np.cumsum([0] + [2] * len(later) + [3] * wishes)
    lp.a_matrix_.index_ = np.concatenate(
        [np.column_stack([later, earlier]).ravel(), np.column_stack([wishing, over, over + 1]).ravel()]
    )
    lp.a_matrix_.value_ = np.array([1.0, -1.0] * len(later) + [1.0, -1.0, 1.0] * wishes)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.passModel(lp)
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return np.rint(highs.getSolution().col_value[:count]).astype(np.int32)
