"""OR-Tools' routing library with exact ride limits."""

import math
import multiprocessing
import os
import signal
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from multiprocessing.connection import Connection

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from ortools.constraint_solver.routing_heuristic_parameters_pb2 import LocalCheapestInsertionParameters
from ortools.constraint_solver.routing_parameters_pb2 import RoutingSearchParameters
from ortools.util.optional_boolean_pb2 import BOOL_FALSE

from benchmarks.peers.outside.instance import Instance, Routes
from benchmarks.peers.outside.record import Record
from benchmarks.peers.outside.rounds import Round, in_rounds
from benchmarks.peers.outside.windows import has_limit

ROUND_SHARE = 0.1
TEMPERATURE = 0.05
"""As a share of the mean direct trip."""
WALL_CLOCK_STRETCH = 20
"""Its own limit is on the wall clock. That is set far off, so that a busy machine does not cut it short."""


def solve(record: Record) -> None:
    """Fill the record."""
    in_rounds(_run, record, ROUND_SHARE)


def _run(instance: Instance, turn: Round) -> Routes | None:
    """This search cannot be called off, so it has a process that sends each plan and ends on a timer."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_search, args=(instance, turn, sender))
    process.start()
    sender.close()
    routes = None
    with suppress(EOFError, OSError):  # The timer may end it within a message.
        while True:
            routes = receiver.recv()
    process.join()
    if process.exitcode not in (0, -signal.SIGPROF):
        raise SystemExit(f"OR-Tools ended early, with the status {process.exitcode}.")
    return routes


def _search(instance: Instance, turn: Round, sender: Connection) -> None:
    def offer(routes: Routes) -> None:
        sender.send(routes)
        if turn.is_shedding:
            os._exit(0)

    signal.setitimer(signal.ITIMER_PROF, turn.seconds)  # It ends the process after that much CPU time.
    _Model(instance, turn, offer).iterate(turn)


class _Model:
    """A routing model that offers each plan that serves every trip. A stop's index is its number."""

    def __init__(self, instance: Instance, turn: Round, offer: Callable[[Routes], None]) -> None:
        self._instance, self._offer, self._least_m = instance, offer, math.inf
        self._manager = pywrapcp.RoutingIndexManager(instance.depot + 1, len(turn.kinds), instance.depot)
        self.routing = routing = pywrapcp.RoutingModel(self._manager)
        routing.solver().ReSeed(turn.seed)
        # Matrices, not callbacks, keep Python out of the search.
        costs = {
            kind: routing.RegisterTransitMatrix(instance.costs_m[kind].tolist()) for kind in {*turn.kinds}
        }
        for vehicle, kind in enumerate(turn.kinds):
            routing.SetArcCostEvaluatorOfVehicle(costs[kind], vehicle)
            routing.SetFixedCostOfVehicle(int(instance.kind_day_m[kind]), vehicle)
        loads = routing.RegisterUnaryTransitVector([*instance.loads.tolist(), 0])
        routing.AddDimensionWithVehicleCapacity(
            loads, 0, instance.kind_seats[turn.kinds].tolist(), True, "seats"
        )
        steps_s, day_s = (
            instance.time_s + instance.stop_time_s,
            int(instance.latest_s.max()) + instance.stop_time_s,
        )
        routing.AddDimension(routing.RegisterTransitMatrix(steps_s.tolist()), day_s, day_s, False, "time")
        clock = routing.GetDimensionOrDie("time")

        limited = has_limit(instance)
        early_s, late_s = np.where(
            limited.repeat(2), [instance.earliest_s, instance.latest_s], turn.windows_s
        )
        for stop, unreachable in enumerate(_impossible_arcs(instance)):
            clock.CumulVar(stop).SetRange(int(early_s[stop]), int(late_s[stop]))
            routing.NextVar(stop).RemoveValues(np.flatnonzero(unreachable).tolist())
            if turn.is_shedding:
                routing.AddDisjunction([stop], 10 * int(instance.kind_day_m.max()))
        # Stated this way, the search's filters see the ride limits. A side constraint is far slower.
        self._limits = [_constant(longest_s) for longest_s in instance.longest_s.tolist()]
        for trip, limit in enumerate(self._limits):
            pickup, dropoff = 2 * trip, 2 * trip + 1
            routing.AddPickupAndDelivery(pickup, dropoff)
            routing.solver().Add(routing.VehicleVar(pickup) == routing.VehicleVar(dropoff))
            routing.solver().Add(clock.CumulVar(pickup) <= clock.CumulVar(dropoff))
            if limited[trip]:
                clock.SetPickupToDeliveryLimitFunctionForPair(limit, trip)
        routing.AddAtSolutionCallback(self._take_solution)

    def iterate(self, turn: Round) -> None:
        """Ruin and recreate with annealing."""
        instance, routing, parameters = (
            self._instance,
            self.routing,
            _parameters(WALL_CLOCK_STRETCH * turn.seconds),
        )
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
        routing.CloseModelWithParameters(parameters)
        if turn.start:
            routing.ApplyLocksToAllVehicles(turn.start, True)
        routing.SolveWithIteratedLocalSearch(parameters)

    def _take_solution(self) -> None:
        routing = self.routing
        routing.ApplyLocksToAllVehicles([], False)  # The locks only give the search its start.
        routes: Routes = []
        for vehicle in range(routing.vehicles()):
            route, at = [], routing.Start(vehicle)
            while not routing.IsEnd(at := routing.NextVar(at).Value()):
                route.append(at)
            routes += [route] if route else []
        is_whole = sum(map(len, routes)) == 2 * self._instance.trips
        if is_whole and (cost_m := self._instance.priced(routes)[1]) < self._least_m:
            self._least_m = cost_m
            self._offer(routes)


def _parameters(seconds: float) -> RoutingSearchParameters:
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.time_limit.FromTimedelta(timedelta(seconds=max(seconds, 0.01)))
    parameters.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.LOCAL_CHEAPEST_INSERTION
    parameters.local_cheapest_insertion_parameters.pickup_delivery_strategy = (
        LocalCheapestInsertionParameters.BEST_PICKUP_DELIVERY_PAIR_MULTITOUR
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
