"""Stopping, killing and resuming DFS and BEAM, and the checkpoints that are refused."""

import json
import random
import resource
import shutil
import subprocess
import time
import zlib

import pytest
from searches import (
    GUIDED_ROUTE,
    QUICKLY,
    ROUTE,
    SHOP,
    assert_optimal,
    assert_true_so_far,
    route,
    shop,
)

each_engine = pytest.mark.parametrize("select", ["DFS", "BEAM"])
UPPER = 307  # the optimum of the instance that `stopped` solves


def resume_to_the_end(run, limit):
    """run(turn, flags...) makes one attempt. Returns the results of all."""
    results = []
    while not results or results[-1]["stopped"] == "nodes":
        assert len(results) < 100, "the search makes no progress"
        results += run(len(results), "--node-limit", limit)
    assert len(results) > 3
    return results


def test_dfs_in_pieces_is_the_same_search(build_solver, write, tmp_path):
    solver, path = build_solver(SHOP, env=QUICKLY), write("data.json", shop(2, 12, m=8))
    [whole] = solver.json(path, "--threads", 1)

    def run(turn, *flags):
        lanes = ("auto", "none", "64")[turn % 3]
        flags = [*flags, "--checkpoint", tmp_path / "saved", "--lanes", lanes]
        return solver.json(path, "--threads", 1, *flags)

    last = resume_to_the_end(run, whole["branched"] // 9)[-1]
    for key in ("status", "order", "generated", "branched", "max_active"):
        assert last[key] == whole[key]


@each_engine
@pytest.mark.parametrize("spec", [ROUTE, GUIDED_ROUTE], ids=["plain", "guided"])
def test_dominance_stays_sound_across_stops(solve, write, tmp_path, select, spec):
    data = route(6, 10, 50)
    flags = [write("data.json", data), "--select", select]
    [whole] = solve(spec, *flags, "--threads", 1)

    def run(turn, *more):
        return solve(
            spec, *flags, *more, "--checkpoint", tmp_path / "saved", "--threads", turn % 3 + 1
        )

    results = resume_to_the_end(run, whole["branched"] // 7)
    for result in results:
        assert_true_so_far(result, data, whole["cost"])
    assert [result["bound"] for result in results] == sorted(result["bound"] for result in results)
    assert_optimal(results[-1], data, whole["cost"])


def test_all_keeps_its_orders(solve, write, tmp_path):
    flags = [write("data.json", shop(1, 7, longest=4)), "--all"]
    [whole] = solve(SHOP, *flags)

    def run(_, *more):
        return solve(SHOP, *flags, *more, "--checkpoint", tmp_path / "saved")

    assert len(whole["orders"]) > 10
    assert resume_to_the_end(run, whole["branched"] // 5)[-1]["orders"] == whole["orders"]


def kill_until_done(solver, flags, saved):
    """Kills each attempt a moment after it has saved. Returns the result and the kills."""
    dice = random.Random(1)
    for kills in range(1000):
        before = saved.read_bytes() if saved.exists() else None
        command = [solver, *flags, "--json", "--checkpoint", saved, "--checkpoint-interval", 0.002]
        command += ["--threads", dice.choice([1, 2, 7])]
        with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE) as process:
            if kills < 8:
                while process.poll() is None and (saved.exists() and saved.read_bytes()) in (
                    before,
                    False,
                ):
                    time.sleep(0.001)
                time.sleep(dice.random() * 0.004)
                process.kill()
            output = process.communicate(timeout=200)[0]
        if process.returncode == 0:
            return json.loads(output), kills
        assert process.returncode == -9
    raise AssertionError("it never ends")


def test_killed_dfs_loses_no_part_of_the_tree(build_solver, write, tmp_path):
    solver, path = build_solver(SHOP, env=QUICKLY), write("data.json", shop(3, 16, m=12))
    flags = [path, "--upper", solver.json(path)[0]["cost"], "--lanes", "none"]
    result, kills = kill_until_done(solver, flags, tmp_path / "saved")
    [whole] = solver.json(*flags)
    assert kills > 0
    assert (result["generated"], result["branched"]) == (whole["generated"], whole["branched"])


@each_engine
def test_a_killed_run_ends_at_the_optimum(build_solver, write, tmp_path, select):
    solver, data = build_solver(ROUTE, "--select", select, env=QUICKLY), route(0, 14, 3)
    path = write("data.json", data)
    result, kills = kill_until_done(solver, [path], tmp_path / "saved")
    assert kills > 0
    assert_optimal(result, data, solver.json(path)[0]["cost"])


@pytest.fixture
def stopped(bbpc, write, tmp_path):
    """stopped(flags...) makes a checkpoint, and returns it with a function that runs on it."""

    def run(*flags, spec=SHOP, data=None, **options):
        files = [write("spec.bbp", spec), write("data.json", data or shop(2, 10, m=8))]
        flags = ["--backend", "tcc", "--json", "--checkpoint", tmp_path / "saved", *flags]
        return bbpc("run", *files, *flags, **options)

    def stop(*flags):
        assert json.loads(run(*flags, "--node-limit", 5).stdout)["stopped"] == "nodes"
        return tmp_path / "saved", run

    return stop


def assert_refused(saved, run, cause, *flags, **options):
    before = saved.read_bytes()
    done = run(*flags, status=1, **options)
    assert done.stderr.startswith(f"{saved}: error: ") and cause in done.stderr, done.stderr
    assert (done.stdout, saved.read_bytes()) == ("", before)


def test_another_search_is_refused(stopped):
    saved, run = stopped()
    assert_refused(saved, run, "another spec", spec=SHOP.replace("cost = ", "cost = 1 + "))
    assert_refused(saved, run, "another instance", data=shop(3, 10, m=8))
    assert_refused(saved, run, "another sextuple", "--branch", "append")
    assert_refused(saved, run, "another sextuple", "--select", "BEAM")
    assert_refused(saved, run, "another sextuple", "--bound", "none")
    assert_refused(saved, run, "without --all", "--all")


@pytest.mark.parametrize(
    ("first", "unsound", "cause", "sound"),
    [
        (["--gap", 0.02, "--upper", "greedy"], ["--gap", 0.001], "--gap 0.02", ["--gap", 0.05]),
        (["--upper", UPPER], ["--upper", UPPER + 1], f"--upper {UPPER}", ["--upper", UPPER - 1]),
        (["--all"], [], "with --all", ["--all"]),
    ],
)
def test_a_stronger_claim_is_refused(stopped, first, unsound, cause, sound):
    saved, run = stopped(*first)
    assert_refused(saved, run, cause, *unsound)
    assert json.loads(run(*sound).stdout)["stopped"] in ("done", "gap")


def test_damage_is_refused(stopped):
    saved, run = stopped()
    good = saved.read_bytes()
    for at in (9, 12, 70, len(good) // 2, len(good) - 1):
        saved.write_bytes(good[:at] + bytes([good[at] ^ 4]) + good[at + 1 :])
        assert_refused(saved, run, "damaged")
        saved.write_bytes(good[:at])
        assert_refused(saved, run, "damaged")
    saved.write_text("the user's own notes\n")
    assert_refused(saved, run, "not a checkpoint")
    later = good[:8] + (2).to_bytes(4, "little") + good[12:-4]
    saved.write_bytes(later + zlib.crc32(later).to_bytes(4, "little"))
    assert_refused(saved, run, "later release")


def test_a_full_disk_loses_neither_the_file_nor_the_run(stopped):
    saved, run = stopped()
    before = saved.read_bytes()

    def allow_tiny_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (64, 64))

    done = run("--checkpoint-interval", 0.001, preexec_fn=allow_tiny_files)
    assert json.loads(done.stdout)["status"] == "optimal"
    assert done.stderr.count("warning: cannot save the checkpoint") == 1
    assert saved.read_bytes() == before
    assert list(saved.parent.glob("saved*")) == [saved]


def test_a_file_that_cannot_be_written_is_an_error_at_once(bbpc, write, tmp_path):
    command = ["run", write("spec.bbp", SHOP), write("data.json", shop(0, 5)), "--backend", "tcc"]
    for path, cause in [(tmp_path / "no" / "saved", "cannot write"), (tmp_path, "ordinary file")]:
        assert cause in bbpc(*command, "--checkpoint", path, status=1).stderr


def test_each_instance_has_a_file_and_a_finished_one_is_not_searched_again(solve, write, tmp_path):
    files = [write("easy.json", shop(0, 4)), write("hard.json", shop(2, 10, m=8))]
    flags = [*files, "--checkpoint", write("saved", ""), "--threads", 1]
    easy, hard = solve(SHOP, *flags, "--node-limit", 50)
    assert (easy["stopped"], hard["stopped"]) == ("done", "nodes")
    assert sorted(path.name for path in tmp_path.glob("saved*")) == ["saved", "saved.2"]
    finished = solve(SHOP, *flags)
    for again, before in zip(solve(SHOP, *flags, "--node-limit", 0), finished, strict=True):
        for key in ("status", "stopped", "order", "branched"):
            assert again[key] == before[key]


@each_engine
def test_version_1_still_resumes(solve, root, tmp_path, select):
    """These files were written by the first release. Never make them again."""
    folder = root / "tests" / "checkpoints"
    saved = shutil.copy(folder / f"version1_{select.lower()}.checkpoint", tmp_path)
    flags = [folder / "route.json", "--select", select, "--checkpoint", saved]
    [held] = solve(folder / "route.bbp", *flags, "--node-limit", 0)
    assert (held["status"], held["branched"]) == ("feasible", 100)
    data = json.loads((folder / "route.json").read_text())
    [fresh] = solve(folder / "route.bbp", folder / "route.json")
    assert held["bound"] < fresh["cost"]
    assert_optimal(*solve(folder / "route.bbp", *flags), data, fresh["cost"])
