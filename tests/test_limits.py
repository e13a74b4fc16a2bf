"""Limits, gaps, signals and failing allocations: every stop gives an honest result."""

import json
import os
import pty
import re
import signal
import subprocess
import sys
import time

import pytest
import walk

FOREVER = "fn forever(): int { var i = 0; while i >= 0 { i = (i + 1) % 7; } return i; }\n"


def with_forever(old, new):
    return walk.SPEC.replace("let backwards", FOREVER + "let backwards").replace(old, new)


@pytest.mark.parametrize("rule", walk.RULES)
def test_the_node_limit_is_exact(solve, rule):
    [result] = solve(
        walk.SPEC, *walk.ENDLESS, "--select", rule, "--node-limit", 777, "--upper=greedy"
    )
    assert (result["stopped"], result["branched"]) == ("nodes", 777)
    walk.assert_honest(result)


@pytest.mark.parametrize("rule", ["DFS", "BEAM"])
@pytest.mark.parametrize("threads", [2, 7])
def test_the_node_limit_is_exact_on_threads(solve, rule, threads):
    flags = ["--select", rule, "--threads", threads, "--node-limit", 40001, "--upper=greedy"]
    [result] = solve(walk.SPEC, *walk.ENDLESS, *flags)
    assert (result["stopped"], result["branched"], result["threads"]) == ("nodes", 40001, threads)
    walk.assert_honest(result)


