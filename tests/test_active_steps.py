"""The engine of the paper's rules against a literal transcription of the steps, and the paper's
counterexamples and theorems against the engine."""

import functools
import itertools
import json
import random
from dataclasses import replace

import pytest
from literal_search import RULE_SETS, RULES, SELECTIONS, SPEC, LiteralSearch, Sextuple, Tree

ALL_RULES = tuple(RULES)


def make_forest(folder, seed, sizes, lawful):
    generator = random.Random(seed)
    trees = [Tree(generator, n, lawful) for n in sizes]
    paths = [folder / f"tree{i}.json" for i in range(len(trees))]
    for tree, path in zip(trees, paths, strict=True):
        path.write_text(json.dumps(tree.data()))
    return trees, paths


@pytest.fixture(scope="module")
def forest(tmp_path_factory):
    return make_forest(tmp_path_factory.mktemp("trees"), 1, [0, 1, 2, 3, 3, *[4] * 12, 5], False)


@pytest.fixture(scope="module")
def expect_literal(solve, forest):
    """Checks one sextuple on the trees. An observed run takes other paths, so both kinds count."""
    trees, paths = forest

    def check(sextuple, trace, share=slice(None)):
        flags = [*sextuple.flags(), *(["--trace"] if trace else [])]
        results = solve(SPEC, *paths[share], *flags)
        for tree, result in zip(trees[share], results, strict=True):
            literal = LiteralSearch(tree, sextuple)
            expected = literal.result() | ({"steps": literal.steps} if trace else {})
            assert {key: result[key] for key in expected} == expected, (
                sextuple,
                result["instance"],
            )
            if not isinstance(sextuple.upper, int):
                assert result["cost"] == tree.best[()]

    return check


@pytest.mark.parametrize("rules", RULE_SETS, ids="+".join)
@pytest.mark.parametrize("select", SELECTIONS)
@pytest.mark.plain
def test_each_choice_of_the_paper_follows_the_steps(expect_literal, select, rules):
    variants = itertools.product(["none", "start"], [False, True])
    for i, (upper, early) in enumerate(variants):
        turn = i + SELECTIONS.index(select) + len(rules)
        dominance = "same_set" if turn % 4 == 0 else "any_set"
        sextuple = Sextuple(select, rules, dominance, upper, early)
        expect_literal(sextuple, trace=turn % 4 == 1, share=slice(turn % 2, None, 2))


@pytest.mark.parametrize("select", SELECTIONS)
def test_ties_no_dominance_and_numeric_uppers_follow_the_steps(expect_literal, select):
    expect_literal(Sextuple(select, (*ALL_RULES, "TIES"), upper="start"), trace=True)
    expect_literal(Sextuple(select, ("U/DBAS", "TIES", "DB/AS"), early=True), trace=False)
    expect_literal(Sextuple(select, ALL_RULES, dominance="none"), trace=False)
    expect_literal(Sextuple(select, ("U/DBAS", "AS/DB"), upper=3), trace=True)


@pytest.mark.parametrize("rules", [(), ("DB/AS",), ("U/DBAS", "BFS/DB"), (*ALL_RULES, "TIES")])
def test_cyclic_takes_the_best_guide_of_each_depth_in_turn(expect_literal, rules):
    expect_literal(Sextuple("CYCLIC", rules), trace=False)


def test_optimised_code_follows_the_steps(build_solver, forest):
    trees, paths = forest
    sextuple = Sextuple("LLB_LIFO", ALL_RULES)
    results = build_solver(SPEC, *sextuple.flags()).json(*paths)
    for tree, result in zip(trees, results, strict=True):
        expected = LiteralSearch(tree, sextuple).result()
        assert {key: result[key] for key in expected} == expected


def branching_nodes(result):
    return " ".join("".join(map(str, step["node"])) or "e" for step in result["steps"])


@pytest.mark.parametrize(
    ("example", "search", "nodes", "generated", "max_active"),
    [
        ("llb1", "bb1", "e 1 12 4 3 31 32 34 123", 23, 13),
        ("llb1", "bb2", "e 1 12 2 24 23 123", 18, 9),
        ("llb2", "bb1", "e 1 14 13 12 123", 15, 9),
        ("llb2", "bb2", "e 1 12 123", 11, 7),
        ("fifo1", "bb1", "e 1 3 4 12 13 14 31 32 34 41 42 43 123", 33, 18),
        ("fifo1", "bb2", "e 1 2 12 13 14 21 23 24 123", 24, 12),
        ("lifo1", "bb1", "e 4 43 432 2 24 243 23 234 21 214 1 14 143", 29, 8),
        ("lifo1", "bb2", "e 4 43 432 3 34 342 32 324 31 314", 23, 7),
    ],
)
def test_the_counterexamples(solve, examples, example, search, nodes, generated, max_active):
    [result] = solve(examples / "paper" / f"{example}.bbp", "--search", search, "--trace")
    assert branching_nodes(result) == nodes
    assert (result["generated"], result["max_active"]) == (generated, max_active)
    assert (result["status"], result["branched"]) == ("optimal", len(nodes.split()))


