"""The gallery's examples, against enumeration, the published optima and their own scalar code."""

import json
import os
import re
from itertools import permutations

import pytest
from optima import costs, generators, public, run

EXAMPLES = sorted(costs.COSTS)
# For a longer hunt, set EXAMPLES_SEED to other numbers.
SEED = int(os.environ.get("EXAMPLES_SEED", 1))

each_example = pytest.mark.parametrize("example", EXAMPLES)


@pytest.fixture
def spec(examples, example):
    return examples / f"{example}.bbp"


@pytest.fixture
def sample(examples, example):
    [path] = (examples / "data").glob(f"{example}.*")
    return path


@pytest.fixture
def solver(build_solver, spec):
    return build_solver(spec, env={"CFLAGS": "-O1"})


@pytest.fixture
def save(write):
    return lambda instances: [write(f"{k}.json", data) for k, data in enumerate(instances)]


def searches(spec):
    """The flags of each search that the spec offers."""
    names = re.findall(r"^search (\w+)", spec.read_text(), re.MULTILINE)
    return [["--search", name] for name in names] or [[]]


def least_cost(example, data):
    every = (costs.COSTS[example](data, o) for o in permutations(costs.items(example, data)))
    return min((cost for cost in every if cost is not None), default=None)


def same(example, cost):
    return pytest.approx(cost, rel=1e-12) if example == "tsptw_real" else cost


@each_example
@pytest.mark.plain
def test_agrees_with_enumeration(example, spec, solve, save):
    instances = generators.generate(example, [0, 1, 2, 3] * 5 + [4, 5, 6] * 15 + [7, 7, 8], SEED)
    files, optima = save(instances), [least_cost(example, data) for data in instances]
    if example in ("sop", "tsptw", "tsptw_real"):
        assert 0 < optima.count(None) < len(optima) * 2 / 3
    # A heuristic that finds the optimum would hide a rule that loses it.
    variants = [[*flags, "--upper", "none"] for flags in searches(spec)]
    for flags in [[], ["--select", "DFS", "--upper", "none"], *variants]:
        results = solve(spec, *files, *flags)
        for data, optimum, result in zip(instances, optima, results, strict=True):
            if optimum is None:
                assert result["status"] == "infeasible", (flags, data)
                continue
            assert result["status"] == "optimal", (flags, data)
            assert result["cost"] == same(example, optimum), (flags, data)
            assert costs.recompute(example, data, result) == same(example, optimum), (flags, data)


def test_the_rules_that_teach_are_true(examples, bbpc, solve, save):
    spec, sample = examples / "own_rules.bbp", examples / "data/tardiness.csv"
    assert bbpc.json("check", spec, sample, "--effort", 0.1)[0]["ok"]
    instances = generators.generate("tardiness", [1, 2, 4, 5, 6, 6] * 4, SEED)
    for flags in searches(spec):
        results = solve(spec, *save(instances), *flags, "--upper", "none")
        assert [r["cost"] for r in results] == [least_cost("tardiness", d) for d in instances]


@each_example
def test_every_search_solves_the_sample(spec, sample, solve):
    results = [solve(spec, sample, *flags)[0] for flags in searches(spec)]
    assert {(r["status"], r["cost"]) for r in results} == {("optimal", results[0]["cost"])}
    assert results[0]["outputs"]


@each_example
@pytest.mark.plain
def test_check_finds_no_fault(spec, sample, bbpc):
    done = bbpc("check", spec, sample, "--json", "--effort", 0.1)
    assert json.loads(done.stdout)["ok"]
    assert "warning" not in done.stderr


@each_example
def test_lanes_of_every_width_give_the_scalar_counts(example, solver, save):
    # Sizes on both sides of a vector's length and of a word of a set.
    large = [] if example in ("qap", "tsp", "atsp") else [33, 66]  # whose nodes are dear
    files = save(generators.generate(example, large + [1, 5, 8, 9, 12, 16, 18] * 2, SEED))
    flags = ["--threads", 1, "--upper", "greedy", "--node-limit", 100]
    keys = ("status", "cost", "bound", "order", "outputs", "generated", "branched", "max_active")

    def outcomes(lanes):
        results = solver.json(*files, *flags, "--lanes", lanes)
        return [{key: result.get(key) for key in keys} for result in results]

    scalar = outcomes("none")
    assert len(scalar) == len(files)
    for lanes in (16, 32, 64):
        assert outcomes(lanes) == scalar, lanes


QUICK = re.compile(
    r"""ta00[12]|layouts/.*(20_5|001)|flowshop1.txt\#[1-8]$|VFR10_5_1_|wt40.txt\#[1-3]$
    |burma14|ulysses16|gr21|bayg29|att48|br17|ftv33|ESC07|ESC11|chr12a|had12|tai10b|n20w[24]0
    |rbg01[06]a|rc_201|concert|film-10|small|tiny|Cl[568]|S[89]|_10_10|ft06|la05""",
    re.VERBOSE,
)