@pytest.mark.parametrize("rule", ["DFS", "BEAM", "LLB"])
def test_the_bound_is_true_wherever_the_search_stops(solve, rule):
    flags = ["--select", rule, "--threads", 1, "--upper", "none"]
    [whole] = solve(walk.SPEC, *flags)
    needed = whole["branched"]
    for limit in (1, needed // 2, needed - 1):
        [result] = solve(walk.SPEC, *flags, "--node-limit", limit)
        assert result["stopped"] == "nodes" and result["bound"] <= walk.optimum()
    assert solve(walk.SPEC, *flags, "--node-limit", needed)[0]["stopped"] == "done"


def test_one_thread_and_one_seed_give_one_answer(solve, build_solver):
    flags = [*walk.ENDLESS, "--threads", 1, "--seed", 5, "--node-limit", 30000]
    solver = build_solver(walk.SPEC)
    results = [*solve(walk.SPEC, *flags), *solver.json(*flags)]
    results += solver.json(*flags, "--lanes", "none") + solver.json(*flags, "--lanes", 64)
    keys = ("order", "bound", "generated", "branched", "max_active")
    assert len({json.dumps([result[key] for key in keys]) for result in results}) == 1


@pytest.mark.parametrize("rule", ["DFS", "BEAM", "LLB"])
def test_the_time_limit_stops_a_search(solve, rule):
    flags = ["--select", rule, "--time-limit", 0.3, "--upper", "backwards"]
    [result] = solve(walk.SPEC, *walk.ENDLESS, *flags)
    assert result["stopped"] == "time"
    walk.assert_honest(result)


@pytest.mark.parametrize(
    ("spec", "upper", "status"),
    [
        (with_forever("permute", "let stuck = forever();\npermute"), "local", "feasible"),
        (
            with_forever("so_far = total", "so_far = depth == 2 ? forever() : total"),
            "backwards",
            "feasible",
        ),
        (with_forever("so_far = total", "so_far = forever()"), "backwards", "feasible"),
    ],
    ids=["set-up", "bound", "root"],
)
def test_the_time_limit_breaks_off_the_specs_own_loops(solve, spec, upper, status):
    [result] = solve(spec, "--time-limit", 0.3, "--upper", upper, timeout=30)
    assert (result["status"], result["stopped"]) == (status, "time")


def test_an_endless_output_costs_the_table_but_not_the_order(bbpc, spec_file):
    spec = spec_file(with_forever("spent = total", "spent = forever()"))
    flags = ["--json", "--time-limit", 0.3, "--upper", "backwards"]
    done = bbpc("run", spec, "--backend", "tcc", *flags, timeout=30)
    assert json.loads(done.stdout)["order"] and "it has no outputs" in done.stderr


def test_the_time_limit_stops_a_heuristic(solve):
    [result] = solve(walk.SPEC, "-D", "n=600", "--time-limit", 0.3, timeout=30)
    assert result["stopped"] == "time"


@pytest.mark.parametrize("rule", ["FIFO", "LLB"])
def test_the_memory_limit_keeps_the_order(solve, rule):
    flags = ["--select", rule, "--memory-limit", "8M", "--upper", "backwards"]
    [result] = solve(walk.SPEC, *walk.ENDLESS, *flags)
    assert result["stopped"] == "memory" and result["memory"] <= 8 << 20
    assert result["outputs"]["spent"][-1] == result["cost"]
    walk.assert_honest(result)


@pytest.mark.plain
def test_the_process_stays_within_the_memory_limit(build_solver):
    flags = [*walk.ENDLESS, "--all", "-D", "modulus=1", "--memory-limit", "60M", "--csv-summary"]
    # A process starts with the peak of its parent, so that must be a small one.
    parent = "import os, sys; print(os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)[2][2])"
    command = [sys.executable, "-S", "-c", parent, build_solver(walk.SPEC), *map(str, flags)]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert ",optimal,memory," in output
    assert 20 << 10 < int(output.split()[-1]) < 66 << 10


def test_an_instance_too_large_to_load_is_a_stop_for_memory(solve):
    [result] = solve(walk.SPEC, "-D", "n=3000", "--memory-limit", "8M")
    assert (result["status"], result["stopped"], result["bound"]) == ("unknown", "memory", None)


@pytest.mark.parametrize("flags", [["--threads", 3], ["--all"], ["--trace"]], ids=str)
def test_any_allocation_may_fail(build_solver, flags):
    solver, optimum, statuses = build_solver(walk.SPEC), walk.optimum(5), set()
    for failing in range(1, 500):
        done = solver("-D", "n=5", "--json", "--fail-allocation", failing, *flags)
        result = json.loads(done.stdout)
        statuses.add(result["status"])
        assert result["stopped"] in ("memory", "done")
        assert result["bound"] is None or result["bound"] <= optimum
        assert result["order"] is None or result["cost"] == walk.cost(result["order"])
        assert result["status"] != "optimal" or result["cost"] == optimum
        if result["stopped"] == "done" and "outputs" in result:
            break
    assert statuses == {"unknown", "feasible", "optimal"} and "outputs" in result


@pytest.mark.parametrize("rule", ["DFS", "BEAM", "LLB", "FIFO"])
def test_a_gap_is_kept_and_its_bound_is_true(solve, write, rule):
    shifts = [0, 1000, -1000, -walk.optimum(), -walk.optimum() - 10]
    files = [write(f"{shift}.json", {"shift": shift}) for shift in shifts]
    results = solve(walk.SPEC, *files, "--select", rule, "--gap", 0.2, "--upper", "backwards")
    for shift, result in zip(shifts, results, strict=True):
        cost, bound = result["cost"], result["bound"]
        assert bound <= walk.optimum() + shift <= cost <= bound + 0.2 * abs(cost)
        expected = ("optimal", "done") if cost == bound else ("feasible", "gap")
        assert (result["status"], result["stopped"]) == expected
    assert {result["stopped"] for result in results} == {"gap", "done"}


def test_a_gap_on_real_costs(solve):
    spec = walk.SPEC.replace("total = shift", "total = 0.1 + shift")
    [result] = solve(spec, "--gap", 0.3, "--upper", "backwards", "-D", "shift=1000")
    assert result["stopped"] == "gap" and 0 < result["gap"] <= 0.3
    assert result["bound"] <= walk.optimum() + 1000.1


def test_a_gap_is_not_measured_from_a_bare_number(solve):
    [result] = solve(walk.SPEC, "--gap", 0.9, "--upper", walk.optimum() + 1)
    assert result["cost"] == walk.optimum()


@pytest.mark.parametrize("rule", walk.RULES)
def test_all_lists_each_optimal_order_once(solve, rule):
    spec = walk.SPEC.replace("append j {", "append j { prune if depth == 1 and j > 1;")
    spec += (
        "dominance less(a, b) = a.placed == b.placed and a.last == b.last and a.total <= b.total;"
    )
    [result] = solve(spec, "-D", "n=6", "-D", "modulus=3", "--all", "--select", rule)
    assert len(result["orders"]) > 1
    assert result["orders"] == walk.optimal_orders(6, modulus=3)
    assert (result["status"], result["stopped"]) == ("optimal", "done")


def test_the_default_threads_follow_the_affinity(build_solver):
    one = {min(os.sched_getaffinity(0))}
    [result] = build_solver(walk.SPEC).json(preexec_fn=lambda: os.sched_setaffinity(0, one))
    assert result["threads"] == 1


def start(*command, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    return subprocess.Popen([*map(str, command), "--time-limit", "60"], text=True, **streams)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_prints_the_result_so_far_and_ends_the_batch(build_solver, write, number):
    files = [write("endless.json", {"n": 40}), write("never.json", {"n": 3})]
    with start(build_solver(walk.SPEC), *files, "--json", "--threads", 1) as process:
        logged = process.stderr.readline()
        process.send_signal(number)
        output, rest = process.communicate()
    result = json.loads(output)
    assert "the remaining instances are not solved" in rest
    assert re.match(r"[\d.]+ s  best \d+  bound \d+  gap [\d.]+%  \S+ nodes/s  [\d.]+ .B", logged)
    assert (process.returncode, result["stopped"]) == (0, "signal")
    walk.assert_honest(result)


@pytest.mark.plain
def test_a_second_interrupt_ends_at_once(build_solver):
    # The first leaves it blocked on a pipe that nobody reads.
    flags = [*walk.ENDLESS, "-D", "modulus=1", "--all", "--json", "--node-limit", 20000]
    with start(build_solver(walk.SPEC), *flags) as process:
        os.read(process.stdout.fileno(), 1)
        interrupts = 0
        while process.poll() is None and interrupts < 20:  # a busy machine may merge two
            process.send_signal(signal.SIGINT)
            interrupts += 1
            time.sleep(0.3)
        process.kill()
    assert process.returncode == -signal.SIGINT and interrupts > 1


def test_a_terminal_gets_a_live_line_that_is_erased(build_solver, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    screen, terminal = pty.openpty()
    with start(build_solver(walk.SPEC), *walk.ENDLESS, "--threads", 1, stderr=terminal) as process:
        shown = os.read(screen, 1000)
        process.terminate()
        assert "stopped by a signal" in process.communicate()[0]
    os.write(terminal, b"$")
    while not shown.endswith(b"$"):
        shown += os.read(screen, 1000)
    os.close(screen)
    os.close(terminal)
    assert b"nodes/s" in shown and b"\n" not in shown and shown.endswith(b"\r\x1b[K$")


def test_quiet_shows_no_progress(build_solver):
    done = build_solver(walk.SPEC)(*walk.ENDLESS, "-q", "--time-limit", 1.2, "--threads", 1)
    assert done.stderr == "" and "stopped at the time limit" in done.stdout
