"""bbpc check: it finds planted faults, on small and large instances, and passes sound specs."""

import itertools
import json
import random
import re

import pytest

TARDINESS = """problem tardiness;
param n: int;
range Jobs = 1..n;
param duration[Jobs]: int;
param weight[Jobs]: int;
param due[Jobs]: int;
permute Jobs;
state time = 0;
state penalty = 0;
fn late(j: int, end: int): int = weight[j] * max(0, end - due[j]);
append j {
    time += duration[j];
    penalty += late(j, time);
    # PRUNE
}
cost = penalty;
bound each = penalty + sum(late(j, time + duration[j]) for j in remaining);
dominance cheaper(a, b) = a.placed == b.placed and a.penalty <= b.penalty;
"""

FLOWSHOP = """problem flowshop;
param n: int;
range Jobs = 1..n;
range Machines = 1..3;
param p[Machines, Jobs]: int;
permute Jobs;
state front[Machines] = 0;
state back[Machines] = 0;
append j {
    var t = 0;
    for k in Machines { t = max(t, front[k]) + p[k, j]; front[k] = t; }
    # PRUNE
}
prepend j {
    var u = 0;
    for k in reversed(Machines) { u = max(u, back[k]) + p[k, j]; back[k] = u; }
    # BACK
}
cost = max(front[k] + back[k] for k in Machines);
bound machine = max(front[k] + sum(p[k, j] for j in remaining) + back[k] for k in Machines);
dominance sooner(a, b) = a.placed == b.placed
    and all(a.front[k] <= b.front[k] and a.back[k] <= b.back[k] for k in Machines);
"""

# With real distances, whose sums depend on the order of their terms.
WINDOWS = """problem windows;
param n: int;
range Places = 0..n;
range Stops = 1..n;
param d[Places, Places]: real;
param opens[Places]: real;
param closes[Places]: real;
permute Stops;
state here = 0;
state time = 0.0;
state travelled = 0.0;
append j {
    time = max(time + d[here, j], opens[j]);
    require time <= closes[j];
    travelled += d[here, j];
    here = j;
}
cost = travelled + d[here, 0];
bound arriving = travelled + min(d[i, 0] for i in remaining)
    + sum(min(d[i, j] for i in Places if i == here or i in remaining and i != j)
          for j in remaining);
dominance ahead(a, b) = a.placed == b.placed and a.here == b.here
    and a.time <= b.time and a.travelled <= b.travelled;
"""

# The jobs of a pair are alike, so every order has an equally good twin.
TWINS = """problem twins;
param n: int;
range Jobs = 1..n;
param duration[Jobs]: int;
assert n < 2 or duration[1] == duration[2];
permute Jobs;
state time = 0;
state total = 0;
append j {
    time += duration[j];
    total += time;
    prune if j == 2 and depth > 1 and order[depth - 1] == 1;
}
cost = total;
bound so_far = total + sum(time + duration[j] for j in remaining);
fn rank(first: int): int = first == 2 ? 0 : 1;
dominance cheaper(a, b) = a.placed == b.placed and (a.total < b.total
    or a.total == b.total and rank(a.order[1]) <= rank(b.order[1]));
"""


def data_for(spec, n, seed=2):
    draw = random.Random(seed).randint
    if spec is FLOWSHOP:
        return {"n": n, "p": [[draw(1, 30) for _ in range(n)] for _ in range(3)]}
    if spec is TWINS:
        return {"n": n, "duration": ([1, 1] + [draw(2, 30) for _ in range(n)])[:n]}
    if spec is TARDINESS:
        columns = {"duration": (1, 20), "weight": (1, 5), "due": (0, 7 * n)}
        return {"n": n} | {key: [draw(*ends) for _ in range(n)] for key, ends in columns.items()}
    d = [[draw(10, 300) / 10 for _ in range(n + 1)] for _ in range(n + 1)]
    arrivals = list(itertools.accumulate(d[i][i + 1] for i in range(n)))
    opens = [0] + [max(0, at - draw(0, 50)) for at in arrivals]
    return {"n": n, "d": d, "opens": opens, "closes": [0] + [at + draw(1, 60) for at in arrivals]}


def changed(spec, old, new):
    assert old in spec
    return spec.replace(old, new, 1)


