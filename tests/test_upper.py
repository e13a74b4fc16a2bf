"""Every form of the starting incumbent, and the checks of a result against the spec."""

import json

import pytest
import walk

OPTIMUM = walk.optimum()
NO_SEARCH = ["--node-limit", 0]
BACKWARDS = [7, 6, 5, 4, 3, 2, 1]


@pytest.fixture
def refusal(bbpc, spec_file):
    def run(spec, *arguments, status=1):
        done = bbpc("run", spec_file(spec), "--backend", "tcc", *arguments, status=status)
        assert done.stdout == ""
        return done.stderr

    return run


@pytest.mark.parametrize(
    "upper", ["none", "greedy", "LOCAL", "backwards", str(BACKWARDS), "1e6", f"{OPTIMUM}.5"]
)
def test_every_start_ends_at_the_optimum(solve, upper):
    [result] = solve(walk.SPEC, "--upper", upper)
    assert (result["status"], result["stopped"]) == ("optimal", "done")
    assert result["cost"] == result["bound"] == walk.cost(result["order"]) == OPTIMUM


def test_of_several_starts_the_best_is_kept(solve):
    best = walk.optimal_orders()[0]
    [result] = solve(walk.SPEC, "--upper", f"backwards, {best}, 1000, [1 2 3 4 5 6 7]", *NO_SEARCH)
    assert (result["order"], result["cost"]) == (best, OPTIMUM)


def test_the_flag_replaces_the_specs_own_start(solve):
    spec = walk.SPEC.replace("select = DFS;", "upper = backwards;")
    assert solve(spec, *NO_SEARCH)[0]["order"] == BACKWARDS
    [result] = solve(spec, "--upper", "none", *NO_SEARCH)
    assert (result["status"], result["cost"], result["order"]) == ("unknown", None, None)


def test_a_number_that_nothing_beats(solve):
    [result] = solve(walk.SPEC, "--upper", f"{OPTIMUM - 1}, local")
    assert (result["status"], result["stopped"]) == ("no_better", "done")
    assert (result["cost"], result["order"], result["bound"]) == (None, None, OPTIMUM - 1)


def test_an_order_of_exactly_that_number_is_kept(solve):
    [result] = solve(walk.SPEC, "--upper", OPTIMUM, "--eliminate", "U/DBAS")
    assert (result["status"], result["cost"]) == ("optimal", OPTIMUM)


def test_an_order_without_brackets_draws_a_warning(bbpc, spec_file):
    done = bbpc("run", spec_file(walk.SPEC), "--backend", "tcc", "--upper", "3,1,2")
    assert "an order goes in brackets" in done.stderr


@pytest.mark.parametrize(
    ("order", "cause"),
    [
        ("[1, 2, 3, 4, 5, 6]", "7 is missing"),
        ("[1, 2, 3, 4, 5, 6, 6]", "6 appears twice"),
        ("[0, 1, 2, 3, 4, 5, 6]", "0 is not among them"),
        ("[1, 2, 3, 4, 5, 6, 7, 7]", "7 appears twice"),
    ],
)
def test_no_permutation_is_refused(refusal, order, cause):
    message = refusal(walk.SPEC, "--upper", order)
    assert f"not a permutation of Items, which are 1..7, each once: {cause}" in message


def test_an_infeasible_order_is_refused_but_a_pruned_one_is_not(refusal, solve):
    message = refusal(
        walk.SPEC.replace("append j {", "append j { require j != 6 or depth > 2;"),
        *["--upper", "backwards"],
    )
    assert ":7:5: error: the upper 'backwards' is infeasible: 6, at position 2" in message
    pruned = walk.SPEC.replace("append j {", "append j { prune if j == 6 and depth <= 2;")
    assert solve(pruned, "--upper", "backwards", *NO_SEARCH)[0]["order"] == BACKWARDS


