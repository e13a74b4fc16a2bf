"""The Python package, from the checkout, on the bbpc under test."""

import concurrent.futures
import datetime
import gc
import itertools
import os
import pickle
import random
import re
import signal
import subprocess
import sys
import threading
import time
import xml.dom.minidom
from pathlib import Path

import numpy
import pandas
import pytest

import bbpc as package

pytestmark = pytest.mark.filterwarnings("error")

LATE = """problem late;
param n: int;
range Jobs = 1..n;
param days[Jobs]: int;
param due[Jobs]: int;
param after[Jobs]: set of Jobs = {};
param fine: int = 1;
assert fine >= 0 and all(days[j] >= 0 for j in Jobs), "days must not be negative";
permute Jobs;
state today = 0;
state late = 0;
append j { require after[j] <= placed; today += days[j]; late += fine * max(0, today - due[j]); }
cost = late;
bound so_far = late;
output done = today;
"""
TOUR = """problem tour;
param n: int;
range Cities = 1..n;
param d[Cities, Cities]: decimal;
param toll[Cities]: int = 0;
permute Cities;
state here = 1;
state way = 0;
append j { require depth > 1 or j == 1; if depth > 1 { way += d[here, j]; } here = j; }
cost = way + d[here, 1];
output paid = toll[order[depth]];
output came = way;
"""
NAMES, DAYS, DUE = ["paint", "weld", "cut", "pack"], [4, 3, 2, 5], [9, 4, 5, 8]
BEST = ["weld", "cut", "paint", "pack"]
JOBS = pandas.DataFrame({"days": DAYS, "due": DUE}, index=NAMES)
ENDLESS = {"days": [1 + j * 7 % 31 for j in range(90)], "due": list(range(0, 900, 10))}
PLAIN = {"backend": "tcc", "threads": 1}
SLOW = {"dominance": "none", "bound": "so_far", "upper": "none", "time_limit": 100, **PLAIN}


@pytest.fixture(scope="module", autouse=True)
def program(bbpc):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BBPC", str(bbpc))
        patch.setattr(package._server, "find_program", lambda: str(bbpc))
        yield


@pytest.fixture(scope="module")
def late(program):
    return package.compile(LATE)


@pytest.fixture(scope="module")
def tour(program):
    return package.compile(TOUR)


def children():
    tasks = Path("/proc/self/task").iterdir()
    return {pid for task in tasks for pid in (task / "children").read_text().split()}


def test_a_frame_gives_what_its_file_gives(late, solve, write):
    result = late.solve(JOBS, time_limit=10, **PLAIN)
    assert (result.status, result.cost, result.bound) == ("optimal", 6, 6)
    assert (result.order, result.labels) == ([2, 3, 1, 4], BEST)
    [printed] = solve(LATE, write("jobs.csv", JOBS.to_csv()), "--threads=1")
    own = ("instance", "seconds", "memory")
    assert {**result.to_dict(), **{key: printed[key] for key in own}} == printed
    assert result.max_active == printed["max_active"]
    frame = result.to_frame()
    assert frame.to_dict("list") == {"item": [2, 3, 1, 4], "label": BEST, "done": [3, 5, 9, 14]}
    assert frame.index.tolist() == [1, 2, 3, 4]
    assert pickle.loads(pickle.dumps(result)).labels == BEST


def test_every_kind_of_data(late, write):
    path = write("jobs.csv", JOBS.to_csv())
    keyed = dict(zip(NAMES, DAYS, strict=True))
    for data in [
        path,
        str(path),
        JOBS.reset_index(names="job"),
        JOBS.astype("Int64"),
        JOBS.astype("float32"),
        {"jobs": JOBS},
        {"days": DAYS, "due": tuple(DUE), "labels": NAMES, "n": numpy.int8(4)},
        {"days": numpy.array(DAYS, ">u2"), "due": numpy.float16(DUE), "Jobs": numpy.array(NAMES)},
        {"days": keyed, "due": JOBS.due.sort_values()},
        {"days": JOBS.days, "due": JOBS.due.sort_values().to_dict()},
        {"days": JOBS.days, "due": write("due.csv", JOBS.due.sort_index().to_csv())},
        {"jobs": JOBS.reset_index(names="job").to_dict("records")},
    ]:
        result = late.solve(data, **PLAIN)
        assert (result.cost, result.order, result.labels) == (6, [2, 3, 1, 4], BEST), data


