"""Capacitated routing by PyVRP, with its defaults and as many vans as it likes."""

from typing import Any

import pyvrp
from pyvrp.stop import MaxRuntime

from .answer import Answer
from .preprocess import Data


def cvrp(data: Data) -> Any:
    model = pyvrp.Model()
    places = [model.add_location(x=0, y=0) for _ in range(data["n"])]
    model.add_depot(places[0])
    for place, demand in zip(places[1:], data["demand"][1:], strict=True):
        model.add_client(place, delivery=demand)
    model.add_vehicle_type(data["n"], capacity=data["capacity"])
    for start, row in zip(places, data["d"], strict=True):
        for end, distance in zip(places, row, strict=True):
            model.add_edge(start, end, distance=distance)
    return model.data()


MODELS = {"cvrp": cvrp}


def solve(problem: Any, limit: float) -> Answer:
    result = pyvrp.solve(problem, MaxRuntime(limit), collect_stats=False)
    return Answer(False, int(result.cost()) if result.is_feasible() else None, None)
