"""Every mini route of a tiny problem, by trying every order."""

from itertools import permutations

from tests.support.brute_force import schedule


def all_mini_routes(problem):
    """The stops of each feasible mini route."""
    trips = problem.trips

    def extend(party):
        pickups = [2 * trip for trip in party]
        if len(set(trips.pool[party])) > 1 or trips.seats[party].sum() > problem.capacity:
            return
        if schedule(problem, pickups) is None:
            return
        for order in permutations(pickups):
            if schedule(problem, stops := pickups + [stop + 1 for stop in order]):
                yield stops
        for trip in set(range(len(trips))) - set(party):
            yield from extend([*party, trip])

    return [stops for trip in range(len(trips)) for stops in extend([trip])]


def path_m(problem, stops):
    """The distance from the first stop to the last."""
    places = problem.trips.stop_places[stops]
    return int(problem.matrix.distance_m[places[:-1], places[1:]].sum())
