from commutepool.solve.bounds import Bounds
from commutepool.solve.budget import Budget
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.task import Task
from tests.support.brute_force import least_distance_by_fleet
from tests.support.tiny import tiny_problem


def one_vehicle_a_trip(problem, objective="fleet"):
    routes = [[2 * trip, 2 * trip + 1] for trip in range(len(problem.trips))]
    return Incumbent(Task(problem, objective), routes, lambda vehicles, distance_m: None)


def test_no_bound_exceeds_the_optimum():
    tight = 0
    for seed in range(100):
        problem = tiny_problem(seed)
        least_m = least_distance_by_fleet(problem)
        incumbent = one_vehicle_a_trip(problem)
        bounds = Bounds(incumbent)
        bounds.prove_fleet(Budget())
        bounds.prove_distance(Budget())
        assert incumbent.vehicles_bound <= min(least_m), seed
        shortest_m = min(m for vehicles, m in least_m.items() if vehicles <= incumbent.best.vehicles)
        assert incumbent.distance_bound_m <= shortest_m, seed
        tight += incumbent.distance_bound_m == shortest_m
    assert tight > 70
