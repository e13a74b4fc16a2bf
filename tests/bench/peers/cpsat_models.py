"""CP-SAT models: circuits for tours, intervals for schedules, and elements for the QAP."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations, pairwise, permutations
from typing import Any

from ortools.sat.python import cp_model

from . import preprocess
from .answer import Answer
from .preprocess import Arc, Data


@dataclass
class Problem:
    model: Any
    # How much goes into the linear relaxation, from 0 to 2; 1 is CP-SAT's default.
    linearization: int = 1


def add_tour(model: Any, data: Data, arcs: list[Arc]) -> dict[Arc, Any]:
    used = {arc: model.new_bool_var("") for arc in arcs}
    model.add_circuit([(i, j, literal) for (i, j), literal in used.items()])
    model.minimize(sum(data["d"][i][j] * literal for (i, j), literal in used.items()))
    return used


def tsp(data: Data) -> Problem:
    model = cp_model.CpModel()
    add_tour(model, data, list(permutations(range(data["n"]), 2)))
    return Problem(model, linearization=2)


def sop(data: Data) -> Problem:
    """The path is closed by a free arc from its last place to its first."""
    n, d = data["n"], data["d"]
    model = cp_model.CpModel()
    arcs = [(i, j) for i, j in permutations(range(n), 2) if d[i][j] != -1 and j and i < n - 1]
    used = add_tour(
        model, {"d": [[max(0, entry) for entry in row] for row in d]}, [*arcs, (n - 1, 0)]
    )
    position = [model.new_int_var(0, n - 1, "") for _ in range(n)]
    for i, j in arcs:
        model.add(position[j] == position[i] + 1).only_enforce_if(used[i, j])
    for i, j in permutations(range(n), 2):
        if d[i][j] == -1:
            model.add(position[j] < position[i])
    return Problem(model, linearization=2)


def tsptw(data: Data) -> Problem:
    d, opens, closes = data["d"], data["opens"], data["closes"]
    model = cp_model.CpModel()
    arcs = preprocess.usable_arcs(data, preprocess.shortest_paths(data))
    # The depot's variable is the time of the return.
    served = [model.new_int_var(opens[i], closes[i], "") for i in range(data["n"])]
    for (i, j), used in add_tour(model, data, sorted(arcs)).items():
        model.add(served[j] >= (served[i] if i else 0) + d[i][j]).only_enforce_if(used)
    return Problem(model, linearization=2)


def add_shop(model: Any, routes: list[list[tuple[int, int]]]) -> list[list[Any]]:
    """Each job's route is a list of (machine, duration). Returns the operations' starts."""
    horizon = sum(duration for route in routes for _, duration in route)
    starts = [[model.new_int_var(0, horizon, "") for _ in route] for route in routes]
    makespan = model.new_int_var(0, horizon, "")
    intervals = defaultdict(list)
    for route, start in zip(routes, starts, strict=True):
        steps = zip(route, pairwise([*start, makespan]), strict=True)
        for (machine, duration), (begins, next_begins) in steps:
            intervals[machine].append(model.new_fixed_size_interval_var(begins, duration, ""))
            model.add(next_begins >= begins + duration)
    for on_one_machine in intervals.values():
        model.add_no_overlap(on_one_machine)
    model.minimize(makespan)
    return starts


def jobshop(data: Data) -> Problem:
    model = cp_model.CpModel()
    rows = zip(data["machine"], data["duration"], strict=True)
    add_shop(model, [list(zip(machines, times, strict=True)) for machines, times in rows])
    return Problem(model, linearization=0)


def flowshop(data: Data) -> Problem:
    p, jobs, machines = data["p"], range(data["n"]), range(data["m"])
    model = cp_model.CpModel()
    start = add_shop(model, [[(k, p[k][j]) for k in machines] for j in jobs])
    for i, j in combinations(jobs, 2):
        i_first = model.new_bool_var("")
        for k in machines:
            model.add(start[j][k] >= start[i][k] + p[k][i]).only_enforce_if(i_first)
            model.add(start[i][k] >= start[j][k] + p[k][j]).only_enforce_if(~i_first)
    return Problem(model)


def tardiness(data: Data) -> Problem:
    duration, jobs = data["duration"], range(data["n"])
    horizon = sum(duration)
    model = cp_model.CpModel()
    start = [model.new_int_var(0, horizon - duration[j], "") for j in jobs]
    late = [model.new_int_var(0, horizon, "") for _ in jobs]
    model.add_no_overlap(model.new_fixed_size_interval_var(start[j], duration[j], "") for j in jobs)
    for j, before in enumerate(preprocess.tardiness_precedences(data)):
        model.add(late[j] >= start[j] + duration[j] - data["due"][j])
        for i in before:
            model.add(start[j] >= start[i] + duration[i])
    model.minimize(sum(data["weight"][j] * late[j] for j in jobs))
    return Problem(model)


def qap(data: Data) -> Problem:
    """A variable for each pair that costs anything, taken from the sparser matrix."""
    n = data["n"]
    weight, length = sorted(
        (data["flow"], data["distance"]), key=lambda rows: -sum(row.count(0) for row in rows)
    )
    model = cp_model.CpModel()
    place = [model.new_int_var(0, n - 1, "") for _ in range(n)]
    model.add_inverse(place, [model.new_int_var(0, n - 1, "") for _ in range(n)])
    terms = []

    def add_term(variables: list[Any], rows: list[tuple[int, ...]]) -> None:
        costs = {row[-1] for row in rows}
        if costs != {0}:
            terms.append(
                model.new_int_var_from_domain(cp_model.Domain.from_values(sorted(costs)), "")
            )
            model.add_allowed_assignments([*variables, terms[-1]], rows)

    for i in range(n):
        add_term([place[i]], [(a, weight[i][i] * length[a][a]) for a in range(n)])
    for i, k in combinations(range(n), 2):
        add_term(
            [place[i], place[k]],
            [
                (a, b, weight[i][k] * length[a][b] + weight[k][i] * length[b][a])
                for a, b in permutations(range(n), 2)
            ],
        )
    model.minimize(sum(terms))
    return Problem(model, linearization=0)


MODELS = {model.__name__: model for model in (flowshop, tardiness, tsptw, qap, tsp, jobshop)}
MODELS |= {"atsp": tsp, "sop": sop}


def solve(problem: Problem, limit: float) -> Answer:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.linearization_level = problem.linearization
    status = solver.solve(problem.model)
    if status == cp_model.MODEL_INVALID:
        raise ValueError(problem.model.validate())
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Answer(status == cp_model.INFEASIBLE, None, None)
    cost, bound = round(solver.objective_value), round(solver.best_objective_bound)
    return Answer(status == cp_model.OPTIMAL, cost, bound)
