"""The compiler against Python, and its fast kernels against its checked one, on random specs.

BBPC_RANDOM_SPECS=FIRST:COUNT runs other seeds than the usual few.
"""

import itertools
import os
import random
import subprocess
from pathlib import Path

import pytest
from random_forms import RandomForms
from random_loops import random_loops
from random_spec import PARAMETERS, RandomProblem, RandomSpec, random_data


def seeds(usual):
    first, count = map(int, os.environ.get("BBPC_RANDOM_SPECS", f"0:{usual}").split(":"))
    return range(first, first + count)


@pytest.mark.parametrize("seed", seeds(40))
def test_a_random_spec_means_what_python_says(solve, write, seed):
    spec = RandomSpec(seed, for_lanes=False)
    instances = [random_data(seed + count, count, 20) for count in (1, 3, 4)]
    files = [write(f"{number}.json", data) for number, data in enumerate(instances)]
    search = ["--branch", "append", "--bound", "none", "--upper", "none"]
    results = solve(spec.text, *files, *search)
    for data, result in zip(instances, results, strict=True):
        orders = itertools.permutations(range(data["low"], data["high"] + 1))
        costs = [done[0] for order in orders if (done := spec.replay(data, order, pruning=True))]
        assert result["cost"] == min(costs, default=None)
        if costs:
            expected = spec.replay(data, result["order"], pruning=False)
            assert (result["cost"], result["outputs"]) == expected


SELECTIONS = ("DFS", "BEAM", "LLB_FIFO", "LLB_LIFO", "FIFO", "LIFO", "CYCLIC")
SEARCHES = list(itertools.product(("append", "prepend", "both"), SELECTIONS))
ELIMINATIONS = [
    rules
    for count in range(5, 0, -1)
    for rules in itertools.combinations(("U/DBAS", "TIES", "AS/DB", "BFS/DB", "DB/AS"), count)
    if not set(rules) <= {"U/DBAS", "TIES"}
]


