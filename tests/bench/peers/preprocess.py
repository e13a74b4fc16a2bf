"""The tables that the specs in examples/ compute before they search, so that the peers have them.

Items are numbered from 0. When an example gains a rule, it belongs here too.
"""

from itertools import permutations, product
from typing import Any

Data = dict[str, Any]
Arc = tuple[int, int]


def tardiness_precedences(data: Data) -> list[set[int]]:
    """For each job, those that go before it by Emmons's rules, applied to a fixed point."""
    duration, weight, due = data["duration"], data["weight"], data["due"]
    jobs = range(data["n"])

    def precedes(i: int, j: int, j_ends: int, i_ends: int) -> bool:
        if i_ends <= shift_deadline(data, i, j):
            return True
        overdue = due[i] < j_ends and duration[i] < duration[j] and weight[i] > 0
        sooner = (due[i], i) < (due[j], j)
        return duration[i] <= duration[j] and weight[i] >= weight[j] and (sooner or overdue)

    before: list[set[int]] = [set() for _ in jobs]
    growing = True
    while growing:
        growing = False
        earliest = [duration[j] + sum(duration[i] for i in before[j]) for j in jobs]
        latest = [sum(duration[j] for j in jobs if i not in before[j]) for i in jobs]
        for i, j in permutations(jobs, 2):
            if i not in before[j] and precedes(i, j, earliest[j], latest[i]):
                before[j] |= before[i] | {i}
                growing = True
    return before


def shift_deadline(data: Data, i: int, j: int) -> int:
    """If i would end by this time, j may as well come straight after it."""
    due, weight = data["due"], data["weight"]
    if (due[i], i) >= (due[j], j):
        return -1
    return due[j] + (data["duration"][j] if weight[i] >= weight[j] else 0)


def shortest_paths(data: Data) -> list[list[int]]:
    """Between the places of a TSPTW instance, never by way of the depot."""
    path = [list(row) for row in data["d"]]
    for k, i in product(range(1, data["n"]), range(data["n"])):
        path[i] = [min(old, path[i][k] + rest) for old, rest in zip(path[i], path[k], strict=True)]
    return path


def usable_arcs(data: Data, path: list[list[int]]) -> set[Arc]:
    """The TSPTW arcs that arrive in time, with every other customer served before or after."""
    n, d, closes = data["n"], data["d"], data["closes"]
    earliest = [0] + [max(data["opens"][i], path[0][i]) for i in range(1, n)]

    def usable(i: int, j: int) -> bool:
        arrival = max(earliest[i] + d[i][j], earliest[j])
        departure = min(closes[i], closes[j] - d[i][j])
        return arrival <= closes[j] and all(
            k in (i, j)
            or (i != 0 and earliest[k] + path[k][i] <= departure)
            or (j != 0 and arrival + path[j][k] <= closes[k])
            for k in range(1, n)
        )

    return {(i, j) for i, j in permutations(range(n), 2) if usable(i, j)}


def sop_precedences(data: Data) -> list[set[int]]:
    """For each node, all that must precede it, directly or not."""
    n, d = data["n"], data["d"]
    before = [
        {j for j in range(n) if j != i and (d[i][j] == -1 or j == 0 or i == n - 1)}
        for i in range(n)
    ]
    for k, i in product(range(n), repeat=2):
        if k in before[i]:
            before[i] |= before[k]
    return before


def sop_arcs(before: list[set[int]]) -> set[Arc]:
    nodes = range(len(before))
    after = [{j for j in nodes if i in before[j]} for i in nodes]
    return {
        (i, j) for i, j in permutations(nodes, 2) if j not in before[i] and not after[i] & before[j]
    }


def arc_shares(data: Data, arcs: set[Arc]) -> list[tuple[list[int], list[int]]]:
    """Two ways to split each arc's least cost into a share for leaving and one for entering."""
    d, nodes = data["d"], range(data["n"])

    def entering(left: list[int]) -> list[int]:
        return [min((d[i][j] - left[i] for i in nodes if (i, j) in arcs), default=0) for j in nodes]

    def leaving(paid: list[int]) -> list[int]:
        return [min((d[i][j] - paid[j] for j in nodes if (i, j) in arcs), default=0) for i in nodes]

    cheapest_in, cheapest_out = entering([0] * data["n"]), leaving([0] * data["n"])
    return [(leaving(cheapest_in), cheapest_in), (cheapest_out, entering(cheapest_out))]


def merged_scenes(data: Data) -> dict[frozenset[int], int]:
    """The days of shooting for each cast, once the actors who cannot wait have been left out."""
    ia = data["ia"]
    merged: dict[frozenset[int], int] = {}
    for s, days in enumerate(data["d"]):
        cast = frozenset(a for a in range(data["numActors"]) if ia[a][s] and sum(ia[a]) > 1)
        merged[cast] = merged.get(cast, 0) + days
    return merged
