"""OR-Tools' routing library with exact ride limits, under two strategies."""

import multiprocessing
import os
import signal
from collections.abc import Callable
from datetime import timedelta
from multiprocessing.connection import Connection

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from ortools.constraint_solver.routing_heuristic_parameters_pb2 import LocalCheapestInsertionParameters
from ortools.constraint_solver.routing_parameters_pb2 import RoutingSearchParameters
from ortools.util.optional_boolean_pb2 import BOOL_FALSE

from benchmarks.peers.outside.instance import SHEDDING_SHARE, Instance, Record, Routes

TEMPERATURE = 0.1
"""As a share of the mean direct trip."""
WALL_CLOCK_STRETCH = 20
"""Its own limit is on the wall clock. That is set far off, so that a busy machine does not cut it short."""


def guided(instance: Instance, record: Record) -> None:
    """Guided local search with a high price on each vehicle, from the record's plan if there is one."""

    def offer(routes: Routes, distance_m: int) -> None:
        record.offer(routes, distance_m)
        if not record.left_s:
            model.routing.CancelSearch()

    model = _Model(instance, len(record.routes) or instance.vehicles, offer)
    model.guide(record.routes, WALL_CLOCK_STRETCH * record.left_s)


def shedding(instance: Instance, record: Record) -> None:
    """Iterated local search with one vehicle too few and a price on each trip left out, again and again."""
    kept_s, vehicles = (1 - SHEDDING_SHARE) * record.limit_s, instance.vehicles
    while vehicles and (seconds := record.left_s - kept_s) > 0:
        # This search cannot be called off, so each attempt has a process that ends with its first full plan.
        context = multiprocessing.get_context("fork")
        receiver, sender = context.Pipe(duplex=False)
        attempt = context.Process(target=_attempt, args=(instance, vehicles, seconds, sender))
        attempt.start()
        attempt.join()
        if not receiver.poll():
            if attempt.exitcode != -signal.SIGPROF:
                raise SystemExit(f"OR-Tools ended early, with the status {attempt.exitcode}.")
            break
        record.offer(*receiver.recv())
        vehicles = len(record.routes) - 1
    guided(instance, record)


def _attempt(instance: Instance, vehicles: int, seconds: float, sender: Connection) -> None:
    def finish(routes: Routes, distance_m: int) -> None:
        sender.send((routes, distance_m))
        os._exit(0)

    signal.setitimer(signal.ITIMER_PROF, seconds)  # It ends the process after that much CPU time.
    _Model(instance, vehicles, finish, trips_optional=True).iterate(WALL_CLOCK_STRETCH * seconds)


