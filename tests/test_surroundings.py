"""No run is lost to signals, to limits that the system sets, or to what happens to its files."""

import fcntl
import json
import os
import re
import resource
import signal
import stat
import subprocess
import time
from pathlib import Path

import pytest
import walk

FOREVER = "fn forever(): int { var i = 0; while i >= 0 { i = (i + 1) % 7; } return i; }\n"
BACKWARDS = [7, 6, 5, 4, 3, 2, 1]


def limited(kind, amount):
    return lambda: resource.setrlimit(kind, (amount, amount))


def signalled(command, saved, number, disposition=signal.SIG_DFL):
    """The result of a run that gets the signal once it has saved a checkpoint."""
    flags = ["--json", "--checkpoint", saved, "--checkpoint-interval", 0.01, "--threads", 2]
    with subprocess.Popen(
        [*map(str, [*command, *flags])],
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(number, disposition),
    ) as process:
        while process.poll() is None and not saved.exists():
            time.sleep(0.01)
        process.send_signal(number)
        return json.loads(process.communicate(timeout=60)[0])


@pytest.mark.parametrize("name", ["SIGHUP", "SIGXCPU", "SIGUSR1", "SIGUSR2", "SIGALRM"])
def test_a_schedulers_signal_gives_the_result_and_the_checkpoint(build_solver, tmp_path, name):
    solver, saved = build_solver(walk.SPEC), tmp_path / "saved"
    result = signalled([solver, *walk.ENDLESS], saved, signal.Signals[name])
    assert result["stopped"] == "signal"
    walk.assert_honest(result)
    [held] = solver.json(*walk.ENDLESS, "--checkpoint", saved, "--node-limit", 0, "--upper=none")
    assert (held["order"], held["branched"]) == (result["order"], result["branched"])


def test_nohup_is_obeyed(build_solver, tmp_path):
    command = [build_solver(walk.SPEC), *walk.ENDLESS, "--time-limit", 0.5]
    assert signalled(command, tmp_path / "s", signal.SIGHUP, signal.SIG_IGN)["stopped"] == "time"


@pytest.mark.parametrize("rule", ["DFS", "BEAM", "LLB", "FIFO", "LIFO", "CYCLIC"])
@pytest.mark.parametrize("dominance", ["none", "less"])
def test_a_node_that_is_broken_off_stays_in_the_checkpoint(
    bbpc, link_flags, solve, write, rule, dominance
):
    """The bound hangs at one ancestor of the only optimum, for as long as a file says so. With a
    dominance it is evaluated late, when its parent has left the active set."""
    if "-fsanitize=thread" in link_flags:
        pytest.skip("TSan holds a signal back for as long as libtcc's code runs")
    best = min(range(1, 30), key=lambda shift: len(walk.optimal_orders(6, modulus=70 + shift)))
    [order] = walk.optimal_orders(6, modulus=70 + best)
    source = '#include <unistd.h>\nlong hangs(void) { return access("hang", F_OK) == 0; }'
    started = '#include <fcntl.h>\nlong tell(void) { close(creat("hanging", 0600)); return 0; }'
    folder = write("hang.c", f"{source}\n{started}").parent
    rules = f"""
        extern "hang.c" fn hangs(): int;
        extern "hang.c" fn tell(): int;
        bound slow {{
            var sum = total;
            for i in remaining for k in remaining {{ sum += min(0, i * k); }}
            if depth == 3 and order[1] == {order[0]} and order[2] == {order[1]} and hangs() == 1 {{
                var i = tell();
                while i >= 0 {{ i = (i + 1) % 7; }}
                sum += i;
            }}
            return sum;
        }}
        dominance less(a, b) = a.placed == b.placed and a.last == b.last and a.total <= b.total;
    """
    spec, hang = write("hang.bbp", walk.SPEC + rules), write("hang", "")
    flags = ["-D", "n=6", "-D", f"modulus={70 + best}", "--select", rule, "--upper", "none"]
    flags += ["--dominance", dominance, "--checkpoint", "saved", "--threads", "1"]
    command = [bbpc, "run", spec, "--backend", "tcc", "--json", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=folder) as process:
        while process.poll() is None and not (folder / "hanging").exists():
            time.sleep(0.01)
        process.terminate()
        stopped = json.loads(process.communicate(timeout=60)[0])
    assert stopped["stopped"] == "signal" and stopped["order"] != order
    hang.unlink()
    [held] = solve(spec, *flags, "--node-limit", 0, cwd=folder)
    assert held["branched"] == stopped["branched"] > 0
    [result] = solve(spec, *flags, cwd=folder)
    assert (result["status"], result["order"]) == ("optimal", order)


