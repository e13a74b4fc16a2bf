"""The examples whose answers are more than a permutation: what an answer is worth, every answer
of a small instance, and random instances. None of it shares code with bbpc."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise, permutations, product
from random import Random
from typing import Any

Instance = dict[str, Any]
Numbers = list[int]


def routes_of(order: Numbers, new_van: Numbers) -> list[Numbers]:
    """Each from the depot and back, with places counted from 0."""
    starts = [i for i, flag in enumerate(new_van) if flag or i == 0]
    return [[0, *(j - 1 for j in order[a:b]), 0] for a, b in pairwise([*starts, len(order)])]


def cvrp(data: Instance, order: Numbers, new_van: Numbers) -> Any:
    routes = routes_of(order, new_van)
    if any(sum(data["demand"][j] for j in route[1:-1]) > data["capacity"] for route in routes):
        return None
    return sum(data["d"][i][j] for route in routes for i, j in pairwise(route))


def vrptw(data: Instance, order: Numbers, new_van: Numbers) -> Any:
    routes = routes_of(order, new_van)
    for route in routes:
        time = data["opens"][0]
        for i, j in pairwise(route):
            time = max(time + data["d"][i][j], data["opens"][j])
            if time > data["closes"][j]:
                return None
            time += data["service_time"][j]
    distance = cvrp(data, order, new_van)
    return None if distance is None else [len(routes), distance]


def tenths(data: Instance, i: int, j: int) -> int:
    square = (data["x"][i] - data["x"][j]) ** 2 + (data["y"][i] - data["y"][j]) ** 2
    return math.isqrt(int(100 * square))


def orienteering(data: Instance, order: Numbers, _: Numbers) -> Any:
    time = 10 * data["opens"][0]
    for i, j in pairwise([0, *order, 0]):
        time = max(time + tenths(data, i, j), 10 * data["opens"][j])
        if time > 10 * data["closes"][j]:
            return None
        time += 10 * data["stay"][j]
    return sum(data["score"][j] for j in order)


def parallel_machines(data: Instance, order: Numbers, machines: Numbers) -> Any:
    ends = []
    for m, (p, change) in enumerate(zip(data["p"], data["change"], strict=True), 1):
        jobs = [j - 1 for j, machine in zip(order, machines, strict=True) if machine == m]
        ends.append(sum(change[i][j] + p[j] for i, j in pairwise(jobs[:1] + jobs)))
    return max(ends)


def order_acceptance(data: Instance, order: Numbers, _: Numbers) -> Any:
    time = earned = 0
    for before, number in pairwise([0, *order]):
        j = number - 1
        time = max(time, data["release"][j]) + data["change"][before][j] + data["duration"][j]
        if time > data["deadline"][j]:
            return None
        earned += data["revenue"][j] - data["weight"][j] * max(0, time - data["due"][j])
    return earned


def car_sequencing(data: Instance, order: Numbers, _: Numbers) -> Any:
    return sum(
        max(0, sum(data["has"][c - 1][o] for c in order[max(0, end - among) : end]) - most)
        for o, (most, among) in enumerate(zip(data["most"], data["among"], strict=True))
        for end in range(1, len(order) + 1)
    )


VALUES: dict[str, Callable[[Instance, Numbers, Numbers], Any]] = {
    value.__name__: value
    for value in (cvrp, vrptw, orienteering, parallel_machines, order_acceptance, car_sequencing)
}
MAXIMISED = ("orienteering", "order_acceptance")  # and their items are optional


def items(example: str, data: Instance) -> Numbers:
    if example == "car_sequencing":
        return [c for c, count in enumerate(data["demand"], 1) for _ in range(count)]
    return list(range(2 if "vrp" in example else 1, data["n"] + 1))


def recompute(example: str, data: Instance, result: dict[str, Any]) -> Any:
    """The true value of a result's answer, or None if that is no solution."""
    order, every = result["order"], items(example, data)
    wanted = [item for item in every if item in order] if example in MAXIMISED else every
    [choices] = result.get("choices", {"": []}).values()
    return VALUES[example](data, order, choices) if sorted(order) == wanted else None