def test_sets_by_number_and_by_label(late):
    for data in [
        {"days": DAYS, "due": DUE, "after": [set(), {4}, frozenset({numpy.int64(2)}), []]},
        {"jobs": JOBS, "after": {"cut": {"weld"}, "weld": ["pack"], "pack": (), "paint": set()}},
        JOBS.assign(after=[set(), {"pack"}, ["weld"], None]),
    ]:
        assert late.solve(data, **PLAIN).order == [4, 2, 3, 1]


def test_labels_are_the_callers_own(late):
    for index in [
        [40, 7, 19, 3],
        [3, 1, 0, 2],
        ["7", "08", "9", "1"],
        [1.5, 2, 0.5, 7],
        pandas.Index([7, 8, 9, 10], name="wo"),
        pandas.date_range("2031-01-01", periods=4),
    ]:
        jobs = JOBS.set_axis(index)
        result = late.solve(jobs, **PLAIN)
        assert jobs.loc[result.labels].days.tolist() == [3, 2, 4, 5]
    jobs = JOBS.reset_index(drop=True)
    assert late.solve(jobs, **PLAIN).labels is None
    assert late.solve({"days": jobs.days, "due": jobs.due.sort_values()}, **PLAIN).cost == 6
    assert late.solve(JOBS.assign(name=list("wxyz")), **PLAIN).labels == BEST
    odd = ['a "b", c', "# d", "<e>\nf", "Köln"]
    assert late.solve(JOBS.set_axis(odd), **PLAIN).labels == [odd[i] for i in (1, 2, 0, 3)]


def test_define_overrides_a_file_or_a_frame(late, write):
    for data in (JOBS, write("jobs.csv", JOBS.to_csv())):
        due = (JOBS.due + 1).sort_values()
        assert late.solve(data, define={"fine": 3, "due": due}, **PLAIN).cost == 15
        assert late.solve(data, **PLAIN).cost == 6


def test_matrices_in_every_form(tour):
    random.seed(3)
    names = list("edcba")
    d = numpy.array([[0 if i == j else random.randint(4, 99) / 4 for j in names] for i in names])
    d[0, 1] = d[2, 0] = numpy.nan
    tours = ((0, *rest, 0) for rest in itertools.permutations(range(1, 5)))
    best = numpy.nanmin([sum(d[step] for step in itertools.pairwise(t)) for t in tours])
    frame = pandas.DataFrame(d, names, names)
    pairs = {(a, b): frame.at[a, b] for a in names for b in names}
    for data in [
        d,
        d.tolist(),
        numpy.ma.masked_invalid(d),
        frame[sorted(names)],
        {"d": numpy.asfortranarray(d, "float32")},
        {"d": frame[sorted(names)]},
        {"d": pairs},
        {"d": pandas.Series(pairs).fillna(numpy.inf)},
    ]:
        assert tour.solve(data, **PLAIN).cost == best, data


@pytest.mark.parametrize("first", ["d", "toll"])
def test_large_frames_go_as_bytes_and_are_joined_by_label(tour, first):
    n = 120
    ids = random.Random(1).sample(range(1000, 9000), n)
    d = pandas.DataFrame(numpy.random.default_rng(1).integers(1, 99, (n, n)), ids, ids)
    data = {"d": d[sorted(ids)], "toll": pandas.Series(ids, ids).sort_index(ascending=False)}
    data = {first: data[first], **data}
    assert b"d.npy" in package._data.Inputs(data, {}).files["<data>"]
    result = tour.solve(data, upper=range(1, n + 1), node_limit=0, bound=[], **PLAIN)
    assert result.labels == result.outputs["paid"] == data[first].index.tolist()
    assert result.cost == sum(
        d.at[s] for s in itertools.pairwise([*result.labels, result.labels[0]])
    )