SLOW_STEP = "append j { for k in 1..2000000 { total += min(0, k % 7); }"


@pytest.mark.parametrize(
    ("spec", "flags", "stopped"),
    [
        (walk.SPEC.replace("append j {", SLOW_STEP), ["--time-limit", 0], "time"),
        (walk.SPEC, ["--memory-limit", "1K"], "memory"),
        (walk.SPEC + FOREVER + "bound stuck = forever();", ["--time-limit", 0], "time"),
        (
            walk.SPEC + FOREVER + "let tuned = forever(); bound priced = total + min(0, tuned);",
            ["--time-limit", 0],
            "time",
        ),
    ],
    ids=["slow steps", "no memory", "slow root", "slow set-up"],
)
def test_the_users_order_is_never_lost(solve, write, spec, flags, stopped):
    for upper in (BACKWARDS, f"@{write('earlier.json', {'order': BACKWARDS})}"):
        [result] = solve(spec, "--upper", upper, *flags)
        assert (result["order"], result["cost"]) == (BACKWARDS, walk.cost(BACKWARDS))
        assert result["stopped"] == stopped


def test_a_stop_at_the_root_leaves_the_order_in_the_checkpoint(solve, tmp_path):
    spec = walk.SPEC + FOREVER + "bound stuck = forever();"
    flags = ["--checkpoint", tmp_path / "saved", "--time-limit", 0.2]
    solve(spec, *flags, "--upper", BACKWARDS)
    assert solve(spec, *flags, "--upper", "none")[0]["order"] == BACKWARDS


@pytest.fixture
def go_on(solve):
    """go_on(checkpoint, data...) branches 50 more nodes, and returns how many each has now."""

    def run(saved, *data, **options):
        flags = [*(data or walk.ENDLESS), "--checkpoint", saved, "--node-limit", 50]
        return [result["branched"] for result in solve(walk.SPEC, *flags, **options)]

    return run


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_checkpoint_keeps_its_mode_and_owner(go_on, tmp_path, mode):
    saved = tmp_path / "saved"
    go_on(saved)
    saved.chmod(mode)
    if os.geteuid() == 0:
        os.chown(saved, 1234, 5678)
    before = saved.stat()
    assert go_on(saved) == [100]
    now = saved.stat()
    assert (stat.S_IMODE(now.st_mode), now.st_uid, now.st_gid) == (mode, *before[4:6])


def test_a_checkpoint_keeps_its_links(go_on, tmp_path):
    (tmp_path / "kept").mkdir()
    first, second, file = tmp_path / "first", tmp_path / "kept/second", tmp_path / "kept/file"
    first.symlink_to("kept/second")
    second.symlink_to("file")
    assert go_on(first) == [50]
    (tmp_path / "hard").hardlink_to(file)
    assert go_on(first) + go_on(tmp_path / "hard") + go_on(file) == [100, 150, 200]
    assert first.is_symlink() and second.is_symlink() and file.stat().st_nlink == 2
    assert sorted(os.listdir(tmp_path / "kept")) == ["file", "second"]


