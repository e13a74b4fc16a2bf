"""The benchmark's own logic: its verdicts, its checks, its yardsticks and its plot. No timing."""

import json
from dataclasses import asdict
from itertools import permutations
from random import Random
from xml.etree import ElementTree

import pytest
from bench import plot
from bench.machine import has_feature
from bench.results import Run, Section, Value, at_least, at_most, mean_ratio, time_ratio
from bench.session import BenchError, Session, Settings
from bench.suites import peers
from optima import costs


def outcome(seconds=1.0, **fields):
    return Run(seconds, seconds, seconds, 1, **fields)


@pytest.fixture
def session(bbpc, tmp_path):
    return Session(bbpc.path, tmp_path, Settings())


def test_a_time_out_makes_a_ratio_a_limit():
    quick, stopped = outcome(2), outcome(8, stopped="time")
    assert time_ratio(stopped, quick) == Value(4, ">")
    assert time_ratio(quick, stopped) == Value(0.25, "<")
    assert time_ratio(stopped, stopped).doubt == "?"
    assert str(mean_ratio([Value(2), Value(8, ">")])) == ">4"
    assert mean_ratio([Value(2, "<"), Value(8, ">")]).doubt == "?"


@pytest.mark.parametrize(
    ("target", "value", "verdict"),
    [
        (at_least(10), Value(10), "met"),
        (at_least(10), Value(9), "MISSED"),
        (at_least(10), Value(11, ">"), "met"),
        (at_least(10), Value(9, ">"), "undecided"),
        (at_least(10), Value(11, "<"), "undecided"),
        (at_least(10), Value(9, "<"), "MISSED"),
        (at_most(10), Value(9, ">"), "undecided"),
        (at_most(10), Value(15, ">"), "MISSED"),
        (at_most(10), Value(1, "?"), "undecided"),
    ],
)
def test_verdicts(target, value, verdict):
    assert target.verdict(value) == verdict


@pytest.mark.parametrize(
    ("other", "optimum", "agree"),
    [
        ({"cost": 7, "bound": 7}, 7, True),
        ({"cost": 9, "bound": 3}, None, True),
        ({"cost": 8, "bound": 8}, None, False),
        ({"cost": 6, "bound": 3}, None, False),
        ({"status": "infeasible"}, None, False),
        ({"cost": 7, "bound": 7}, 6, False),
        ({"cost": 7, "bound": 7}, 8, False),
    ],
)
def test_answers_that_disagree_are_faults(other, optimum, agree):
    section = Section("test")
    section.check_costs([outcome(cost=7, bound=7), outcome(**other)], optimum)
    assert (not section.faults) == agree


def test_memory_is_the_commands_own_and_failures_are_reported(session):
    assert session.measure("true").megabytes < 8
    assert session.measure("python3", "-c", "b'x' * (64 << 20)").megabytes > 64
    with pytest.raises(BenchError, match="ended with 1"):
        session.measure("false")


def random_matrix(random, height, width):
    return [[max(0, random.randint(-3, 9)) for _ in range(width)] for _ in range(height)]


def random_instance(problem, random):
    n = random.randint(2, 6)
    if problem == "flowshop":
        return {"n": n, "m": 4, "p": random_matrix(random, 4, n)}
    return {"n": n, "distance": random_matrix(random, n, n), "flow": random_matrix(random, n, n)}


@pytest.mark.plain
@pytest.mark.parametrize(
    ("problem", "flags"), [("flowshop", []), ("flowshop", ["-DLANES"]), ("qap", [])]
)
def test_yardsticks_find_the_enumerated_optimum(session, write, problem, flags):
    if flags and not has_feature("avx2"):
        pytest.skip("needs AVX2")
    yardstick = session.compile_c(f"yardsticks/{problem}.c", "-O1", "-march=native", *flags)
    for seed in range(20):
        data = random_instance(problem, Random(seed))
        orders = permutations(range(1, data["n"] + 1))
        optimum = min(costs.COSTS[problem](data, order) for order in orders)
        numbers = json.dumps(list(data.values())).translate(str.maketrans("[],", "   "))
        assert session.measure(yardstick, write("data.txt", numbers), 30000).bound == optimum


def test_the_plot_shows_each_speed_and_keeps_names_as_text():
    section = Section("test")
    section.speed("<ours> & theirs", [Value(0.01, "<"), Value(4), Value(25)], at_least(2))
    picture = ElementTree.fromstring("".join(plot.draw([asdict(section)["figures"]], "a machine")))
    texts = [element for element in picture.iter() if element.tag.endswith("text")]
    marks = [(float(text.get("x")), text.text) for text in texts if text.text in "●◀◇"]
    assert [mark for _, mark in sorted(marks)] == ["◀", "◇", "●", "●"]
    assert {"<ours> & theirs", "<1×"} <= {text.text for text in texts}


def test_a_peer_gives_a_ratio_only_where_it_needs_a_second():
    section, stopped = Section("test"), outcome(10, stopped="time")
    pairs = [(outcome(0.001), outcome(0.5)), (outcome(1), outcome(4)), (stopped, stopped)]
    peers.report(section, "jobs", "rival", [*pairs, (stopped, outcome(0.1))])
    assert [figure.value.number for figure in section.figures] == [2, 3, 4, 1]