EACH, MACHINE, ARRIVING = "bound each = ", "bound machine = ", "bound arriving = "
CHEAPER = "a.penalty <= b.penalty"
CYCLE = "a.penalty == b.penalty and (a.order[1] - b.order[1]) % 3 == 1"
SWAP = "late({0}, time - duration[{1}]) + late({1}, time)"
BEFORE = "order[depth - 1]"
INTERCHANGE = f"prune if depth > 1 and {SWAP.format('j', BEFORE)} < {SWAP.format(BEFORE, 'j')};"

# name: kind, the rule blamed, the spec, and what to replace with what
FAULTS = {
    "bound off by one": ("bound", "each", TARDINESS, EACH, EACH + "1 + "),
    "bound counts a job twice": (
        "bound", "each", TARDINESS, "+ duration[j])", "+ 2 * duration[j])"),
    "bound one too high at one depth": (
        "bound", "machine", FLOWSHOP, MACHINE, MACHINE + "(depth == n // 2 ? 1 : 0) + "),
    "bound too high at the root only": (
        "bound", "machine", FLOWSHOP, MACHINE, MACHINE + "(depth == 0 ? 40 : 0) + "),
    "bound one too high near the root": (
        "bound", "machine", FLOWSHOP, MACHINE, MACHINE + "(depth == 3 ? 1 : 0) + "),
    "bound too high with a suffix only": (
        "bound", "machine", FLOWSHOP, MACHINE, MACHINE + "(prepended == 2 ? 1 : 0) + "),
    "bound too high for one item": (
        "bound", "each", TARDINESS, EACH, EACH + "(remaining == {3} ? 1 : 0) + "),
    "real bound a hair too high": ("bound", "arriving", WINDOWS, ARRIVING, ARRIVING + "0.001 + "),
    "bound returns from here": ("bound", "arriving", WINDOWS, "min(d[i, 0]", "min(d[here, 0]"),
    "dominance the wrong way": ("dominance", "cheaper", TARDINESS, "a.penalty <=", "a.penalty >="),
    "dominance off by one": ("dominance", "cheaper", TARDINESS, CHEAPER, CHEAPER + " + 1"),
    "dominance false at one depth": (
        "dominance", "cheaper", TARDINESS, CHEAPER, f"({CHEAPER} or a.depth == n // 2)"),
    "dominance false near the root": (
        "dominance", "cheaper", TARDINESS, CHEAPER, f"({CHEAPER} or a.depth == 2)"),
    "dominance is cyclic": ("dominance", "cheaper", TARDINESS, CHEAPER, CYCLE),
    "dominance lacks the place": ("dominance", "ahead", WINDOWS, "and a.here == b.here", ""),
    "dominance lacks the time": ("dominance", "ahead", WINDOWS, "and a.time <= b.time", ""),
    "dominance lacks the set": (
        "dominance", "cheaper", TARDINESS, "a.placed == b.placed and a.penalty <= b.penalty",
        "a.bound <= b.bound"),
    "dominance turns the suffix round": (
        "dominance", "sooner", FLOWSHOP, "a.back[k] <= b.back[k]", "a.back[k] >= b.back[k]"),
    "dominance lacks a machine": (
        "dominance", "sooner", FLOWSHOP, "b.back[k] for k in Machines", "b.back[k] for k in 1..2"),
    "prune forces due dates": (
        "prune", "append", TARDINESS, "# PRUNE", f"prune if depth > 1 and due[j] < due[{BEFORE}];"),
    "prune forces weights": (
        "prune", "append", TARDINESS, "# PRUNE",
        "prune if any(weight[i] > weight[j] for i in remaining);"),
    "prune interchanges the wrong way": (
        "prune", "append", TARDINESS, "# PRUNE", INTERCHANGE.replace(" < ", " > ")),
    "prune and dominance break a tie apart": (
        "prune", "append", TWINS, "j == 2 and depth > 1 and order[depth - 1] == 1",
        "j == 3 and order[1] == 2"),
    "prepend runs forwards": ("prepend", "prepend", FLOWSHOP, "reversed(Machines)", "Machines"),
    "prepend off by one at one depth": (
        "prepend", "prepend", FLOWSHOP, "# BACK", "if prepended == n - 1 { back[1] += 1; }"),
    "prepend wrong after a prefix only": (
        "prepend", "prepend", FLOWSHOP, "# BACK", "if appended == 2 { back[3] += 1; }"),
    "prepend requires more": (
        "prepend", "prepend", FLOWSHOP, "# BACK", "require j != 1 or 2 not in remaining;"),
}  # fmt: skip
RARELY_SEEN = ("dominance false near the root", "dominance lacks the set")


