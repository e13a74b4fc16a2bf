"""bbpc check on instances that it cuts and invents."""

import pytest

# name: the example, the kind of fault, and what to replace with what
MISTAKES = {
    "an edge taken one way": ("tsp", "bound", "min(d[i, j], d[j, i])", "d[i, j]"),
    "a tour of one city": ("tsp", "bound", "in rest, default = 0)", "in rest, default = 1)"),
    "a tour that forgets where it is": ("atsp", "dominance", " and a.here == b.here", ""),
    "a shift without the weights": (
        "tardiness", "prune", "(weight[i] >= weight[j] ? duration[j] : 0)", "duration[j]"),
    "a tie broken in opposite ways": (
        "tardiness", "prune", "= sooner(i, j)\n",
        "= (due[i] < due[j] or due[i] == due[j] and i > j)\n"),
    "a tie not broken": ("tardiness", "prune", "due[i] == due[j] and i < j", "due[i] == due[j]"),
    "a prune that only another search uses": (
        "tardiness", "prune", "swaps(i, j, time)", "swaps(i, j, horizon)"),
    "a prepend that charges early": (
        "tardiness", "prepend", "horizon - due[j])", "horizon - due[j] - (duration[j] == 0 ? 1 : 0))"),
    "a scene for some of the cast": ("talent", "prune", "cast[t] == on_l", "cast[t] <= on_l"),
    "a single idle machine": (
        "flowshop", "bound", "l in k + 1..m, default = 0", "l in k + 1..m, default = 1"),
    "a delay to one job too few": (
        "flowshop_flowtime", "dominance", "(n - a.depth) *", "(n - a.depth - 1) *"),
    "an operation that takes no time": ("jobshop", "prune", "o != urgent and (", "("),
    "a job that may be later": ("jobshop", "dominance", "needs[o]])\n", "needs[o]] + 1)\n"),
    "a mirror image broken twice": (
        "row_layout", "prune", "j == 2 and 1 in", "j == 2 and 1 in remaining or j == 3 and 2 in"),
    "one stack for free": (
        "open_stacks", "prune", "opens[i] & unopened == {}", "len(opens[i] & unopened) <= 2"),
    "flows taken one way": ("qap", "bound", "[flow[i, k] for k", "[flow[k, i] for k"),
    "an arrival just in time": ("tsptw", "bound", "arrival <= closes[j]", "arrival < closes[j]"),
    "a dominance that forgets the clock": ("tsptw_real", "dominance", "a.time <= b.time and ", ""),
}  # fmt: skip


@pytest.mark.plain
@pytest.mark.parametrize("mistake", MISTAKES)
def test_finds_a_mistake_planted_in_an_example(bbpc, root, write, mistake):
    example, kind, old, new = MISTAKES[mistake]
    folder = root / "tests/released/examples"
    text = (folder / f"{example}.bbp").read_text()
    assert old in text
    spec = write("spec.bbp", text.replace(old, new, 1))
    (data,) = (folder / "data").glob(f"{example}.*")
    fault = bbpc.json("check", spec, data, "--effort", 0.2, status=1)[0]["faults"][0]
    assert fault["kind"] == kind
    if fault["data"]:
        again = write("again.json", fault["data"])
        (found,) = bbpc.json("check", spec, again, "--as-given", "--effort", 0.2, status=1)
        assert found["faults"][0]["kind"] == kind


WALK = """problem walk;
param n: int;
range Stops = 0..n;
range Others = 1..n;
param d[Stops, Stops]: int;
param toll[1..n]: int = 1;
param i: int = 0;
# ASSERT
permute Others;
state here = 0;
state length = i;
append j { length += d[here, j] + toll[j]; here = j; }
cost = length;
"""
DATA = {"d": [[0, 3, 4, 5], [3, 0, 5, 4], [4, 5, 0, 3], [5, 4, 3, 0]], "toll": [1, 2, 3]}
SIGNS = (
    "assert all(d[s, t] >= 0 for s, t in Stops) and all(toll[s] >= 0 for s in Others);\n# ASSERT"
)


@pytest.fixture
def check(bbpc, write):
    def run(spec, *flags, status, data=DATA):
        files = write("spec.bbp", spec), write("data.json", data)
        return bbpc.json("check", *files, "--effort", 0.05, *flags, status=status)[0]

    return run