def test_clock_times(late):
    jobs = {"days (min)": DAYS, "due": [datetime.time(0, minute) for minute in DUE]}
    assert late.solve(jobs, **PLAIN).cost == late.solve(pandas.DataFrame(jobs), **PLAIN).cost == 6


def test_errors_are_located(late, write, tmp_path):
    with pytest.raises(package.Error, match="unknown name 'lat'") as caught:
        package.load(write("wrong.bbp", LATE.replace("cost = late", "cost = lat")))
    error = caught.value
    assert (error.file, error.line, error.column) == (str(tmp_path / "wrong.bbp"), 13, 8)
    for data, options, words in [
        (
            JOBS.assign(days=[4, 3, 2.5, 5]),
            {},
            "<data>, row 'cut': error: 'days[3]' must be a whole",
        ),
        ({"days": [1, -1], "due": [1, 1]}, {}, "<spec>:8:1: error: days must not be negative"),
        ({"days": [1, "x"], "due": [1, 1]}, {}, "<data>[days]: error: 'days[2]' must be"),
        ({"days": numpy.eye(2), "due": DUE}, {}, "has 2 dimensions, but 'days' has 1"),
        ({"days": object()}, {}, "<data>[days]: error: a value of the type object is not data"),
        ({"days": JOBS.days, "due": JOBS.due.rename({"cut": "saw"})}, {}, "only here: 'saw'"),
        ({"days": DAYS}, {}, "no value for 'due'"),
        ("absent.csv", {}, "absent.csv: error: cannot read the file"),
        (JOBS, {"time_limt": 1}, "time-limt"),
        (JOBS, {"threads": 0}, "--threads"),
        (JOBS, {"select": "best"}, "best"),
        (JOBS, {"watch": True}, "only for the command line"),
        (JOBS, {"define": {"fin": 2}}, "'fin' is not a parameter"),
    ]:
        with pytest.raises(package.Error, match=re.escape(words)):
            late.solve(data, **options)
    with pytest.raises(package.Error, match="cannot read the spec"):
        package.load(tmp_path / "absent.bbp")
    several = package.compile(LATE + "input plain { read n, days, due; }")
    with pytest.raises(package.Error, match="holds 2 instances"):
        several.solve(write("two.txt", "1 2 3\n1 5 1\n"))
    assert several.solve(f"{tmp_path}/two.txt#2").cost == 4
    assert late.solve(JOBS, **PLAIN).cost == 6


def test_warnings_blame_the_caller_and_notes_are_kept(late, tour):
    with pytest.warns(package.InputWarning, match="column 'colour' matches no") as caught:
        late.solve(JOBS.assign(colour=1), **PLAIN)
    assert caught[0].filename == __file__
    result = tour.solve(pandas.DataFrame({"x": [0, 3, 0], "y": [0, 0, 4]}), **PLAIN)
    assert result.cost == 12 and "Euclidean" in result.notes[0]


def test_every_run_flag_is_a_keyword(late, tmp_path):
    first = late.solve(JOBS, upper=[1, 2, 3, 4], node_limit=0, bound="so_far", **PLAIN)
    assert (first.status, first.stopped, first.cost) == ("feasible", "nodes", 13)
    again = late.solve(JOBS, upper=first, node_limit=0, bound="so_far", **PLAIN)
    assert again.order == [1, 2, 3, 4]
    assert late.solve(JOBS, upper=3, time_limit=numpy.inf, **PLAIN).status == "no_better"
    assert late.solve(JOBS, upper=3, **PLAIN).to_frame().empty
    every = late.solve(JOBS, all=True, select="LLB", eliminate=["U/DBAS"], trace=True, **PLAIN)
    assert every.orders == [[2, 3, 1, 4]] and every.steps
    options = {"report": tmp_path / "run.html", "checkpoint": tmp_path / "saved", "seed": -2}
    options |= {"memory_limit": "1G", "gap": 0.01, "lanes": "none", "checkpoint_interval": 9}
    assert late.solve(JOBS, time_limit=datetime.timedelta(minutes=1), **options, **PLAIN).cost == 6
    assert "paint" in options["report"].read_text()


