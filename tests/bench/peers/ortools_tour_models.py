"""OR-Tools' routing solver with guided local search, for one vehicle."""

from dataclasses import dataclass
from typing import Any

from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from .answer import Answer
from .preprocess import Data

# Its own first solutions fail under tight constraints, so it is given a start, which may be late.
LATENESS_PRICE = 10**6


@dataclass
class Problem:
    model: Any
    start: list[int] | None = None


def path_through(d: list[list[int]], last: int = 0) -> tuple[Any, Any, int]:
    """From place 0 to `last`. Returns the indices, the model and its matrix."""
    manager = pywrapcp.RoutingIndexManager(len(d), 1, [0], [last])
    model = pywrapcp.RoutingModel(manager)
    matrix = model.RegisterTransitMatrix(d)
    model.SetArcCostEvaluatorOfAllVehicles(matrix)
    return manager, model, matrix


def tsp(data: Data) -> Problem:
    return Problem(path_through(data["d"])[1])


def tsptw(data: Data) -> Problem:
    manager, model, matrix = path_through(data["d"])
    opens, closes = data["opens"], data["closes"]
    horizon = 10 * closes[0]
    model.AddDimension(matrix, horizon, horizon, False, "time")
    time = model.GetDimensionOrDie("time")
    for i in range(1, data["n"]):
        time.CumulVar(manager.NodeToIndex(i)).SetMin(opens[i])
        time.SetCumulVarSoftUpperBound(manager.NodeToIndex(i), closes[i], LATENESS_PRICE)
    time.SetCumulVarSoftUpperBound(model.End(0), closes[0], LATENESS_PRICE)
    start = sorted(range(1, data["n"]), key=lambda i: opens[i] + closes[i])
    return Problem(model, [manager.NodeToIndex(i) for i in start])


def sop(data: Data) -> Problem:
    n, d = data["n"], data["d"]
    manager, model, _ = path_through([[max(0, entry) for entry in row] for row in d], n - 1)
    model.AddConstantDimension(1, n, True, "position")
    position = model.GetDimensionOrDie("position")
    before = [{j for j in range(1, n - 1) if d[i][j] == -1} for i in range(n - 1)]
    for i in range(1, n - 1):
        for j in before[i] - set().union(*(before[k] for k in before[i])):
            first, second = (position.CumulVar(manager.NodeToIndex(k)) for k in (j, i))
            model.solver().Add(first < second)
    path, left = [0], set(range(1, n - 1))
    while left:
        path.append(min((i for i in left if not before[i] & left), key=d[path[-1]].__getitem__))
        left.remove(path[-1])
    return Problem(model, [manager.NodeToIndex(i) for i in path[1:]])


MODELS = {"tsp": tsp, "atsp": tsp, "tsptw": tsptw, "sop": sop}


def solve(problem: Problem, limit: float) -> Answer:
    model = problem.model
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    parameters.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    parameters.time_limit.FromMilliseconds(round(1000 * limit))
    if problem.start is None:
        solution = model.SolveWithParameters(parameters)
        return Answer(False, solution.ObjectiveValue() if solution else None, None)
    model.CloseModelWithParameters(parameters)
    start = model.ReadAssignmentFromRoutes([problem.start], True)
    solution = model.SolveFromAssignmentWithParameters(start, parameters)
    is_feasible = solution and solution.ObjectiveValue() < LATENESS_PRICE
    return Answer(False, solution.ObjectiveValue() if is_feasible else None, None)
