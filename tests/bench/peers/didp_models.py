"""DIDP models for CABS, with the bounds, dominance and precedences of the specs in examples/.

A state holds all that a spec's dominance compares for equality, so equal states are its pairs.
"""

from dataclasses import dataclass
from typing import Any

import didppy as dp

from . import preprocess
from .answer import Answer
from .preprocess import Data


@dataclass
class Problem:
    model: Any
    bottleneck: bool = False  # the cost is the greatest of the steps, not their sum
    constant: int = 0


def add_step(model: Any, cost: Any, effects: list, conditions: list, forced: bool = False) -> None:
    step = dp.Transition(name="step", cost=cost, effects=effects, preconditions=conditions)
    model.add_transition(step, forced=forced)


def plus(step: Any) -> Any:
    return step + dp.IntExpr.state_cost()


def path_bound(model: Any, leaving: list, entering: list, here: Any, remaining: Any) -> Any:
    through = [out + into for out, into in zip(leaving, entering, strict=True)]
    return model.add_int_table(leaving)[here] + model.add_int_table(through)[remaining]


def tsptw(data: Data) -> Problem:
    n, opens, closes = data["n"], data["opens"], data["closes"]
    paths = preprocess.shortest_paths(data)
    arcs = preprocess.usable_arcs(data, paths)

    model = dp.Model()
    place = model.add_object_type(number=n)
    remaining = model.add_set_var(object_type=place, target=list(range(1, n)))
    here = model.add_element_var(object_type=place, target=0)
    time = model.add_int_resource_var(target=0, less_is_better=True)
    d, path = model.add_int_table(data["d"]), model.add_int_table(paths)
    usable = model.add_bool_table([[(i, j) in arcs for j in range(n)] for i in range(n)])
    for j in range(1, n):
        arrival = time + d[here, j]
        effects = [(remaining, remaining.remove(j)), (here, j), (time, dp.max(arrival, opens[j]))]
        conditions = [remaining.contains(j), usable[here, j], arrival <= closes[j]]
        add_step(model, plus(d[here, j]), effects, conditions)
    # The earliest deadlines are the likeliest to fail, so they are tested first.
    for j in sorted(range(1, n), key=closes.__getitem__):
        model.add_state_constr(~remaining.contains(j) | (time + path[here, j] <= closes[j]))
    model.add_base_case([remaining.is_empty(), time + d[here, 0] <= closes[0]], cost=d[here, 0])

    for leaving, entering in preprocess.arc_shares(data, arcs):
        model.add_dual_bound(path_bound(model, leaving, entering, here, remaining) + entering[0])
    return Problem(model)


def sop(data: Data) -> Problem:
    n = data["n"]
    before = preprocess.sop_precedences(data)

    model = dp.Model()
    node = model.add_object_type(number=n)
    remaining = model.add_set_var(object_type=node, target=list(range(1, n)))
    here = model.add_element_var(object_type=node, target=0)
    d = model.add_int_table(data["d"])
    predecessors = model.add_set_table(before, object_type=node)
    for j in range(1, n):
        effects = [(remaining, remaining.remove(j)), (here, j)]
        conditions = [remaining.contains(j), remaining.isdisjoint(predecessors[j])]
        add_step(model, plus(d[here, j]), effects, conditions)
    model.add_base_case([remaining.is_empty()])

    for leaving, entering in preprocess.arc_shares(data, preprocess.sop_arcs(before)):
        model.add_dual_bound(path_bound(model, leaving, entering, here, remaining))
    return Problem(model)


def tardiness(data: Data) -> Problem:
    """The last job is placed first."""
    duration, weight, due = data["duration"], data["weight"], data["due"]
    jobs = range(data["n"])
    before = preprocess.tardiness_precedences(data)

    model = dp.Model()
    job = model.add_object_type(number=len(jobs))
    remaining = model.add_set_var(object_type=job, target=list(jobs))
    horizon = model.add_int_var(target=sum(duration))
    after = model.add_set_table(
        [{i for i in jobs if j in before[i]} for j in jobs], object_type=job
    )
    shift_by = model.add_int_table(
        [[preprocess.shift_deadline(data, j, i) for i in jobs] for j in jobs]
    )
    for j in jobs:
        conditions = [
            remaining.contains(j),
            remaining.isdisjoint(after[j]),
            horizon > shift_by.max(j, remaining),
        ]
        effects = [(remaining, remaining.remove(j)), (horizon, horizon - duration[j])]
        add_step(model, plus(weight[j] * dp.max(0, horizon - due[j])), effects, conditions)
    model.add_base_case([remaining.is_empty()])
    model.add_dual_bound(0)
    return Problem(model)


def talent(data: Data) -> Problem:
    """The cost is the pay for waiting; the pay for playing is the same in every order.

    The example's `waiting` bound costs DIDP far more time than it saves, so neither side uses it.
    """
    scenes = preprocess.merged_scenes(data)
    playing = sum(
        pay * days * plays
        for pay, row in zip(data["c"], data["ia"], strict=True)
        for days, plays in zip(data["d"], row, strict=True)
    )

    model = dp.Model()
    scene = model.add_object_type(number=len(scenes))
    actor = model.add_object_type(number=data["numActors"])
    remaining = model.add_set_var(object_type=scene, target=list(range(len(scenes))))
    cast = model.add_set_table([set(actors) for actors in scenes], object_type=actor)
    on_location = model.add_set_state_fun(
        cast.union(remaining) & cast.union(remaining.complement())
    )
    pay = model.add_int_table(data["c"])
    for s, days in enumerate(scenes.values()):
        effects = [(remaining, remaining.remove(s))]
        add_step(model, plus(days * pay[on_location - cast[s]]), effects, [remaining.contains(s)])
        nobody_waits = [remaining.contains(s), on_location == cast[s]]
        add_step(model, plus(0), effects, nobody_waits, forced=True)
    model.add_base_case([remaining.is_empty()])
    model.add_dual_bound(0)
    return Problem(model, constant=playing)


def open_stacks(data: Data) -> Problem:
    customers = range(data["c"])
    wants = [{k for k, wanted in enumerate(row) if wanted} for row in data["orders"]]

    model = dp.Model()
    customer = model.add_object_type(number=len(customers))
    remaining = model.add_set_var(object_type=customer, target=list(customers))
    opened = model.add_set_var(object_type=customer, target=[])
    opens = model.add_set_table(
        [{j for j in customers if wants[i] & wants[j]} for i in customers], object_type=customer
    )
    for j in customers:
        peak = dp.max(((opened | opens[j]) & remaining).len(), dp.IntExpr.state_cost())
        effects = [(remaining, remaining.remove(j)), (opened, opened | opens[j])]
        add_step(model, peak, effects, [remaining.contains(j)])
        opens_nothing = [remaining.contains(j), opens[j].issubset(opened)]
        add_step(model, peak, effects, opens_nothing, forced=True)
    model.add_base_case([remaining.is_empty()])
    model.add_dual_bound(0)
    return Problem(model, bottleneck=True)


MODELS = {model.__name__: model for model in (tsptw, sop, tardiness, talent, open_stacks)}


def solve(problem: Problem, limit: float) -> Answer:
    operator = dp.FOperator.Max if problem.bottleneck else dp.FOperator.Plus
    solution = dp.CABS(problem.model, f_operator=operator, time_limit=limit, quiet=True).search()
    cost, bound = (
        None if value is None else int(value) + problem.constant
        for value in (solution.cost, solution.best_bound)
    )
    proved = solution.is_optimal or solution.is_infeasible
    return Answer(proved, cost, cost if proved else bound, solution.expanded)