@pytest.mark.parametrize(
    ("rest", "needs"),
    [
        ("min(d[j, here] for j in remaining)", "== d[j, index_i]"),
        ("max(d[here, j] for j in remaining)", "<= d[index_i, k] + d[k, j]"),
        ("d[here, here]", "d[index_i, index_i] == 0"),
        ("len(remaining)", "toll[index_i] > 0"),
        ("(max(toll[j] for j in remaining) > 5000 ? 10 * toll[min(remaining)] : 0)", "<= 3"),
    ],
    ids=["symmetry", "triangles", "diagonal", "zeros", "extremes"],
)
def test_the_assert_suggested_rules_the_counterexample_out(check, rest, needs):
    spec = WALK.replace("# ASSERT", SIGNS) + f"bound b = length + {rest};"
    check(spec, "--as-given", status=0)
    # Only the first few asserts are shown, and which those are depends on the counterexample.
    faults = (check(spec, "--seed", seed, status=1)["faults"][0] for seed in range(5))
    fault = next(fault for fault in faults if any(needs in line for line in fault["asserts"]))
    assert fault["invented"]
    (suggested,) = [line for line in fault["asserts"] if needs in line]
    mended = spec.replace("# ASSERT", suggested)
    check(mended, "--as-given", status=0)
    assert "assert" in check(mended, data=fault["data"], status=1)["errors"][0]


def test_negative_numbers_only_warn_until_the_spec_speaks_of_signs(check):
    spec = WALK + "bound so_far = length;"
    (warning,) = check(spec, status=0)["warnings"]
    assert warning["name"] == "so_far" and ">= 0" in warning["asserts"][0]
    partly = spec.replace("# ASSERT", "assert all(toll[s] >= 0 for s in Others);")
    assert "d[" in check(partly, status=1)["faults"][0]["asserts"][0]
    assert check(spec.replace("# ASSERT", SIGNS), status=0)["warnings"] == []


def test_a_default_is_not_the_only_value(check):
    spec = WALK.replace("# ASSERT", SIGNS) + "bound b = length + len(remaining);"
    (fault,) = check(spec, data={"d": DATA["d"]}, status=1)["faults"]
    assert 0 in fault["data"]["toll"]


def test_sets_are_cut_and_invented(check):
    spec = """problem p; param n: int; range Jobs = 1..n; param after[Jobs]: set of Jobs;
        permute Jobs; state total = 0;
        append j {
            require after[j] <= placed;
            total += j * depth;
            prune if any(i > j and after[i] == {} for i in remaining);
        }
        cost = total;"""
    data = {"after": [[], [1], [2], [3]]}
    check(spec, "--as-given", data=data, status=0)
    assert check(spec, data=data, status=1)["faults"][0]["kind"] == "prune"


def test_the_summary_counts_only_what_was_tested(bbpc, check, write):
    fussy = "assert sum(d[s, t] * (s + 5 * t) for s, t in Stops) == 432 and toll[n] == n;"
    spec = WALK.replace("# ASSERT", fussy) + "bound so_far = length;"
    (tried,) = check(spec, status=0)["instances"]
    assert tried["refused"] > 10 * tried["invented"] and tried["parts"] == 0
    hopeless = WALK.replace("here = j;", "here = j; require false;") + "bound b = length;"
    shown = bbpc("check", write("none.bbp", hopeless), write("d.json", DATA), "--effort", 0.01)
    assert "no feasible order was found to test the rules on" in shown.stdout


@pytest.mark.plain
def test_a_variant_that_never_ends_is_passed_over(check):
    loop = "setup { var t = 0; while t < 5 { t += toll[1]; } }\n" + SIGNS
    spec = WALK.replace("# ASSERT", loop) + "bound so_far = length;"
    (tried,) = check(spec, "--effort", 0.005, status=0)["instances"]
    assert tried["stopped"] == "done" and tried["refused"] > 0


def test_c_code_meets_only_the_values_given(check, write):
    write("strict.c", "#include <stdint.h>\nint64_t third(int64_t toll) { return 3 / toll; }\n")
    spec = WALK + 'extern "strict.c" fn third(x: int): int; bound b = length + 0 * third(toll[1]);'
    found = check(spec, status=0)
    assert found["instances"][0]["invented"] > 0 and found["warnings"] == []
