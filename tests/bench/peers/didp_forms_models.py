"""DIDP models for CABS, of the examples with choices, optional items or copies.

Each has its example's states and steps, and as resources those that a dominance may order. CABS
needs a dual bound to prune at all, so where the example states none it gets the usual sum over
what remains.
"""

from typing import Any

import didppy as dp

from .didp_models import Problem, add_step, plus, solve
from .preprocess import Data

__all__ = ["MODELS", "solve"]

VAN = 10**6  # the cost of one, where vans come before distance


def routing(data: Data) -> Problem:
    n, capacity, demand = data["n"], data["capacity"], data["demand"]
    timed = "opens" in data
    model = dp.Model()
    place = model.add_object_type(number=n)
    remaining = model.add_set_var(object_type=place, target=list(range(1, n)))
    here = model.add_element_var(object_type=place, target=0)
    load = model.add_int_resource_var(target=0, less_is_better=True)
    time = model.add_int_resource_var(target=0, less_is_better=True) if timed else None
    d = model.add_int_table(data["d"])
    home = [time + d[here, 0] <= data["closes"][0]] if timed else []
    for j in range(1, n):
        for new_van in (False, True):
            effects = [(remaining, remaining.remove(j)), (here, j)]
            conditions = [remaining.contains(j)]
            if new_van:
                cost = (here != 0).if_then_else(d[here, 0], 0) + data["d"][0][j] + VAN * timed
                effects.append((load, demand[j]))
                conditions += home
            else:
                cost = d[here, j]
                effects.append((load, load + demand[j]))
                conditions += [here != 0, load + demand[j] <= capacity]
            if timed:
                arrival = dp.IntExpr(data["d"][0][j]) if new_van else time + d[here, j]
                effects.append((time, dp.max(arrival, data["opens"][j]) + data["service_time"][j]))
                conditions.append(arrival <= data["closes"][j])
            add_step(model, plus(cost), effects, conditions)
    model.add_base_case([remaining.is_empty(), *home], cost=d[here, 0])
    entering = [min(data["d"][i][j] for i in range(n) if i != j) for j in range(n)]
    model.add_dual_bound(model.add_int_table(entering)[remaining])
    return Problem(model)


def selecting(count: int) -> tuple[Any, Any, Any, Any]:
    """A model that maximises over some of the items 1..count, with its set, last item and time."""
    model = dp.Model(maximize=True)
    item = model.add_object_type(number=count + 1)
    remaining = model.add_set_var(object_type=item, target=list(range(1, count + 1)))
    last = model.add_element_var(object_type=item, target=0)
    return model, remaining, last, model.add_int_resource_var(target=0, less_is_better=True)


def add_stop(model: Any, conditions: list, gains: list) -> None:
    """`gains` has a condition and a profit for each item that might yet be taken."""
    stopped = model.add_int_var(target=0)
    add_step(model, plus(0), [(stopped, 1)], conditions)
    model.add_base_case([stopped == 1])
    bound = sum((open_.if_then_else(gain, 0) for open_, gain in gains), dp.IntExpr(0))
    model.add_dual_bound((stopped == 1).if_then_else(0, bound))


def orienteering(data: Data) -> Problem:
    model, remaining, here, time = selecting(data["n"])
    d, gains = model.add_int_table(data["tenths"]), []
    for j in range(1, data["n"] + 1):
        arrival, closes = dp.max(time + d[here, j], 10 * data["opens"][j]), 10 * data["closes"][j]
        effects = [(remaining, remaining.remove(j)), (here, j)]
        effects.append((time, arrival + 10 * data["stay"][j]))
        add_step(model, plus(data["score"][j]), effects, [remaining.contains(j), arrival <= closes])
        gains.append((remaining.contains(j) & (time <= closes), data["score"][j]))
    add_stop(model, [time + d[here, 0] <= 10 * data["closes"][0]], gains)
    return Problem(model)


def order_acceptance(data: Data) -> Problem:
    model, remaining, last, time = selecting(data["n"])
    change, gains = model.add_int_table(data["change"]), []
    for j, revenue in enumerate(data["revenue"]):
        end = dp.max(time, data["release"][j]) + change[last, j] + data["duration"][j]
        earned = revenue - data["weight"][j] * dp.max(0, end - data["due"][j])
        is_left = remaining.contains(j + 1)
        effects = [(remaining, remaining.remove(j + 1)), (last, j + 1), (time, end)]
        add_step(model, plus(earned), effects, [is_left, end <= data["deadline"][j]])
        gains.append((is_left & (time + data["duration"][j] <= data["deadline"][j]), revenue))
    add_stop(model, [], gains)
    return Problem(model)


def parallel_machines(data: Data) -> Problem:
    n, machines = data["n"], data["machines"]
    model = dp.Model()
    job = model.add_object_type(number=n + 1)
    remaining = model.add_set_var(object_type=job, target=list(range(n)))
    last = model.add_element_var(object_type=job, target=n)
    machine = model.add_element_var(object_type=model.add_object_type(number=machines), target=0)
    time = model.add_int_resource_var(target=0, less_is_better=True)
    takes = [
        [[p[j] + change[j if i == n else i][j] for j in range(n)] for i in range(n + 1)]
        for p, change in zip(data["p"], data["change"], strict=True)
    ]
    table = model.add_int_table(takes)
    for j in range(n):
        for m in range(machines):
            end = (machine == m).if_then_else(time + table[m, last, j], takes[m][n][j])
            effects = [(remaining, remaining.remove(j)), (last, j), (machine, m), (time, end)]
            cost = dp.max(end, dp.IntExpr.state_cost())
            add_step(model, cost, effects, [remaining.contains(j), machine <= m])
    model.add_base_case([remaining.is_empty()])
    quickest = [
        [min(row[j] for rows in takes[m:] for row in rows) for j in range(n)] + [0]
        for m in range(machines)
    ]
    left = model.add_int_table([machines - m for m in range(machines)])[machine]
    work = time + model.add_int_table(quickest)[machine, remaining]
    model.add_dual_bound(remaining.is_empty().if_then_else(0, (work + left - 1) // left))
    return Problem(model, bottleneck=True)


def car_sequencing(data: Data) -> Problem:
    model = dp.Model()
    copies = [model.add_int_var(target=count) for count in data["demand"]]
    recent = [[model.add_int_var(target=0) for _ in range(q - 1)] for q in data["among"]]
    for left, has in zip(copies, data["has"], strict=True):
        effects, excess = [(left, left - 1)], dp.IntExpr(0)
        for flags, is_fitted, most in zip(recent, has, data["most"], strict=True):
            excess += dp.max(0, sum(flags, dp.IntExpr(is_fitted - most)))
            effects += zip(flags, [int(is_fitted), *flags], strict=False)
        add_step(model, plus(excess), effects, [left > 0])
    slots, crowded = sum(copies, dp.IntExpr(0)), dp.IntExpr(0)
    model.add_base_case([slots == 0])
    for o, (most, among) in enumerate(zip(data["most"], data["among"], strict=True)):
        fitted = [left for left, has in zip(copies, data["has"], strict=True) if has[o]]
        room = slots // among * most + dp.min(most, slots % among)
        crowded += dp.max(0, sum(fitted, dp.IntExpr(0)) - room)
    model.add_dual_bound(crowded)
    return Problem(model)


MODELS = {
    "cvrp": routing,
    "vrptw": routing,
    "orienteering": orienteering,
    "parallel_machines": parallel_machines,
    "order_acceptance": order_acceptance,
    "car_sequencing": car_sequencing,
}
