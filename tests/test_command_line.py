"""Help, version and mistakes on bbpc's command line."""

import re
import shutil
import subprocess

import pytest
import toy


def command_names(bbpc):
    listing = bbpc("--help").stdout.split("Commands")[1].split("\n\n")[0]
    return re.findall(r"^  (\w+)", listing, re.MULTILINE)


def flags_of(bbpc, *command):
    return set(
        re.findall(r"^ +(?:-\w, )?(--[\w-]+)", bbpc(*command, "--help").stdout, re.MULTILINE)
    )


def test_version(bbpc):
    assert re.match(r"bbpc \d+\.\d+\.\d+\nCopyright", bbpc("--version").stdout)


def test_each_command_has_help_with_an_example(bbpc):
    assert "run" in command_names(bbpc)
    for command in [[], *([name] for name in command_names(bbpc))]:
        done = bbpc(*command, "--help")
        program = " ".join(["bbpc", *command])
        assert done.stdout.startswith(f"Usage: {program} SPEC") and not done.stderr
        assert f"Example:\n  {program} " in done.stdout
        assert max(map(len, done.stdout.splitlines())) <= 80
        assert bbpc("help", *command).stdout == done.stdout


def test_the_manual_and_the_docs_have_every_flag(bbpc, root):
    manual = bbpc("--print-manual").stdout.replace("\\-", "-").replace("\\&", "")
    page = (root / "docs" / "commands.md").read_text()
    for command in [[], *([name] for name in command_names(bbpc))]:
        for flag in flags_of(bbpc, *command):
            assert flag in manual
            assert re.search(rf"{flag}(?![\w-])", page), f"docs/commands.md lacks {flag}"


@pytest.mark.skipif(not shutil.which("groff"), reason="groff is not installed")
def test_the_manual_is_good_roff(bbpc):
    manual = bbpc("--print-manual").stdout
    done = subprocess.run(
        ["groff", "-man", "-ww", "-Tutf8", "-z"], input=manual, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["ru"], ["run"]),
        (["to"], ["toy.bbp"]),
        (["toy.bbp", "--emi"], ["--emit-c"]),
        (["run", "toy.bbp", "--wat"], ["--watch"]),
        (["run", "toy.bbp", "--backend", "t"], ["tcc"]),
        (["run", "toy.bbp", "to"], []),  # left to bash, which completes file names
    ],
)
def test_completion(bbpc, write, tmp_path, words, expected):
    write("toy.bbp", toy.SPEC)
    script = bbpc("--print-completion").stdout + (
        'COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _bbpc bbpc "${@: -1}" "${@: -2:1}"\n'
        'echo "${COMPREPLY[@]}"'
    )
    replies = subprocess.check_output(["bash", "-c", script, "-", "bbpc", *words], cwd=tmp_path)
    assert replies.decode().split() == expected


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "no SPEC given"),
        ("run", "no SPEC given"),
        ("toy.bbp", "say what to make"),
        ("solve toy.bbp", "there is no command 'solve'; the commands are run"),
        ("toy.bbp data.json", "unexpected argument 'data.json'"),
        ("run data.json toy.bbp", "must come before the data"),
        ("toy.bbp --fast", "--fast"),
        ("toy.bbp -o", "-o"),
        ("toy.bbp -o -", "cannot go to standard output"),
        ("toy.bbp --output=", "needs a value"),
        ("toy.bbp -o s -D n=3", "describe the data of --for"),
        ("toy.bbp --emit-c --portable", "not its C"),
        ("toy.bbp --emit-c --select BEST", "BEST"),
        ("toy.bbp --emit-c --branch both", "prepend"),
        ("toy.bbp -o toy.bbp", "would overwrite the input 'toy.bbp'"),
        ("toy.bbp -o link", "would overwrite the input 'toy.bbp'"),
        ("toy.bbp --emit-c -o ./toy.bbp", "would overwrite the input 'toy.bbp'"),
        ("toy.bbp -o data.json --for data.json#1", "would overwrite the input 'data.json'"),
        ("toy.bbp -o other.bbp", "the name of a spec"),
        ("run toy.bbp data.json --report data.json", "would overwrite the input 'data.json'"),
        ("run toy.bbp data.json --backend llvm", "llvm"),
        ("run toy.bbp - --watch", "standard input"),
        ("run toy.bbp data.json --watch --checkpoint saved", "--checkpoint"),
    ],
)
def test_a_wrong_command_line_changes_nothing(bbpc, write, tmp_path, arguments, cause):
    (tmp_path / "link").symlink_to(write("toy.bbp", toy.SPEC))
    write("data.json", toy.instance(3))
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = bbpc(*arguments.split(), status=2, cwd=tmp_path)
    assert "error: " in done.stderr and cause in done.stderr and not done.stdout
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_lost_output_is_an_error(bbpc, spec_file):
    with open("/dev/full", "w") as full:
        for arguments in (["--help"], [spec_file(toy.SPEC), "--emit-c"]):
            done = subprocess.run([bbpc, *arguments], stdout=full, stderr=subprocess.PIPE)
            assert done.returncode == 1 and b"error" in done.stderr