def test_the_callback_sees_each_better_order_and_may_stop(late):
    seen = []
    result = late.solve(JOBS, on_incumbent=seen.append, upper=[4, 1, 2, 3], **PLAIN)
    costs = [found.cost for found in seen]
    assert len(costs) > 1 and costs == sorted(set(costs), reverse=True)
    assert (seen[0].order, seen[-1].labels) == ([4, 1, 2, 3], result.labels)
    assert result.progress[-1] == (result.seconds, 6, 6)

    seen.clear()
    result = late.solve(ENDLESS, on_incumbent=lambda found: seen.append(found) or True, **SLOW)
    assert result.stopped == "signal" and len(seen) == 1 and result.cost <= seen[0].cost
    with pytest.raises(ZeroDivisionError):
        late.solve(ENDLESS, on_incumbent=lambda found: 1 / 0, **SLOW)


def test_a_profit_and_an_order_that_stops_early():
    model = package.compile("""problem pick; param n: int; range Jobs = 1..n;
        param days[Jobs]: int; param due[Jobs]: int; param room: int;
        permute Jobs; state used = 0; state won = 0;
        append j { used += days[j]; won += due[j]; require used <= room; }
        complete if true; profit = won; output so_far = won;""")
    seen = []
    result = model.solve(JOBS, define={"room": 6}, on_incumbent=seen.append, **PLAIN)
    assert (result.sense, result.cost, result.bound) == ("max", 14, 14)
    assert sorted(result.to_frame().label) == ["cut", "paint"] and seen[-1].order == result.order
    assert [found.cost for found in seen] == sorted({found.cost for found in seen})
    assert "profit 14" in result._repr_html_()
    nothing = model.solve(JOBS, define={"room": 1}, **PLAIN)
    assert (nothing.cost, nothing.order, nothing.labels) == (0, [], []) and nothing.to_frame().empty


def test_choices_copies_and_a_cost_of_several_terms():
    model = package.compile("""problem share; param n: int; range Jobs = 1..n;
        param days[Jobs]: int; param batches[Jobs]: int;
        permute j in Jobs times batches[j]; state load[1..2] = 0; state total = 0;
        append j for line in 1..2 { load[line] += days[j]; total += load[line]; }
        cost = max(load[1], load[2]), total;""")
    jobs, seen = pandas.DataFrame({"days": [3, 2], "batches": [2, 3]}, ["long", "short"]), []
    result = model.solve(jobs, on_incumbent=seen.append, **PLAIN)
    assert (result.status, result.cost, result.bound) == ("optimal", [6, 21], [6, 21])
    for found in (result, seen[-1]):
        plan = found.to_frame().join(jobs, on="label")
        assert plan.groupby("line").days.sum().tolist() == [6, 6] and len(plan) == 5
    again = model.solve(jobs, upper=result, node_limit=0, **PLAIN)
    assert (again.cost, again.choices) == (result.cost, result.choices)
    assert "term 2" in result._repr_html_() and "<svg" in again._repr_html_()
    assert model.solve(jobs, upper="6:20", **PLAIN).status == "no_better"
    assert len(model.solve(jobs, all=True, **PLAIN).orders_choices) == 20


def test_ctrl_c_keeps_the_best_order(late):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    press = threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT))
    try:
        result = late.solve(
            ENDLESS, on_incumbent=lambda _: press.ident is None and press.start(), **SLOW
        )
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert (result.status, result.stopped, len(result.order)) == ("feasible", "signal", 90)
    assert late.solve(JOBS, **PLAIN).stopped == "done"


def test_threads_run_beside_a_solve_and_can_stop_it(late):
    started = threading.Event()
    with concurrent.futures.ThreadPoolExecutor(3) as pool:
        long = pool.submit(late.solve, ENDLESS, on_incumbent=lambda _: started.set(), **SLOW)
        assert started.wait(60)
        fines = pool.map(lambda k: late.solve(JOBS, define={"fine": k}, **PLAIN).cost, range(6))
        assert list(fines) == [0, 6, 12, 18, 24, 30] and not long.done()
        late.stop()
        assert long.result().stopped == "signal"


