"""Capacitated routing by OR-Tools' guided local search, with twice the vans that it needs."""

from typing import Any

from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from .answer import Answer
from .preprocess import Data


def cvrp(data: Data) -> Any:
    vans = 2 * -(-sum(data["demand"]) // data["capacity"])
    manager = pywrapcp.RoutingIndexManager(data["n"], vans, 0)
    routing = pywrapcp.RoutingModel(manager)
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(data["d"]))
    routing.AddVectorDimension(data["demand"], data["capacity"], True, "load")
    return manager, routing


MODELS = {"cvrp": cvrp}


def solve(problem: Any, limit: float) -> Answer:
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    search.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    search.time_limit.FromMilliseconds(round(1000 * limit))
    solution = problem[1].SolveWithParameters(search)
    return Answer(False, solution.ObjectiveValue() if solution else None, None)