def test_a_loop_of_links_is_refused(bbpc, spec_file, tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    done = bbpc("run", spec_file(walk.SPEC), "--checkpoint", tmp_path / "loop", status=1)
    assert "cannot write the checkpoint: Too many levels of symbolic links" in done.stderr


def test_a_report_keeps_its_mode_and_its_link(solve, tmp_path):
    link, page = tmp_path / "link.html", tmp_path / "page.html"
    link.symlink_to(page)
    solve(walk.SPEC, "-D", "n=3", "--report", link)
    page.chmod(0o640)
    solve(walk.SPEC, "-D", "n=3", "--report", link)
    assert link.is_symlink() and stat.S_IMODE(page.stat().st_mode) == 0o640


def test_each_instance_keeps_its_checkpoint(solve, write, tmp_path):
    spec = walk.SPEC + "input sizes { read n; }"
    several, last = tmp_path / "several.txt", write("last.json", {"n": 33})

    def run(*data, status=0):
        flags = ["--checkpoint", tmp_path / "saved", "--node-limit", 50]
        return [result["branched"] for result in solve(spec, *data, *flags, status=status)]

    assert run(several, last, status=1) == [50]
    several.write_text("30\n31\n32\n")
    assert run(several, last) == [50, 50, 50, 100]
    assert run(last, several) == [150, 100, 100, 100]
    several.unlink()
    assert run(several, last, status=1) == [200]
    assert len(list(tmp_path.glob("saved*"))) == 4


@pytest.mark.parametrize(("rule", "threads"), [("DFS", 1), ("BEAM", 3)])
def test_the_node_limit_holds_across_a_move_to_optimised_code(bbpc, write, cache, rule, threads):
    """The search crawls until the optimised build is in the cache, so it must move partway."""
    write(
        "pace.c",
        f"""#include <unistd.h>
        long pace(void) {{ if (access("{cache}", F_OK) != 0) usleep(100); return 0; }}""",
    )
    paced = 'extern "pace.c" fn pace(): int;\nappend j { total += pace();'
    spec = write("walk.bbp", walk.SPEC.replace("append j {", paced))
    flags = [*walk.ENDLESS, "--select", rule, "--threads", threads, "--upper", "none"]
    flags += ["--checkpoint", spec.with_name("saved")]
    bbpc("run", spec, *flags, "--backend", "tcc", "--node-limit", 10)
    [result] = bbpc.json("run", spec, *flags, "--node-limit", 40000, env={"CFLAGS": "-O0"})
    assert (result["stopped"], result["branched"]) == ("nodes", 40010)
    assert list(cache.iterdir()), "it never moved"


@pytest.mark.parametrize(
    "flags",
    [
        ["run", "--backend", "tcc", "--report", "old.html"],
        ["run", "--backend", "cc"],
        ["--emit-c", "-o", "old.html"],
        ["-o", "old.html"],
    ],
)
def test_a_limit_on_file_size_is_a_message(bbpc, spec_file, write, cache, flags):
    old = write("out/old.html", "old")
    small = limited(resource.RLIMIT_FSIZE, 2000)
    done = bbpc(*flags, spec_file(walk.SPEC), status=1, cwd=old.parent, preexec_fn=small)
    assert "File too large" in done.stderr
    assert list(old.parent.iterdir()) == [old] and old.read_text() == "old"


def test_a_solvers_output_beyond_that_limit_is_a_message(build_solver, tmp_path):
    with open(tmp_path / "out", "w") as out:
        done = subprocess.run(
            [build_solver(walk.SPEC), "--csv"],
            stdout=out,
            stderr=subprocess.PIPE,
            preexec_fn=limited(resource.RLIMIT_FSIZE, 100),
        )
    assert done.returncode == 1 and b"cannot write the output: File too large" in done.stderr


@pytest.mark.plain
@pytest.mark.parametrize("rule", ["DFS", "BEAM"])
def test_many_threads_fit_under_a_limit_on_addresses(solve, rule):
    spec = walk.SPEC + (
        "dominance less(a, b) = a.placed == b.placed and a.last == b.last and a.total <= b.total;"
    )
    flags = [*walk.ENDLESS, "--select", rule, "--threads", 64, "--node-limit", 100000]
    [result] = solve(spec, *flags, preexec_fn=limited(resource.RLIMIT_AS, 200 << 20))
    assert result["stopped"] == "nodes"
    assert result["memory"] > 16 << 20, "the stacks must count"


def test_a_signal_ends_the_wait_for_a_later_file(build_solver, write, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    command = [build_solver(walk.SPEC), write("first.json", {"n": 3}), tmp_path / "pipe", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        with open(tmp_path / "pipe", "w"):
            process.terminate()
            output, errors = process.communicate(timeout=60)
    assert json.loads(output)["status"] == "optimal" and b"stopped while waiting" in errors


def test_a_signal_while_the_first_file_is_read_keeps_the_order(build_solver, write):
    """The solver cannot leave the reader: its warning about the key waits on a full pipe."""
    data = write("data.json", {"n": 7, "unknown": 1})
    ours, its = os.pipe()
    os.write(its, bytes(fcntl.fcntl(its, fcntl.F_GETPIPE_SZ)))
    command = [build_solver(walk.SPEC), data, "--upper", str(BACKWARDS), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=its) as process:
        status = Path(f"/proc/{process.pid}/status")
        for _ in range(1000):
            if (
                int(re.search(r"SigCgt:\s*(\w+)", status.read_text())[1], 16) >> signal.SIGTERM - 1
                & 1
            ):
                break
            time.sleep(0.01)
        process.terminate()
        os.read(ours, 1 << 20)
        result = json.loads(process.communicate(timeout=60)[0])
    os.close(ours)
    os.close(its)
    assert (result["stopped"], result["order"]) == ("signal", BACKWARDS)
