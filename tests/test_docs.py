"""The examples in the README and the docs do what they show.

A ```bbp block is a whole spec. A fence with name=FILE writes that file. A ```console block holds
commands, each after "$ ", with their output, in which "..." matches anything. The ```pycon blocks
are a doctest, which comes last. A page's blocks run in order, in a scratch folder that holds a copy of examples/.
"""

import os
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/**/*.md")])
FENCE = re.compile(r"^( *)```(\S*)([^\n]*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)

pytestmark = pytest.mark.plain
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(text):
    for fence in FENCE.finditer(text):
        name = re.search(r"name=(\S+)", fence[3])
        yield fence[2], name and name[1], textwrap.dedent(fence[4])


def commands(session):
    return re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", session, re.MULTILINE)


def matches(expected, actual):
    def lines(text):
        return [line.rstrip() for line in text.strip("\n").splitlines()]

    pattern = "".join(
        "(?:.*\n)?"
        if line.strip() == "..."
        else ".*".join(map(re.escape, line.split("..."))) + "\n"
        for line in lines(expected)
    )
    return re.fullmatch(pattern, "".join(f"{line}\n" for line in lines(actual)), re.DOTALL)


def run_session(session, folder, environment):
    status = 0
    for command, expected in commands(session):
        done = subprocess.run(
            ["bash", "-c", f"(exit {status}); {command}"],  # so that `echo $?` works
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=240,
        )
        status = done.returncode
        # A command may fail only where the page shows what it says.
        allowed = (0, 1, 2) if expected.replace("...", "").strip() else (0,)
        assert status in allowed and matches(expected, done.stdout), (
            f"$ {command}\nexit status {status}\n--- shown\n{expected}--- printed\n{done.stdout}"
        )


@each_page
def test_examples_run_as_shown(page, bbpc, examples, tmp_path):
    shutil.copytree(examples, tmp_path / "examples")
    (tmp_path / "build").mkdir()
    (tmp_path / "build" / "bbpc").symlink_to(bbpc.path)
    environment = {
        **os.environ,
        "PATH": f"{tmp_path / 'build'}:{os.environ['PATH']}",
        "PKG_CONFIG_PATH": str(bbpc.path.parent),
        "PYTHONPATH": str(ROOT / "python"),
        "BBPC": str(bbpc.path),
    }
    found = list(blocks(page.read_text()))
    sessions = "".join(body for language, _, body in found if language == "console")
    for language, name, body in found:
        if name or language == "bbp":
            path = tmp_path / (name or "unnamed.bbp")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(body)
        # A spec that a command uses may be wrong on purpose, and is judged by that command.
        if language == "bbp" and not (name and name in sessions):
            bbpc(path, "--emit-c")
        if language == "console":
            assert body.startswith("$ "), body
            run_session(body, tmp_path, environment)
    if python := "\n".join(body for language, _, body in found if language == "pycon"):
        (tmp_path / "page.txt").write_text(python)
        options = "-o ELLIPSIS -o NORMALIZE_WHITESPACE"
        run_session(f"$ {sys.executable} -m doctest {options} page.txt\n", tmp_path, environment)


@each_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text()))
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    ("expected", "actual", "same"),
    [
        ("cost 11\n", "cost 12\n", False),
        ("", "a surprise\n", False),
        ("cost 11\n", "cost 11\nmore\n", False),
        ("cost 11 in ... s\n", "cost 11 in 0.2 s\n", True),
        ("a\n...\nb\n", "a\nb\n", True),
        ("a\n...\nb\n", "a\nx\ny\nb\n", True),
        ("a\n...\nb\n", "a\nxb\n", False),
    ],
)
def test_output_is_compared_strictly(expected, actual, same):
    assert bool(matches(expected, actual)) == same