@pytest.mark.parametrize("upper", ["locale", "[1, 2", "[1.5]", "nan", "@", ","])
def test_a_malformed_start_is_a_wrong_command_line(refusal, upper):
    message = refusal(walk.SPEC, "--upper", upper, status=2)
    assert "--upper cannot be" in message and "the spec also has backwards" in message


def test_earlier_results_start_their_own_instances(solve, write):
    files = [write("a, b.json", {"n": 5}), write("c.json", {"n": 6})]
    earlier = solve(walk.SPEC, *files)
    results = write("earlier, too.json", "".join(json.dumps(line) + "\n" for line in earlier))
    again = solve(walk.SPEC, *reversed(files), "--upper", f"@{results}", *NO_SEARCH)
    assert [line["order"] for line in reversed(again)] == [line["order"] for line in earlier]


def test_the_cost_in_an_earlier_result_is_not_believed(solve, write):
    earlier = write("earlier.json", json.dumps({"cost": 1, "order": BACKWARDS}, indent=1))
    [result] = solve(walk.SPEC, "--upper", f"@{earlier}", *NO_SEARCH)
    assert result["cost"] == walk.cost(BACKWARDS)


def test_an_earlier_result_without_an_order_draws_a_warning(bbpc, spec_file, write):
    earlier = write("earlier.json", {"order": None})
    done = bbpc("run", spec_file(walk.SPEC), "--backend", "tcc", "--upper", f"@{earlier}")
    assert "warning: it has no order" in done.stderr and "optimal" in done.stdout


@pytest.mark.parametrize(
    ("content", "place"), [("", "1:1"), ('{"order": null}\n{"n": 3}', "2:1"), ("\n cost 3", "2:2")]
)
def test_a_file_that_is_no_result_is_refused(refusal, write, content, place):
    path = write("earlier.json", content)
    assert refusal(walk.SPEC, "--upper", f"@{path}").startswith(f"{path}:{place}: error: ")


def test_a_missing_file_is_refused(refusal, tmp_path):
    assert "No such file" in refusal(walk.SPEC, "--upper", f"@{tmp_path}/absent.json")


@pytest.mark.parametrize("upper", ["none", "local", str(walk.optimal_orders()[0])])
def test_a_refuted_bound_is_named(refusal, upper):
    message = refusal(walk.SPEC + "bound bold = depth == 3 ? 5000 : 0;", "--upper", upper)
    assert ":15:7: error: bound 'bold' is too high: at the prefix [" in message
    assert "it is 5000, but the order [" in message


def test_a_bound_that_is_wrong_at_the_root_gives_no_optimum(refusal):
    assert "at the root it is 5000" in refusal(walk.SPEC + "bound bold = 5000;")


TWO_ENDS = """problem ends;
range Items = 1..4;
permute Items;
state total = 0;
append j { total += j * appended; }
prepend j { total += j * (5 - prepended) - SLIP; }
cost = total;
"""


def test_suffixes_are_audited_under_prepend(refusal):
    spec = TWO_ENDS.replace("SLIP", "0") + "bound bold = prepended == 2 ? 99 : 0;"
    message = refusal(spec, "--branch", "prepend", "--upper", "[4, 3, 2, 1]")
    assert "at the suffix [2, 1] it is 99, but the order [4, 3, 2, 1] costs 20" in message


def test_an_order_whose_ends_disagree_is_not_reported(refusal):
    message = refusal(TWO_ENDS.replace("SLIP", "1"), "--branch", "prepend", "--upper", "none")
    assert "found at a cost of 16, but replayed through `append` it costs 20" in message


ROUNDING = """problem rounding;
range Items = 1..5;
permute Items;
state total: real = 0;
append j { total += 0.1 * j + 0.01; }
cost = total;
bound rest = total + sum(0.1 * j + 0.01 for j in reversed(remaining));
"""


def test_rounding_neither_refutes_a_bound_nor_loses_a_tie(solve):
    [result] = solve(ROUNDING, "--all")
    assert result["status"] == "optimal" and result["cost"] == pytest.approx(1.55)
    assert len(result["orders"]) == 120
