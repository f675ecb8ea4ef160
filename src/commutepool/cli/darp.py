"""commutepool darp"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from commutepool.model.rules import require_number
from commutepool.system.errors import BrokenPlanError, Fault, InputError


def darp(
    file: Annotated[Path, Argument(metavar="FILE", help="An instance in Cordeau's format.")],
    out: Annotated[Path, Option(metavar="DIR", help="The folder for solution.json.")],
    time_limit: Annotated[float, Option(metavar="SECONDS", help="It stops sooner on a proof.")] = 60,
) -> None:
    """Solve a dial-a-ride instance, to compare the solver with published optima."""
    import json

    from commutepool.intake.cordeau import read_cordeau
    from commutepool.planning.interruptible import run_interruptibly
    from commutepool.solve.budget import Budget
    from commutepool.solve.paper.darp.check_dial_a_ride import broken_rules
    from commutepool.solve.paper.darp.dial_a_ride import solve_dial_a_ride
    from commutepool.system.atomic_file import write_atomically

    require_number("--time-limit", time_limit, 0.001, 10**7)
    instance = read_cordeau(file)
    out.mkdir(parents=True, exist_ok=True)
    budget = Budget().within(time_limit)
    try:
        plan = run_interruptibly(lambda: solve_dial_a_ride(instance, budget), budget.stop)
    except InputError as error:
        if budget.stop.is_set():
            raise KeyboardInterrupt from None
        raise InputError(f"{file}: {error.message}", faults=[Fault(error.message, file=str(file))]) from None
    if broken := broken_rules(instance, plan.routes, plan.cost):
        raise BrokenPlanError(f"{file}: the plan failed its check, so it was not written. {broken[0]}")

    target = out / "solution.json"
    solution = {"cost": plan.cost, "bound": plan.bound, "routes": plan.routes}
    write_atomically(target, f"{json.dumps(solution)}\n".encode())
    proof = "no bound" if plan.bound is None else "optimal" if plan.optimal else f"bound {plan.bound:.2f}"
    print(
        f"Cost {plan.cost:.2f} ({proof}), with {len(plan.routes)} of {instance.vehicles} vehicles: {target}"
    )
    if budget.stop.is_set():
        raise KeyboardInterrupt
