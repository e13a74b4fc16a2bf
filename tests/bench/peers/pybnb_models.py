"""The search of examples/flowshop.bbp in pybnb: two-ended, depth first, from NEH's order."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pybnb

from .answer import Answer
from .preprocess import Data


class State(NamedTuple):
    bound: int
    remaining: frozenset[int]
    front: list[int]
    back: list[int]  # last machine first
    left: list[int]


def advance(busy_until: Sequence[int], times: Sequence[int]) -> list[int]:
    ends, end = [], 0
    for free, time in zip(busy_until, times, strict=True):
        end = max(end, free) + time
        ends.append(end)
    return ends


def makespan(order: list[list[int]]) -> int:
    ends = [0] * len(order[0])
    for times in order:
        ends = advance(ends, times)
    return ends[-1]


def new_state(remaining: frozenset[int], front: list, back: list, left: list) -> State:
    bound = max(map(sum, zip(front, left, reversed(back), strict=True)))
    return State(bound, remaining, front, back, left)


class FlowShop(pybnb.Problem):
    def __init__(self, data: Data) -> None:
        self.jobs = [list(times) for times in zip(*data["p"], strict=True)]
        self.upper = self.insertion_heuristic()
        machines = range(data["m"])
        self.state = new_state(
            frozenset(range(data["n"])),
            [min(sum(times[:k]) for times in self.jobs) for k in machines],
            [min(sum(times[k + 1 :]) for times in self.jobs) for k in reversed(machines)],
            [sum(row) for row in data["p"]],
        )

    def insertion_heuristic(self) -> int:
        order: list[list[int]] = []
        for job in sorted(self.jobs, key=sum, reverse=True):
            places = range(len(order) + 1)
            order = min(([*order[:at], job, *order[at:]] for at in places), key=makespan)
        return makespan(order)

    def sense(self) -> Any:
        return pybnb.minimize

    def objective(self) -> float:
        return self.infeasible_objective() if self.state.remaining else self.state.bound

    def bound(self) -> int:
        return self.state.bound

    def save_state(self, node: Any) -> None:
        node.state = self.state

    def load_state(self, node: Any) -> None:
        self.state = node.state

    def notify_new_best_node(self, node: Any, current: bool) -> None:
        self.upper = node.objective

    def branch(self) -> Iterator[Any]:
        _, remaining, front, back, left = self.state
        appended, prepended = [], []
        for j in remaining:
            times, rest = self.jobs[j], remaining - {j}
            work = [total - time for total, time in zip(left, times, strict=True)]
            appended.append(new_state(rest, advance(front, times), back, work))
            prepended.append(new_state(rest, front, advance(back, times[::-1]), work))
        ends = [[s for s in end if s.bound < self.upper] for end in (appended, prepended)]
        kept = min(ends, key=lambda end: (len(end), -sum(state.bound for state in end)))
        for state in sorted(kept, key=lambda state: state.bound):
            child = pybnb.Node()
            child.bound = max(state.bound, self.state.bound)
            child.state = state._replace(bound=child.bound)
            yield child


MODELS = {"flowshop": FlowShop}


def solve(problem: FlowShop, limit: float) -> Answer:
    result = pybnb.Solver(comm=None).solve(
        problem, best_objective=problem.upper, queue_strategy="depth", time_limit=limit, log=None
    )
    proved = result.termination_condition in ("optimality", "queue_empty")
    return Answer(proved, result.objective, result.objective if proved else None, result.nodes)
