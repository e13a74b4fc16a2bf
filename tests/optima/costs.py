"""What an order costs, straight from each problem's definition. None means infeasible.

Orders are numbered as the examples number their items, but are of the problem's own things:
for open stacks, products.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate, combinations, pairwise
from typing import Any

Instance = dict[str, Any]
Order = Sequence[int]


def completions(data: Instance, order: Order) -> list[int]:
    done = [0] * len(order)
    for times in data["p"]:
        free = 0
        for position, job in enumerate(order):
            free = done[position] = max(free, done[position]) + times[job - 1]
    return done


def flowshop(data: Instance, order: Order) -> int:
    return max(completions(data, order), default=0)


def flowshop_flowtime(data: Instance, order: Order) -> int:
    return sum(completions(data, order))


def tardiness(data: Instance, order: Order) -> int:
    ends = accumulate(data["duration"][job - 1] for job in order)
    return sum(
        data["weight"][job - 1] * max(0, end - data["due"][job - 1])
        for job, end in zip(order, ends, strict=True)
    )


def path_length(data: Instance, order: Order) -> int:
    return sum(data["d"][a - 1][b - 1] for a, b in pairwise(order))


def tour(data: Instance, order: Order) -> int:
    return path_length(data, [*order, order[0]]) if len(order) > 1 else 0


def sop(data: Instance, order: Order) -> int | None:
    if order and (order[0] != 1 or order[-1] != data["n"]):
        return None
    if any(data["d"][a - 1][b - 1] == -1 for a, b in combinations(order, 2)):
        return None
    return path_length(data, order)


def tsptw(data: Instance, order: Order, slack: float = 0) -> float | None:
    time, travelled = data["opens"][0], 0
    for a, b in pairwise([0, *order, 0]):
        travelled += data["d"][a][b]
        time += data["d"][a][b]
        if b != 0:
            time = max(time, data["opens"][b])
        if order and time > data["closes"][b] + slack:
            return None
    return travelled


def tsptw_real(data: Instance, order: Order) -> float | None:
    return tsptw(data, order, slack=1e-7)


def qap(data: Instance, order: Order) -> int:
    return sum(
        distance * data["flow"][a - 1][b - 1]
        for a, distances in zip(order, data["distance"], strict=True)
        for b, distance in zip(order, distances, strict=True)
    )


def jobshop(data: Instance, order: Order) -> int | None:
    steps_done, job_free, machine_free = [0] * data["n"], [0] * data["n"], [0] * data["m"]
    for operation in order:
        job, step = divmod(operation - 1, data["m"])
        if step != steps_done[job]:
            return None
        steps_done[job] += 1
        machine = data["machine"][job][step]
        if duration := data["duration"][job][step]:
            end = max(job_free[job], machine_free[machine]) + duration
            job_free[job] = machine_free[machine] = end
    return max(job_free, default=0)


def span(marks: Sequence[int], order: Order) -> range:
    """The positions from the first marked item to the last."""
    marked = [position for position, item in enumerate(order) if marks[item - 1]]
    return range(marked[0], marked[-1] + 1) if marked else range(0)


def talent(data: Instance, order: Order) -> int:
    return sum(
        pay * data["d"][order[position] - 1]
        for scenes, pay in zip(data["ia"], data["c"], strict=True)
        for position in span(scenes, order)
    )


def open_stacks(data: Instance, order: Order) -> int:
    spans = [span(products, order) for products in data["orders"]]
    return max((sum(position in s for s in spans) for position in range(len(order))), default=0)


def row_layout(data: Instance, order: Order) -> Fraction:
    doubled_centre, edge = {}, 0
    for item in order:
        doubled_centre[item - 1] = 2 * edge + data["length"][item - 1]
        edge += data["length"][item - 1] + data["clearance"]
    doubled = sum(
        data["flow"][i][j] * abs(doubled_centre[i] - doubled_centre[j])
        for i, j in combinations(range(data["n"]), 2)
    )
    return Fraction(doubled, 2)


COSTS: dict[str, Callable[[Instance, Order], Any]] = {
    "atsp": tour,
    "flowshop": flowshop,
    "flowshop_flowtime": flowshop_flowtime,
    "jobshop": jobshop,
    "open_stacks": open_stacks,
    "qap": qap,
    "row_layout": row_layout,
    "sop": sop,
    "talent": talent,
    "tardiness": tardiness,
    "tsp": tour,
    "tsptw": tsptw,
    "tsptw_real": tsptw_real,
}


def items(example: str, data: Instance) -> range:
    """What an order must be a permutation of."""
    if example.startswith("tsptw"):
        return range(1, data["n"])
    if example == "jobshop":
        return range(1, data["n"] * data["m"] + 1)
    return range(1, data[{"talent": "numScenes", "open_stacks": "p"}.get(example, "n")] + 1)


def answer(example: str, data: Instance, result: dict[str, Any]) -> list[int]:
    """The order that a result of bbpc tells its user."""
    if example != "open_stacks":
        return list(result["order"])
    if data["c"] == 0:
        return list(items(example, data))
    return [product for products in result["outputs"]["make"] for product in products]


def recompute(example: str, data: Instance, result: dict[str, Any]) -> Any:
    """The true cost of a result's answer, or None if that is not a feasible permutation."""
    order = answer(example, data, result)
    return COSTS[example](data, order) if sorted(order) == list(items(example, data)) else None