@pytest.fixture
def check(bbpc, spec_file, write):
    def run(spec, data, *flags, status, effort=0.08):
        instances = data if isinstance(data, list) else [data]
        paths = [write(f"data{i}.json", instance) for i, instance in enumerate(instances)]
        flags = (*paths, "--effort", effort, *flags)
        (found,) = bbpc.json("check", spec_file(spec), *flags, status=status)
        assert found["ok"] == (status == 0)
        return found

    return run


@pytest.mark.parametrize("n", [6, pytest.param(14, marks=pytest.mark.plain)])
@pytest.mark.parametrize("fault", FAULTS)
def test_finds_a_planted_fault_in_the_given_instance(check, fault, n):
    kind, name, spec, old, new = FAULTS[fault]
    # Not every small instance shows every fault.
    data = [data_for(spec, n, seed) for seed in ((1, 2, 3) if n == 6 else (1,))]
    effort = 0.4 if kind == "prune" or fault in RARELY_SEEN else 0.08
    found = check(changed(spec, old, new), data, "--as-given", status=1, effort=effort)
    assert (found["faults"][0]["kind"], found["faults"][0]["name"]) == (kind, name)
    assert kind == "prepend" or len(found["faults"]) == 1


SOUND = {
    "tardiness": (TARDINESS, TARDINESS),
    "interchange": (TARDINESS, changed(TARDINESS, "# PRUNE", INTERCHANGE)),
    "flowshop": (FLOWSHOP, FLOWSHOP),
    "flowshop, silent on the suffix": (
        FLOWSHOP,
        changed(FLOWSHOP, " and a.back[k] <= b.back[k]", ""),
    ),
    "windows": (WINDOWS, WINDOWS),
    "twins": (TWINS, TWINS),
}


@pytest.mark.parametrize("n", [0, 1, 2, 6, 14])
@pytest.mark.parametrize("name", SOUND)
def test_passes_a_sound_spec(check, name, n):
    family, spec = SOUND[name]
    (tried,) = check(spec, data_for(family, n), status=0)["instances"]
    assert tried["stopped"] == "done"
    assert tried["enumerated"] or n == 14
    assert n < 6 or (tried["nodes"] > 0 and tried["pairs"] > 0)


@pytest.mark.plain
def test_passes_every_example(bbpc, examples):
    for data in sorted((examples / "data").iterdir()):
        spec = examples / f"{data.stem}.bbp"
        if spec.exists():
            has_rules = re.search(r"^(bound|dominance)", spec.read_text(), re.MULTILINE)
            verdict = "evidence, not proof" if has_rules else "No fault found"
            assert verdict in bbpc("check", spec, data, "--effort", 0.05).stdout


def tardiness_of(data, order):
    ends = itertools.accumulate(data["duration"][j - 1] for j in order)
    return sum(
        data["weight"][j - 1] * max(0, end - data["due"][j - 1])
        for j, end in zip(order, ends, strict=True)
    )


def best_completion(data, node):
    rests = itertools.permutations(node["remaining"])
    return min(tardiness_of(data, node["prefix"] + list(rest)) for rest in rests)


@pytest.mark.parametrize("n", [6, 14])
def test_a_counterexample_holds_up(check, n):
    data = data_for(TARDINESS, n)
    spec = changed(changed(TARDINESS, EACH, EACH + "1 + "), CHEAPER, CHEAPER + " + 1")
    bound, dominance = check(spec, data, status=1)["faults"]
    (node,) = bound["nodes"]
    assert node["state"]["penalty"] == tardiness_of(data, node["prefix"])
    assert node["order"][: len(node["prefix"])] == node["prefix"]
    assert tardiness_of(data, node["order"]) == node["cost"] < bound["claimed"]
    a, b = dominance["nodes"]
    assert best_completion(data, a) == a["cost"] > b["cost"] == tardiness_of(data, b["order"])


def is_sound_without_the_set(data):
    """Whether `a.bound <= b.bound` is a dominance, by the definitions."""
    jobs = range(1, data["n"] + 1)
    nodes = {(): (0, 0)}
    for depth in range(data["n"]):
        for prefix in itertools.permutations(jobs, depth):
            so_far = tardiness_of(data, prefix)
            remaining = [j for j in jobs if j not in prefix]
            each = so_far + sum(tardiness_of(data, (*prefix, j)) - so_far for j in remaining)
            best = best_completion(data, {"prefix": list(prefix), "remaining": remaining})
            nodes[prefix] = (max(each, nodes[prefix[:-1]][0]), best)
    del nodes[()]
    return not any(
        set(a) >= set(b) and nodes[a][0] <= nodes[b][0] and nodes[a][1] > nodes[b][1]
        for a, b in itertools.product(nodes, repeat=2)
    )