@pytest.mark.parametrize("example", sorted(public.READERS))
def test_public_files_give_the_published_values(example, solver, shared):
    folder = shared / "instances"
    rows = [r for r in public.rows(folder) if r.example == example and QUICK.search(r.file)]
    flags = ["--node-limit", "20000", "--threads", "1"]
    outcomes = list(run.solve(solver.path, folder, rows, flags))
    assert [(row.file, fault) for row, _, fault in outcomes if fault] == []
    assert any(result["status"] == "optimal" for _, result, _ in outcomes)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({}, None),
        ({"status": "infeasible"}, "the status is infeasible"),
        ({"status": "feasible", "bound": 8}, "the bound exceeds the published value"),
        ({"cost": 8}, "the optimum exceeds the published value"),
        ({"cost": 6}, "the cost is below the published optimum"),
        ({"order": [1, 1]}, "the order is infeasible"),
        ({"order": [2, 1]}, "the order costs 9"),
    ],
)
def test_wrong_results_are_caught(change, fault):
    row = public.Row("two jobs", "flowshop", "2x2", 7, proved=True)
    result = {"status": "optimal", "cost": 7, "bound": 7, "order": [1, 2]}
    assert run.find_fault(row, {"n": 2, "p": [[1, 3], [4, 2]]}, result | change) == fault


@pytest.mark.parametrize(
    ("example", "data", "message"),
    [
        ("flowshop", {"p": [[1, -1]]}, "processing times must not be negative"),
        ("flowshop_flowtime", {"p": [[1, -1]]}, "processing times must not be negative"),
        ("tardiness", {"duration": [1], "weight": [-1], "due": [0]}, "must not be negative"),
        ("tsptw", {"d": [[-1]], "opens": [0], "closes": [9]}, "must not be negative"),
        ("tsptw_real", {"d": [[-0.5]], "opens": [0], "closes": [9]}, "must not be negative"),
        ("tsptw", {"d": [[0]], "opens": [9], "closes": [1]}, "as in 25:30 (i = 0)"),
        ("tsptw_real", {"d": [[0]], "opens": [9], "closes": [1]}, "closes before it opens"),
        ("jobshop", {"machine": [[1, 2]], "duration": [[3, 4]]}, "numbered from 0"),
        ("jobshop", {"machine": [[1, 0]], "duration": [[3, -4]]}, "must not be negative"),
        ("talent", {"ia": [[2]], "c": [1], "d": [1]}, "only 0 and 1"),
        ("talent", {"ia": [[1]], "c": [-1], "d": [1]}, "must not be negative"),
        ("open_stacks", {"orders": [[2]]}, "only 0 and 1"),
        ("row_layout", {"length": [0], "flow": [[0]]}, "must be positive"),
        ("row_layout", {"length": [1, 1], "flow": [[0, -1], [-1, 0]]}, "must not be negative"),
        ("row_layout", {"length": [1, 1], "flow": [[0, 1], [2, 0]]}, "must be symmetric"),
    ],
)
def test_data_that_would_break_a_rule_is_refused(spec, data, message, bbpc, save):
    assert message in bbpc("run", spec, *save([data]), "--backend", "tcc", status=1).stderr


def far(i, j):
    return 0 if i == j else 2**31 - 1 if 7 in (i, j) else abs(i * i % 23 - j * j % 23) + 1


@pytest.mark.parametrize("example", ["tsp", "atsp"])
@pytest.mark.parametrize("distance", [lambda i, j: 9, lambda i, j: 9999 ** (i * j % 7 == 3), far])
def test_degenerate_distances_do_not_stall_a_proof(spec, distance, bbpc, save):
    d = [[distance(i, j) for j in range(16)] for i in range(16)]
    [result] = bbpc.json("run", spec, *save([{"d": d}]), "--backend", "tcc", "--node-limit", 500)
    assert result["status"] == "optimal"


def test_a_deadline_gives_way_by_rounding_only(examples, bbpc, save):
    def tour(start, closes):
        d = [[0, 0.1, 9], [9, 0, 0.2], [0.1, 9, 0]]
        return {"d": d, "opens": [start] * 3, "closes": [start + x for x in (50, 0.1, closes)]}

    files = save([tour(0, 0.3), tour(19e8, 0.3), tour(19e8, 0.299)])
    for name in ("tsptw", "tsptw_real"):
        results = bbpc.json("run", examples / f"{name}.bbp", *files, "--backend", "tcc")
        assert [result["cost"] for result in results] == [pytest.approx(0.4)] * 2 + [None]


def test_a_job_shop_in_taillards_form(examples, bbpc, write):
    path = write("shop", "jobs, machines\n2 2 1 1 0 0\nTimes\n3 4\n5 0\nMachines\n1 2\n2 1\n")
    [result] = bbpc.json("run", examples / "jobshop.bbp", path, "--backend", "tcc")
    assert (result["cost"], sorted(result["outputs"]["on_machine"])) == (9, [1, 1, 2, 2])