class _Model:
    """A routing model that offers each plan that serves every trip. A stop's index is its number."""

    def __init__(
        self,
        instance: Instance,
        vehicles: int,
        offer: Callable[[Routes, int], None],
        *,
        trips_optional: bool = False,
    ) -> None:
        self._instance, self._offer = instance, offer
        self._manager = pywrapcp.RoutingIndexManager(instance.depot + 1, vehicles, instance.depot)
        self.routing = routing = pywrapcp.RoutingModel(self._manager)
        # Matrices, not callbacks, keep Python out of the search.
        routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(instance.distance_m.tolist()))
        routing.SetFixedCostOfAllVehicles(instance.vehicle_cost_m)
        loads = np.append(np.column_stack([instance.seats, -instance.seats]), 0).tolist()
        routing.AddDimension(routing.RegisterUnaryTransitVector(loads), 0, instance.capacity, True, "seats")
        steps_s, day_s = (
            instance.time_s + instance.stop_time_s,
            int(instance.latest_s.max()) + instance.stop_time_s,
        )
        routing.AddDimension(routing.RegisterTransitMatrix(steps_s.tolist()), day_s, day_s, False, "time")
        clock = routing.GetDimensionOrDie("time")

        for stop, unreachable in enumerate(_impossible_arcs(instance)):
            clock.CumulVar(stop).SetRange(int(instance.earliest_s[stop]), int(instance.latest_s[stop]))
            routing.NextVar(stop).RemoveValues(np.flatnonzero(unreachable).tolist())
            if trips_optional:
                routing.AddDisjunction([stop], 10 * instance.vehicle_cost_m)
        # Stated this way, the search's filters see the ride limits. A side constraint is far slower.
        self._limits = [_constant(longest_s) for longest_s in instance.longest_s.tolist()]
        for trip, limit in enumerate(self._limits):
            pickup, dropoff = 2 * trip, 2 * trip + 1
            routing.AddPickupAndDelivery(pickup, dropoff)
            routing.solver().Add(routing.VehicleVar(pickup) == routing.VehicleVar(dropoff))
            routing.solver().Add(clock.CumulVar(pickup) <= clock.CumulVar(dropoff))
            clock.SetPickupToDeliveryLimitFunctionForPair(limit, trip)
        routing.AddAtSolutionCallback(self._take_solution)

    def guide(self, start: Routes, seconds: float) -> None:
        """Run guided local search."""
        routing, parameters = self.routing, _parameters(seconds)
        parameters.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
        routing.CloseModelWithParameters(parameters)
        assignment = routing.ReadAssignmentFromRoutes(start, True) if start else None
        routing.SolveFromAssignmentWithParameters(assignment, parameters)

    def iterate(self, seconds: float) -> None:
        """Ruin and recreate with annealing."""
        instance, routing, parameters = self._instance, self.routing, _parameters(seconds)
        parameters.use_iterated_local_search = True
        # A descent to the first local optimum would take much of the run.
        for operator in parameters.local_search_operators.DESCRIPTOR.fields:
            setattr(parameters.local_search_operators, operator.name, BOOL_FALSE)
        search = parameters.iterated_local_search_parameters
        search.improve_perturbed_solution = False
        strings = search.ruin_recreate_parameters.ruin_strategies.add().sisr
        strings.max_removed_sequence_size, strings.avg_num_removed_visits, strings.bypass_factor = (
            10,
            10,
            0.01,
        )
        insertion = search.ruin_recreate_parameters.recreate_strategy.parameters.local_cheapest_insertion
        insertion.pickup_delivery_strategy = insertion.BEST_PICKUP_DELIVERY_PAIR_MULTITOUR
        insertion.insertion_sorting_properties.append(insertion.SORTING_PROPERTY_RANDOM)
        annealing = search.reference_solution_acceptance_strategy.simulated_annealing
        annealing.initial_temperature = annealing.final_temperature = TEMPERATURE * instance.direct_m.mean()
        routing.SolveWithIteratedLocalSearch(parameters)

    def _take_solution(self) -> None:
        routing = self.routing
        routes: Routes = []
        for vehicle in range(routing.vehicles()):
            route, at = [], routing.Start(vehicle)
            while not routing.IsEnd(at := routing.NextVar(at).Value()):
                route.append(at)
            routes += [route] if route else []
        if sum(map(len, routes)) == 2 * self._instance.trips:
            self._offer(routes, self._instance.length_m(routes))


def _parameters(seconds: float) -> RoutingSearchParameters:
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.time_limit.FromTimedelta(timedelta(seconds=max(seconds, 0.01)))
    parameters.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.LOCAL_CHEAPEST_INSERTION
    parameters.local_cheapest_insertion_parameters.pickup_delivery_strategy = (
        LocalCheapestInsertionParameters.BEST_PICKUP_DELIVERY_PAIR
    )
    return parameters


def _constant(limit_s: int) -> Callable[[int, int], int]:
    return lambda pickup_choice, dropoff_choice: limit_s


def _impossible_arcs(instance: Instance) -> np.ndarray:
    """Whether no valid route goes from one stop straight to another, given the triangle inequality."""
    stops = np.arange(instance.depot)
    twin, steps_s = stops ^ 1, instance.time_s[:-1, :-1] + instance.stop_time_s
    early_s, late_s, longest_s = instance.earliest_s, instance.latest_s, np.repeat(instance.longest_s, 2)
    # The stop after a pickup, and the one before a drop-off, are made with that rider aboard.
    after = (steps_s + steps_s[:, twin].T > longest_s[:, None]) | (early_s > late_s[twin, None])
    before = (steps_s[twin].T + steps_s > longest_s) | (late_s[:, None] < early_s[twin])
    others = (stops != stops[:, None]) & (stops != twin[:, None])
    too_late = early_s[:, None] + steps_s > late_s
    return others & (too_late | (after & (stops % 2 == 0)[:, None]) | (before & (stops % 2 == 1)))