def test_the_trace_is_the_table_in_the_paper(bbpc, examples):
    spec = examples / "paper" / "llb1.bbp"
    lines = bbpc("run", spec, "--search", "bb2", "--trace", "--backend", "tcc").stdout.splitlines()
    rows = [[cell.strip() for cell in line.split("|")] for line in lines if "|" in line]
    assert rows[1:] == [
        ["e", "e", "1 2 3 4", "-"],
        ["1", "1 2 4 3", "12 13 14", "-"],
        ["12", "12 2 4 3 13 14", "123 124", "-"],
        ["2", "2 4 3 123 13 14 124", "21 23 24", "3 4"],
        ["24", "24 23 123 13 14 21 124", "241 243", "-"],
        ["23", "23 123 13 14 21 241 243 124", "231 234", "-"],
        ["123", "123 13 14 21 231 234 241 243 124", "1234", "13 14 124 21 241 243 231 234"],
        ["1234", "1234"],
    ]
    assert any(line.startswith("Rule 2") for line in lines)


class Run:
    """A traced run, in the paper's terms."""

    def __init__(self, tree, sextuple, result):
        self.bound = tree.high if sextuple.bound == "strong" else tree.low
        self.max_active = result["max_active"]
        self.active, self.before, self.upper = {}, {}, {}  # AS, BFS and U at each branching node
        upper = tree.high[tree.start] if sextuple.upper == "start" else float("inf")
        for step in result["steps"]:
            node = tuple(step["node"])
            self.before[node] = set(self.active)
            self.active[node] = set(map(tuple, step["active"]))
            self.upper[node] = upper
            complete = [tuple(child) for child in step["children"] if len(child) == tree.n]
            upper = min([upper, *map(tree.high.get, complete)])

    def does_no_more_than(self, other):
        return self.active.keys() <= other.active.keys() and self.max_active <= other.max_active


@pytest.fixture(scope="module")
def runs(solve, tmp_path_factory):
    trees, paths = make_forest(tmp_path_factory.mktemp("lawful"), 2, [4] * 10, True)

    @functools.cache
    def run(sextuple):
        results = solve(SPEC, *paths, *sextuple.flags(), "--trace")
        return [Run(tree, sextuple, result) for tree, result in zip(trees, results, strict=True)]

    return run


def pairs(runs, first, second):
    return zip(runs(first), runs(second), strict=True)


THEOREM_RULES = [(), ("DB/AS",), ("AS/DB", "BFS/DB", "DB/AS")]


@pytest.mark.parametrize("rules", THEOREM_RULES, ids="+".join)
@pytest.mark.parametrize("select", SELECTIONS)
@pytest.mark.plain
def test_theorem_1_adding_u_dbas_never_costs(runs, select, rules):
    without = Sextuple(select, rules, upper="start")
    for first, second in pairs(runs, replace(without, rules=("U/DBAS", *rules)), without):
        assert first.does_no_more_than(second)


def expect_corollary(first, second, same_branching):
    assert first.does_no_more_than(second)
    for node, upper in first.upper.items():
        assert upper <= second.upper[node]
        assert first.before[node] <= second.before[node]
        assert first.active[node] <= second.active[node]
        spared = second.before[node] - first.before[node]
        assert not (same_branching and spared)
        spared |= second.active[node] - first.active[node]
        assert all(first.bound[other] > upper for other in spared)


@pytest.mark.parametrize("rules", THEOREM_RULES, ids="+".join)
@pytest.mark.parametrize("select", ["FIFO", "LIFO"])
@pytest.mark.plain
def test_theorem_2_and_corollary_1_a_better_bound_and_upper_never_cost(runs, select, rules):
    better = Sextuple(select, ("U/DBAS", *rules), upper="start")
    for first, second in pairs(runs, better, replace(better, bound="weak", upper="none")):
        assert first.does_no_more_than(second)
        if not rules:  # a stronger L also enlarges the pairs of complete nodes in D
            expect_corollary(first, second, same_branching=False)
    for first, second in pairs(runs, better, replace(better, upper="none")):
        expect_corollary(first, second, same_branching=False)


@pytest.mark.parametrize("rules", THEOREM_RULES, ids="+".join)
@pytest.mark.parametrize("select", ["LLB_FIFO", "LLB_LIFO"])
@pytest.mark.plain
def test_theorem_3_and_corollary_2_a_better_upper_never_costs(runs, select, rules):
    better = Sextuple(select, ("U/DBAS", *rules), upper="start")
    for first, second in pairs(runs, better, replace(better, upper="none")):
        expect_corollary(first, second, same_branching=True)
