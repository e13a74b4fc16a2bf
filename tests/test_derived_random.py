"""What is derived, against enumeration, on random specs.

BBPC_RANDOM_SPECS=FIRST:COUNT runs other seeds than the usual few.
"""

import random

import pytest
from random_derived import random_instance, random_spec, random_wider_spec
from random_spec import RandomSpec, random_data
from test_random_specs import seeds

ONE_THREAD = ["--branch", "append", "--threads", "1", "-q"]
ENUMERATE = [*ONE_THREAD, "--select", "DFS", "--upper", "none", "--all"]
BOUND = [*ONE_THREAD, "--select", "DFS", "--bound", "derived", "--force-derived"]
# The smaller limits on the first graph make it round, probe and fall back on the depth.
GRAPH_SIZES = (1_000_000, 4000, 600)


def costs(results):
    return [None if r["cost"] is None else pytest.approx(r["cost"], abs=1e-9) for r in results]


def optimal_orders(result):
    return result["orders"], result.get("orders_choices")


def check_against_enumeration(solve, text, files, seed):
    truth = solve(text, *files, *ENUMERATE, "--bound", "none", "--dominance", "none")
    optima = [result["cost"] for result in truth]
    select = random.Random(seed).choice(["BEAM", "DFS", "FIFO"])
    dominance = [*ONE_THREAD, "--dominance", "all,derived", "--bound", "none", "--select", select]
    assert optima == costs(solve(text, *files, *dominance, "--upper", "none"))
    for arcs, upper in zip(GRAPH_SIZES, ("none", "greedy", "none"), strict=True):
        results = solve(text, *files, *BOUND, arcs, "--upper", upper)
        assert optima == costs(results)
        assert [r["status"] for r in results] == [r["status"] for r in truth]
    return truth


@pytest.mark.parametrize("seed", [*seeds(24), 1016])  # which rounds its clock last
def test_derived_rules_keep_every_optimum(solve, write, seed):
    text, number = random_spec(seed)
    sizes = enumerate((4, 5, 6, 6, 6, 7, 7, 7, 7), 9 * seed)
    files = [write(f"{k}.json", random_instance(k, count, number)) for k, count in sizes]
    truth = check_against_enumeration(solve, text, files, seed)

    # No deletion may cut off any optimal order, even with the optimum known from the first step.
    arcs = GRAPH_SIZES[seed % 3]
    search = [*BOUND, arcs, "--upper", "none"] if seed % 4 else ONE_THREAD
    ties = solve(text, *files, *search, "--all")
    assert [result["orders"] for result in ties] == [result["orders"] for result in truth]
    optimum = truth[-1]["cost"]
    if isinstance(optimum, int):
        (tight,) = solve(text, files[-1], *BOUND, arcs, f"--upper={optimum}")
        (below,) = solve(text, files[-1], *BOUND, arcs, f"--upper={optimum - 1}")
        assert (tight["status"], tight["cost"], below["status"]) == (
            "optimal",
            optimum,
            "no_better",
        )


@pytest.mark.parametrize("seed", seeds(31)[::2])
def test_derived_rules_keep_every_optimum_of_the_wider_forms(solve, write, seed):
    text, number = random_wider_spec(seed)
    sizes = enumerate((4, 4, 5, 5, 5, 5), 6 * seed)
    files = [write(f"{k}.json", random_instance(k, count, number)) for k, count in sizes]
    truth = check_against_enumeration(solve, text, files, seed)
    ties = solve(text, *files, *BOUND, GRAPH_SIZES[seed % 3], "--upper", "none", "--all")
    assert list(map(optimal_orders, ties)) == list(map(optimal_orders, truth))


@pytest.mark.parametrize("seed", seeds(8))
def test_the_whole_language_is_derived_from_soundly_or_not_at_all(solve, write, seed):
    # Its random `prune` would lose optima, which enumeration under --all does not.
    text = RandomSpec(seed, for_lanes=seed % 2 == 0).text.replace("prune if ", "require false == (")
    lines = [line[:-1] + ");" if "false == (" in line else line for line in text.splitlines()]
    files = [write(f"{k}.json", random_data(seed + k, 5, 20)) for k in range(3)]
    check_against_enumeration(solve, "\n".join(lines) + "\n", files, seed)