def test_on_a_small_instance_the_verdict_is_exact(check):
    spec = changed(TARDINESS, *FAULTS["dominance lacks the set"][3:])
    verdicts = set()
    for seed in range(12):
        data = data_for(TARDINESS, 5, seed)
        verdicts.add(sound := is_sound_without_the_set(data))
        check(spec, data, "--as-given", status=0 if sound else 1)
    assert verdicts == {True, False}


def test_a_part_of_a_large_instance_shows_what_the_whole_cannot(check):
    spec = changed(TARDINESS, "# PRUNE", f"prune if depth > 1 and due[j] + 9 < due[{BEFORE}];")
    data = data_for(TARDINESS, 60)
    data["due"] = [due // 4 for due in data["due"]]
    assert check(spec, data, "--as-given", status=0)["instances"][0]["optimum"] == "undecided"
    (fault,) = check(spec, data, status=1)["faults"]
    assert fault["kind"] == "prune" and fault["data"]["n"] <= 20
    assert set(fault["data"]["due"]) <= set(data["due"])
    assert check(spec, fault["data"], status=1)["faults"][0]["data"] is None


def test_prunes_that_are_sound_at_one_end_fail_at_both(check):
    spec = changed(FLOWSHOP, "# PRUNE", "prune if j == 2 and 1 in remaining;")
    spec = changed(spec, "# BACK", "prune if j == 2 and 1 in remaining;")
    data = {"n": 4, "p": [[5, 5, 1, 9], [5, 5, 6, 7], [5, 5, 9, 1]]}
    for branch in ("append", "prepend"):
        check(spec, data, "--branch", branch, "--as-given", status=0)
    spec = changed(spec, "prune if j == 2 and 1 in remaining;", "prune if j == 1 and 2 in placed;")
    spec = changed(spec, "prune if j == 2 and 1 in remaining;", "prune if j == 2 and 1 in placed;")
    assert check(spec, data, "--as-given", status=1)["faults"][0]["kind"] == "prune"


def test_only_flags_narrow_the_rules(check):
    spec = TARDINESS + "bound wrong = 1000000; search quick { bound = each; }"
    data = data_for(TARDINESS, 5)
    assert check(spec, data, status=1)["faults"][0]["name"] == "wrong"
    check(spec, data, "--bound", "each", status=0)
    check(spec, data, "--search", "quick", status=0)


def test_a_seed_fixes_the_findings(check):
    data = data_for(FLOWSHOP, 14)
    first, again, other = (check(FLOWSHOP, data, "--seed", s, status=0) for s in (7, 7, 8))
    assert first == again
    assert first["instances"] != other["instances"]


def test_the_time_limit_stops_even_a_loop_of_the_spec(check, bbpc, spec_file):
    endless = "bound endless { while depth == 2 { } return 0; }"
    found = check(TARDINESS + endless, data_for(TARDINESS, 5), "--time-limit", 0.2, status=0)
    assert found["instances"][0]["stopped"] == "time"
    shown = bbpc("check", spec_file(TINY + endless), "--time-limit", 0.2).stdout
    assert "No fault found, but the check stopped early." in shown


TINY = """problem tiny;
range Items = 1..3;
permute Items;
state total = 0;
append j { total += depth * j; }
cost = total;
"""


def test_a_fault_in_words(bbpc, write, tmp_path):
    write("tiny.bbp", TINY + "bound eager = total + 5 * len(remaining) * min(depth, 1);\n")
    assert bbpc("check", "tiny.bbp", status=1, cwd=tmp_path).stdout == (
        "tiny.bbp:7:7: error: bound 'eager' is too high: "
        "it gives 12 at a node that can be completed for 11\n"
        "  node          prefix [2], remaining [1, 3]\n"
        "    state       total = 2\n"
        "    bound       12\n"
        "    completion  [2, 3, 1] costs 11\n\n"
        "1 fault found. A search that uses it may call a wrong answer optimal.\n"
    )


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        (
            TINY + "bound b = assignment(0 for i, j in remaining if i != j);",
            "bound 'b' finds no assignment at a node that can be completed for 14",
        ),
        (
            TINY + "dominance d = [1, 2] over [2, 1];",
            "dominance 'd' is false: the dominating node costs 14 at best, "
            "but the dominated one can be completed for 13",
        ),
        (
            changed(TINY, "}", "require order[1] != 1 or depth < 3; }")
            + "dominance d = [1, 2] over [2, 1];",
            "dominance 'd' is false: the dominating node has no feasible completion, "
            "but the dominated one can be completed for 13",
        ),
        (
            "problem t; range R = 1..4; permute R; cost = 0; dominance d = "
            "[1, 2, 3] over [2, 3, 1], [2, 3, 1] over [3, 1, 2], [3, 1, 2] over [1, 2, 3];",
            "dominance 'd' is cyclic: each of these 3 nodes dominates the next, one way only, "
            "and the last dominates the first",
        ),
        (
            changed(TINY, "}", "prune if order[1] == 3; }"),
            "'prune' loses every optimum: the optimum is 10, but no order of that cost survives",
        ),
        (
            "problem t; range R = 1..3; permute R; append j { prune if j == 3 and order[1] == 1; }"
            "cost = order[3] == 3 ? 0 : 1; dominance d = [1, 2] over [2, 1];",
            "'prune' and dominance 'd' together lose every optimum: "
            "the optimum is 0, but no order of that cost survives",
        ),
        (
            "problem t; range R = 1..3; permute R; append j { prune if j == 3 and order[1] == 1; }"
            "cost = order[3] == 3 ? 0 : 1; dominance d = [1, 2] over [2];",
            "'prune' and dominance 'd' together lose every optimum, depth first: "
            "the optimum is 0, but no order of that cost survives",
        ),
        (
            changed(TINY, "depth * j", "appended * j")
            + "prepend j { total += (4 - prepended) * j; require prepended != 2; }",
            "'prepend' disagrees with 'append': an order costs 13 when it is appended, "
            "but is infeasible when its last 2 items are prepended",
        ),
    ],
)
def test_each_message(check, spec, message):
    assert check(spec, {}, status=1)["faults"][0]["message"] == message