@pytest.mark.parametrize("seed", seeds(5 * len(SEARCHES)))
def test_true_rules_keep_the_optimum_under_every_search(solve, write, seed):
    problem, choose = RandomProblem(seed), random.Random(seed).choice
    branch, select = SEARCHES[seed % len(SEARCHES)]
    rules = ELIMINATIONS[(seed + seed // len(SEARCHES)) % len(ELIMINATIONS)]
    instances = [problem.instance(count) for count in (1, 2, 3, 4, 4, 5, 5, 5, 5, 6, 6)]
    files = [write(f"{number}.json", data) for number, (data, _) in enumerate(instances)]
    search = ["--branch", branch, "--select", select, "--eliminate", ",".join(rules)]
    search += ["--finish", choose(["full", "full", "early"]), "--bound", choose(["all", "none"])]
    results = solve(problem.text, *files, *search, "--upper", "none", "--threads", choose([1, 2]))
    assert [result["cost"] for result in results] == [optimum for _, optimum in instances]


def check_solution(problem, root, result):
    assert problem.cost_of(result) == root.best
    assert result["status"] == ("optimal" if root.best else "infeasible")
    if root.best:
        solution = problem.solution(result["order"], result.get("choices"))
        assert [n.cost for n in root.walk() if (n.order, n.choices) == solution] == [root.best]
        shifts = [item + sum(choice) for item, choice in zip(*solution, strict=True)]
        assert result["outputs"]["shift"] == shifts


@pytest.mark.parametrize("seed", seeds(31))
def test_every_mix_of_forms_has_the_tree_that_python_builds(solve, write, seed):
    problem = RandomForms(seed)
    instances = [problem.instance(count) for count in (1, 2, 3, 3, 4)]
    files = [write(f"{number}.json", data) for number, (data, _) in enumerate(instances)]
    search = ["--select", SELECTIONS[seed % 7], "--bound", "none", "--upper", "none", "--all"]
    listed, found = solve(problem.text(), *files, *search), solve(problem.text(), *files)
    for (_, root), every, one in zip(instances, listed, found, strict=True):
        check_solution(problem, root, every)
        check_solution(problem, root, one)
        choices = every.get("orders_choices", [None] * len(every["orders"]))
        assert sorted(map(problem.solution, every["orders"], choices)) == root.optima()
        # A node with nothing left is generated only if it is a solution; any other may stop too.
        nodes = sum(bool(n.remaining) + bool(n.cost) for n in root.walk())
        assert every["generated"] == nodes or not root.remaining


@pytest.mark.parametrize("seed", seeds(62))
def test_true_rules_keep_the_optimum_of_every_mix_of_forms(solve, write, seed):
    problem, choose = RandomForms(seed), random.Random(seed).choice
    instances = [problem.instance(count) for count in (1, 2, 3, 3, 3, 3)]
    files = [write(f"{i}.json", problem.oracle_data(*both)) for i, both in enumerate(instances)]
    search = ["--select", SELECTIONS[seed % 7], "--eliminate", ",".join(choose(ELIMINATIONS))]
    search += ["--bound", choose(["all", "none"]), "--upper", choose(["none", "none", "greedy"])]
    if not problem.forms & {"stops", "choices"}:
        search += ["--finish", choose(["full", "early"])]
    results = solve(problem.with_oracle(), *files, *search, "--threads", choose([1, 2]))
    for (_, root), result in zip(instances, results, strict=True):
        check_solution(problem, root, result)


@pytest.fixture
def architectures():
    flags = Path("/proc/cpuinfo").read_text().split()
    found = [
        name for name, flag in (("x86-64-v4", "avx512bw"), ("x86-64-v3", "avx2")) if flag in flags
    ]
    if not found:
        pytest.skip("this processor has neither AVX2 nor AVX-512")
    return found


@pytest.fixture
def compare_kernels(bbpc, root, link_flags, tmp_path):
    """Returns each comparison's (kernel, lane bits, nodes, replayed steps). No warning may come."""

    def compare(spec, files, *flags, compiler, architecture):
        source, program = tmp_path / "model.c", tmp_path / "compare"
        bbpc(spec, "--emit-c", "-o", source, *flags)
        command = [compiler, "-std=c11", "-O0", f"-march={architecture}", "-ffp-contract=off"]
        command += [
            f"-I{root}/runtime",
            "-Wall",
            "-Wextra",
            "-Werror",
            "-DBBP_NO_MAIN",
            "-c",
            source,
        ]
        subprocess.run([*command, "-o", tmp_path / "model.o"], check=True)
        harness = [root / "tests/kernels/compare_kernels.c", f"-I{root}/runtime"]
        subprocess.run(
            ["gcc", *harness, tmp_path / "model.o", *link_flags, "-o", program], check=True
        )
        done = subprocess.run([program, *files], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return [tuple(map(int, line.split())) for line in done.stdout.splitlines()]

    return compare


@pytest.mark.parametrize("seed", seeds(6))
def test_every_kernel_agrees_with_the_checked_one(
    bbpc, compare_kernels, architectures, write, seed
):
    branch = ("both", "append", "prepend")[seed % 3]
    for attempt in itertools.count(1000 * seed):
        spec = write("spec.bbp", RandomSpec(attempt, for_lanes=seed % 6 != 5).text)
        if (
            seed % 6 == 5
            or "bound b0: in lanes" in bbpc("explain", spec, "--branch", branch).stdout
        ):
            break
    shapes = [(2, 9), (7, 9), (19, 5), (40, 3), (9, 5000), (9, 10**9), (67, 3)]
    shapes = shapes[:2] + shapes[4:6] if seed % 6 == 5 else shapes
    files = [write(f"{i}.json", random_data(seed + i, *shape)) for i, shape in enumerate(shapes)]
    compared = compare_kernels(
        spec,
        files,
        "--branch",
        branch,
        compiler=("gcc", "clang")[seed // 2 % 2],
        architecture=architectures[seed % len(architectures)],
    )
    assert any(kernel and nodes for kernel, _, nodes, _ in compared)
    if seed % 6 != 5:
        assert any(bits and nodes for _, bits, nodes, _ in compared)


@pytest.mark.parametrize("seed", seeds(2))
def test_every_kernel_agrees_on_a_mix_of_forms(compare_kernels, architectures, write, seed):
    problem = RandomForms(28 + 2 * seed)
    bound = "bound loose = total0 + sum(w[i] for i in remaining) - 50;"
    files = [write(f"{count}.json", problem.data(count)) for count in (2, 7, 19, 40, 67)]
    compared = compare_kernels(
        write("spec.bbp", problem.text(rules=bound)),
        files,
        compiler=("gcc", "clang")[seed // 2 % 2],
        architecture=architectures[seed % len(architectures)],
    )
    assert any(kernel and nodes for kernel, _, nodes, _ in compared)
    assert seed or any(bits and nodes for _, bits, nodes, _ in compared)


@pytest.mark.parametrize("seed", seeds(6))
def test_loops_in_lanes_agree_with_the_checked_kernel(
    bbpc, compare_kernels, architectures, write, seed
):
    spec = write("spec.bbp", random_loops(seed))
    assert ", in lanes" in bbpc("explain", spec, "--dump-after", "kernels").stdout
    shapes = [(1, 9), (3, 9), (7, 9), (8, 3), (19, 50), (9, 10**6), (9, 10**10)]
    shapes += [(66, 3)] if seed % 2 else [(35, 3)]
    files = [write(f"{i}.json", random_data(seed + i, *shape)) for i, shape in enumerate(shapes)]
    compiler, architecture = ("gcc", "clang")[seed % 2], architectures[seed % len(architectures)]
    compared = compare_kernels(spec, files, compiler=compiler, architecture=architecture)
    assert any(bits == 32 and nodes for _, bits, nodes, _ in compared)


SCANNING = """
    problem stages;
    param n: int;
    param m: int;
    range Jobs = 1..n;
    range Stages = 1..m;
    param p[Stages, Jobs]: int;
    permute Jobs;
    state level[Stages] = 0;
    state seen[Stages] = 0;
    append j {{ var t = 0; for k in {} {{ {} level[k] = t; seen[k] += 1; }} }}
    cost = level[1] + level[m] + seen[m];
    bound ends = level[1] + level[m];
"""


@pytest.mark.parametrize(
    ("stages", "carry", "most"),
    [
        ("Stages", "t = max(t, level[k]) + p[k, j];", 9),
        ("reversed(Stages)", "t = min(t, level[k]) - p[k, j];", 9),
        # The steps of a vector of rounds add up to more than any number that the spec meets.
        ("Stages", "t = max(t - p[k, j], k % 4);", 9000),
        ("reversed(Stages)", "if k % 4 > 0 { t = min(t + p[k, j], 5); }", 9000),
    ],
)
def test_a_scan_agrees_with_the_checked_kernel(
    bbpc, compare_kernels, architectures, write, stages, carry, most
):
    spec = write("spec.bbp", SCANNING.format(stages, carry))
    assert "lanes16_scan(" in bbpc(spec, "--emit-c").stdout
    pick, files = random.Random(most).randint, []
    for m, largest in itertools.product((1, 7, 16, 33, 70), (9, most)):
        p = [[pick(-2, largest) for _ in range(4)] for _ in range(m)]
        files.append(write(f"{m}_{largest}.json", {"n": 4, "m": m, "p": p}))
    for compiler, architecture in itertools.product(("gcc", "clang"), architectures):
        compared = compare_kernels(spec, files, compiler=compiler, architecture=architecture)
        assert any(bits == 16 and nodes for _, bits, nodes, _ in compared)


def test_a_loop_without_rounds_leaves_a_wide_sum_whole(bbpc, compare_kernels, architectures, write):
    text = """
        problem empty;
        param n: int;
        param m: int;
        param start: int;
        range Jobs = 1..n;
        range Keys = 1..m;
        let q[i in Jobs, k in Keys] = i + k;
        permute Jobs;
        state t = 0;
        append j { t += j * depth; }
        cost = t + start;
        bound wide {
            var s = start;
            for i in remaining { for k in Keys { s -= q[i, k] * depth; } if s > 7 { break; } }
            return t + s - sorted(i + t for i in Jobs)[1];
        }
    """
    spec = write("spec.bbp", text)
    assert "lanes32_total(" in bbpc(spec, "--emit-c").stdout
    files = [
        write(f"{m}_{-start}.json", {"n": 5, "m": m, "start": start})
        for m, start in [(0, -3 * 10**10), (0, -30), (2, -30)]
    ]
    compared = compare_kernels(spec, files, compiler="gcc", architecture=architectures[0])
    assert any(bits == 32 and nodes for _, bits, nodes, _ in compared)


# The first bound has no lanes, so the others wait for the rule. Neither is a true one.
DEFERRING = """
    bound first = sorted(i for i in Items by a[i] * y)[1] - 20000;
    dominance same(one, other) = one.placed == other.placed and one.last == other.last;
"""


def spec_that_is_explained_as(bbpc, write, seed, words, *flags):
    for attempt in itertools.count(1000 * seed):
        text = RandomSpec(attempt, for_lanes=True).text.replace("bound b0", DEFERRING + "bound b0")
        spec = write("spec.bbp", text)
        if words in bbpc("explain", spec, *flags).stdout:
            return spec


@pytest.mark.parametrize("seed", seeds(3))
def test_batches_agree_with_the_checked_kernel(bbpc, compare_kernels, architectures, write, seed):
    flags = ("--branch", "append", "--bound", f"first,b{seed % 2}")
    width = "(2 * LANES_OF(64))" if seed % 3 == 0 else "(1 * LANES_OF(32))"
    for attempt in itertools.count(100 * seed):
        spec = spec_that_is_explained_as(bbpc, write, attempt, "a batch of nodes", *flags)
        if f"KERNEL_BATCH_NODES {width}" in bbpc(spec, "--emit-c", *flags).stdout:
            break
    shapes = [(3, 9), (7, 9), (19, 5), (9, 5000), (9, 10**9), (67, 3) if seed % 2 else (35, 3)]
    files = [write(f"{i}.json", random_data(seed + i, *shape)) for i, shape in enumerate(shapes)]
    compiler, architecture = ("gcc", "clang")[seed % 2], architectures[seed % len(architectures)]
    compared = compare_kernels(spec, files, *flags, compiler=compiler, architecture=architecture)
    assert any(kernel and nodes for kernel, _, nodes, _ in compared)


@pytest.mark.parametrize("seed", seeds(2))
@pytest.mark.usefixtures("architectures")
def test_sketches_give_the_search_that_whole_children_do(bbpc, solve, write, seed):
    flags = ("--branch", "append", "--select", ("BEAM", "DFS")[seed % 2], "--dominance", "same")
    flags += ("--bound", ("first", "none", "none")[seed % 3])
    spec = spec_that_is_explained_as(bbpc, write, seed, "first sketched", *flags)
    data = write("data.json", random_data(seed, 8, 9))
    flags += ("--upper", "none", "--node-limit", 2000, "--threads", 1)
    (checked,), (fast,) = (solve(spec, data, *flags, backend=by) for by in ("tcc", "cc"))
    assert fast["lane_bits"]
    for key in ("generated", "branched", "cost", "order", "bound"):
        assert fast[key] == checked[key]


REPLAYED = {
    "flags, sets, the latest items and what remains": """
        permute Items; state t = 0; state odd = false; state seen: set of Items = {};
        state pack[1..3] = 0; state inwards = 1; state before = 1;
        append j {
            t = max(t + a[inwards, j], 3 * a[j, before]) + (depth > 1 ? a[j, order[depth - 1]] : 0);
            require t % 61 != 0;
            odd = odd != (t % 2 == 1);
            if odd { seen = seen | {j}; pack[1 + t % 3] += len(seen); } else { seen = seen - {before}; }
            for i in remaining if a[i, j] > 7 { t += pack[2] > i ? 1 : 0; }
            before = inwards; inwards = j;
        }
        cost = t + pack[1] * 3 + pack[3] + len(seen) + a[order[n], 1];""",
    "reals, choices and copies": """
        permute i in Items times 1 + i % 2; state load[1..3] = 0.0; state late = 0.0;
        append j for m in 1..3 if m != j {
            load[m] += a[j, j] / 7; late += max(0.0, load[m] - depth);
        }
        cost = late;""",
}


@pytest.mark.parametrize("number, name", enumerate(REPLAYED))
def test_replay_in_lanes_agrees_with_the_checked_step(
    compare_kernels, architectures, write, number, name
):
    pick = random.Random(number).randint
    head = "problem t; param n: int; range Items = 1..n; param a[Items, Items]: int;"
    tables = [[[pick(0, 9) for _ in range(n)] for _ in range(n)] for n in (9, 30, 70)]
    compared = compare_kernels(
        write("spec.bbp", head + REPLAYED[name]),
        [write(f"{len(table)}.json", {"a": table}) for table in tables],
        *("--bound", "none", "--dominance", "none"),
        compiler=("gcc", "clang")[number],
        architecture=architectures[number % len(architectures)],
    )
    assert all(steps for *_, steps in compared)


def test_a_loop_in_lanes_reports_the_error_that_it_would_without(bbpc, spec_file, write):
    spec = spec_file("""problem short; param n: int; range Jobs = 1..n; param d[Jobs, Jobs]: int;
        let prices = [i for i in Jobs if i < 7];
        permute Jobs; state t = 0; append j { t += d[j, depth]; } cost = t;
        bound tree = t + mst(d[i, k] + prices[k] for i, k in remaining);""")
    data = write("data.json", {"d": [[1] * 9] * 9})
    assert ", in lanes" in bbpc("explain", spec, "--dump-after", "kernels").stdout
    errors = [bbpc("run", spec, data, "--backend", by, status=1).stderr for by in ("tcc", "cc")]
    assert "9" in errors[0].split("error")[1] and errors[0] == errors[1]


def test_half_of_the_pairs_agree_with_the_checked_kernel(
    bbpc, compare_kernels, architectures, write
):
    pairs = ["i, k in placed if i < k", "i, k in remaining if k <= i - 2 and a[k] > 0"]
    pairs += ["i in Items for k in before[i] if 3 * i > k", "i, k in placed if k >= 70 - i"]
    sums = " + ".join(f"sum(r[i] * d[i, k] for {domain})" for domain in pairs)
    spec = write("spec.bbp", f"{PARAMETERS} append j {{ }} cost = 0.0; bound halves = {sums};")
    assert bbpc("explain", spec, "--dump-after", "kernels").stdout.count("members_from") >= 4
    files = [write(f"{count}.json", random_data(count, count, 9)) for count in (1, 9, 64, 67)]
    for architecture in architectures:
        compared = compare_kernels(spec, files, compiler="gcc", architecture=architecture)
        assert all(kernel and nodes for kernel, _, nodes, _ in compared)


def test_tables_of_formulas_and_rows_of_state_agree_with_the_checked_kernel(
    bbpc, compare_kernels, architectures, write
):
    """The rows are shorter than a vector, so that each one's store runs over into the next."""
    text = f"""{PARAMETERS} let scale = 4;
        state grid[Items, Items] = 1; state paid = 0;
        append j {{
            for i in remaining {{ for k in j..high {{ grid[i, k] += d[i, j] * (a[k] % 4); }} }}
            paid += grid[j, high];
        }}
        cost = paid;
        bound both = depth == 2 ? 0 : paid + sum(grid[i, k] for i, k in Items)
            + mst(scale * d[i, k] + a[i] - 2 * a[k] for i, k in remaining) // scale
            + assignment(grid[i, k] + a[k] for i in remaining for k in Items);"""
    spec = write("spec.bbp", text)
    dump = bbpc("explain", spec, "--dump-after", "kernels").stdout
    assert "load(weight[" in dump and "load(parent.grid[" in dump and "limit)" in dump
    shapes = [(1, 9), (5, 9), (19, 9), (35, 3), (9, 10**9)]
    files = [write(f"{i}.json", random_data(i, *shape)) for i, shape in enumerate(shapes)]
    for architecture in architectures:
        compared = compare_kernels(spec, files, compiler="gcc", architecture=architecture)
        assert any(bits == 32 and nodes for _, bits, nodes, _ in compared)


def test_two_vectors_at_once_agree_with_the_checked_kernel(
    bbpc, examples, compare_kernels, architectures, write
):
    spec, pick = examples / "flowshop.bbp", random.Random(1).randint
    assert "$next_children" in bbpc("explain", spec, "--dump-after", "kernels").stdout
    shapes = [(17, 9), (33, 9), (64, 9), (20, 10**5), (70, 9)]
    instances = [{"p": [[pick(0, most) for _ in range(n)] for _ in range(3)]} for n, most in shapes]
    files = [write(f"{number}.json", data) for number, data in enumerate(instances)]
    for architecture in architectures:
        compared = compare_kernels(spec, files, compiler="gcc", architecture=architecture)
        assert {bits for _, bits, nodes, _ in compared if nodes} == {16, 32, 64}


def test_every_pass_takes_random_specs(bbpc, write):
    """Printing the IR runs the verifier after each."""
    for seed in seeds(60):
        spec = write("spec.bbp", RandomSpec(seed, for_lanes=seed % 2 == 0).text)
        assert "kernel checked" in bbpc("explain", spec, "--dump-after", "kernels").stdout, seed