@pytest.mark.plain
def test_a_crash_in_the_specs_own_c_is_an_error(write):
    write("fall.c", "#include <stdlib.h>\nlong fall(long k) { if (k > 1) abort(); return k; }")
    spec = 'problem p; param k: int; range R = 1..2; extern "fall.c" fn fall(k: int): int;'
    model = package.load(write("fall.bbp", spec + "permute R; cost = fall(k);"))
    with pytest.raises(package.Error, match="ended without a result: Aborted"):
        model.solve({"k": 2})
    assert model.solve({"k": 1}).cost == 1


def test_check_and_explain(late):
    findings = late.check(JOBS, effort=0.01)
    assert findings and findings.faults == []
    wrong = package.compile(LATE.replace("so_far = late", "so_far = late + today"))
    findings = wrong.check(JOBS, effort=0.01)
    assert not findings.ok and not findings and findings.faults[0]["name"] == "so_far"
    assert "bound 'so_far' is too high" in str(findings)
    with pytest.raises(package.Error, match="no value for 'due'"):
        late.check({"days": DAYS})
    assert "LLB" in late.explain(select="LLB")
    assert "Jobs: 'paint', 'weld', 'cut', 'pack'" in late.explain(JOBS)


def test_a_notebook_shows_a_table_and_a_plot(late):
    result = late.solve(JOBS.rename({"cut": "<script>&"}), upper=[4, 1, 2, 3], **PLAIN)
    page = xml.dom.minidom.parseString(result._repr_html_())
    cells = [cell.firstChild.data for cell in page.getElementsByTagName("td")]
    assert cells[3:6] == ["3", "<script>&", "5"]
    _, best, bound = (path.getAttribute("d") for path in page.getElementsByTagName("path"))
    assert best.rpartition("V")[2] == bound.rpartition("V")[2] != best.split()[1].split("h")[0]
    assert "no_better" in late.solve(JOBS, upper=3, **PLAIN)._repr_html_()


def test_a_model_is_the_spec_as_it_was_loaded(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("late.bbp", LATE)
    model = package.load("late.bbp")
    write("late.bbp", "rubbish")
    monkeypatch.chdir(write("week/jobs.csv", JOBS.to_csv()).parent)
    assert model.solve("jobs.csv", **PLAIN).cost == 6
    assert pickle.loads(pickle.dumps(model)).solve(JOBS, **PLAIN).cost == 6


def test_a_model_keeps_one_process_and_takes_it_along():
    before = children()
    model = package.compile(LATE)
    own = children() - before
    assert [model.solve(JOBS, seed=seed).cost for seed in range(3)] == [6, 6, 6]
    assert len(own) == 1 and children() - before == own
    os.kill(int(*own), signal.SIGKILL)
    os.waitid(os.P_PID, int(*own), os.WEXITED | os.WNOWAIT)
    assert model.solve(JOBS, **PLAIN).cost == 6
    del model
    gc.collect()
    assert children() <= before
    models = [package.compile(LATE) for _ in range(package._server.MOST_IDLE + 2)]
    assert len(children() - before) == package._server.MOST_IDLE
    assert models[0].solve(JOBS, **PLAIN).cost == 6


def test_forks_work_and_an_orphan_saves_its_checkpoint(root, tmp_path):
    program = f"""if True:
        import bbpc, multiprocessing, os, sys
        model = bbpc.compile({LATE!r})
        def cost(k): return model.solve({{"days": [k], "due": [0]}}).cost
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(cost, range(4)), cost(9), "numpy" in sys.modules, flush=True)
        model.solve({ENDLESS}, on_incumbent=lambda _: os._exit(0), checkpoint="saved", **{SLOW})
    """
    environment = {**os.environ, "PYTHONPATH": str(root / "python")}
    command = [sys.executable, "-c", program]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("[0, 1, 2, 3] 9 False\n", "")
    deadline = time.monotonic() + 60
    while not (tmp_path / "saved").exists():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_the_version_is_the_programs(bbpc):
    assert package.__version__ in bbpc("--version").stdout.split()