def test_no_fault_in_words(bbpc, spec_file):
    shown = bbpc("check", spec_file(TINY + "bound so_far = total; bound zero = 0;")).stdout
    assert "tested at 10 nodes, which cover the whole tree" in shown
    table = [line.split() for line in shown.splitlines()]
    assert ["tightness", "at", "depth", "1", "17%", "0%"] in table
    assert any(row[:2] == ["eliminates", "alone"] for row in table)
    assert any(row[:3] == ["time", "per", "node"] for row in table)
    assert "there is no bound, dominance, prune or prepend" in bbpc("check", spec_file(TINY)).stdout
    assert bbpc("check", spec_file(TINY), "--quiet").stdout == ""


def test_a_failure_of_the_spec_names_the_node(bbpc, spec_file):
    done = bbpc("check", spec_file(TINY + "bound b = 0 // (total - 5);"), "--json", status=1)
    assert ":7:13: error: " in done.stderr
    assert "at the node built by: append 1, 2" in done.stderr
    assert json.loads(done.stdout)["ok"] is False


def test_a_failure_of_the_spec_names_the_instance(bbpc, spec_file, write):
    spec = spec_file(TINY + "param k: int; bound b = 0 // k;")
    done = bbpc("check", spec, write("zero.json", {"k": 0}), status=1)
    assert "zero.json: note: while checking this instance" in done.stderr


def test_a_spec_that_needs_data_says_so(bbpc, spec_file):
    errors = bbpc("check", spec_file(TARDINESS), status=1).stderr
    assert "'n'" in errors
    assert "rules are tested on instances, so give one: bbpc check SPEC DATA" in errors


def test_several_instances_and_a_report(bbpc, spec_file, write, tmp_path):
    spec = spec_file(changed(TARDINESS, EACH, EACH + "(n == 4 ? 1 : 0) + "))
    files = [write(f"<{n}>.json", data_for(TARDINESS, n)) for n in (3, 4)]
    page = tmp_path / "check.html"
    (found,) = bbpc.json("check", spec, *files, "--report", page, status=1)
    assert [tried["items"] for tried in found["instances"]] == [3, 4]
    assert found["faults"][0]["instance"].endswith("<4>.json")
    html = page.read_text()
    assert "is too high" in html and "<svg" in html
    assert "&lt;4&gt;.json" in html and "<4>" not in html