def answers(example: str, data: Instance) -> Iterator[tuple[Numbers, Numbers]]:
    every = items(example, data)
    ways = range(2) if "vrp" in example else range(1, data.get("machines", 1) + 1)
    for length in range(len(every) + 1) if example in MAXIMISED else [len(every)]:
        for order in set(permutations(every, length)):
            for choices in product(ways, repeat=length):
                yield list(order), list(choices)


def optimum(example: str, data: Instance) -> Any:
    values = (VALUES[example](data, *answer) for answer in answers(example, data))
    best = max if example in MAXIMISED else min
    return best((value for value in values if value is not None), default=None)


def generate(example: str, size: int, seed: int) -> Instance:
    """An instance with that many items."""
    number = Random(f"{example} {size} {seed}").randint

    def row(count: int, low: int, high: int) -> Numbers:
        return [number(low, high) for _ in range(count)]

    if example == "parallel_machines":
        count = 2 + size // 10
        change = [[row(size, 1, 25) for _ in range(size)] for _ in range(count)]
        p = [row(size, 10, 60) for _ in range(count)]
        return {"n": size, "machines": count, "p": p, "change": change}
    if example == "order_acceptance":
        release, duration = row(size, 0, 6 * size), row(size, 1, 20)
        due = [r + p + number(5, 10 + 3 * size) for r, p in zip(release, duration, strict=True)]
        times = {"release": release, "duration": duration, "due": due}
        times["deadline"] = [date + number(0, 10) for date in due]
        money = {"revenue": row(size, 10, 60), "weight": row(size, 1, 5)}
        return {"n": size, **times, **money, "change": [row(size, 1, 8) for _ in range(size + 1)]}
    if example == "car_sequencing":
        classes = 2 + size // 4
        cars = row(size, 0, classes - 1)
        ratios = {"options": 5, "most": [1, 2, 1, 2, 1], "among": [2, 3, 3, 5, 5]}
        has = [[number(1, 100) <= share for share in (50, 60, 35, 40, 25)] for _ in range(classes)]
        demand = [cars.count(c) for c in range(classes)]
        return {**ratios, "classes": classes, "demand": demand, "has": has}
    x, y = [25, *row(size, 0, 50)], [25, *row(size, 0, 50)]
    opens = [0, *row(size, 20, 150)]
    closes = [230, *(start + number(15, 45) for start in opens[1:])]
    if example == "orienteering":
        visits = {"stay": [0, *row(size, 5, 15)], "score": [0, *row(size, 1, 30)]}
        return {"n": size, "x": x, "y": y, **visits, "opens": opens, "closes": closes}
    points = list(zip(x, y, strict=True))
    d = [[round(math.dist(a, b)) for b in points] for a in points]
    data = {"n": size + 1, "d": d, "demand": [0, *row(size, 5, 25)], "capacity": 60}
    if example == "vrptw":
        data |= {"opens": opens, "closes": closes, "service_time": [0] + [10] * size}
    return data


def read(example: str, text: str) -> Instance:
    """A CVRPLIB file with EUC_2D distances, or an orienteering file."""
    rows = [line.replace(":", " ").split() for line in text.splitlines() if line.strip()]
    if example == "orienteering":
        columns = {"x": 1, "y": 2, "stay": 3, "score": 4, "opens": -2, "closes": -1}
        data = {name: [int(float(row[k])) for row in rows[2:]] for name, k in columns.items()}
        return {"n": len(rows) - 3, **data}
    at = {row[0]: index for index, row in enumerate(rows)}
    n = int(rows[at["DIMENSION"]][1])
    points = [(float(x), float(y)) for _, x, y in rows[at["NODE_COORD_SECTION"] + 1 :][:n]]
    return {
        "n": n,
        "d": [[int(math.dist(a, b) + 0.5) for b in points] for a in points],
        "demand": [int(row[1]) for row in rows[at["DEMAND_SECTION"] + 1 :][:n]],
        "capacity": int(rows[at["CAPACITY"]][1]),
    }
