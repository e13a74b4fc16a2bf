"""The readers: files as people save them give the clean file's values, or a located error."""

import gzip
import json
import re

import pytest
from data_files import COLUMNS, MATRIX, TOUR, TYPES, labels, values

COLUMN_VALUES = [[4, 2, 1300], [9.5, -2, 4.25]]
MATRIX_VALUES = [[1, 2, 3], [4, 5, 6]]
NAMES = ["Süd", "b€", "c, d"]
TABLE = 'job,duration,due_date\nSüd,4,9.5\nb€,2,-2\n"c, d",1300,4.25\n'


def test_a_table_gives_the_same_values_and_labels_however_it_is_saved(run):
    european = "Job;Duration (min);Due date\nSüd;4;9,5\nb€;2;-2\nc, d;1.300;4,25\n"
    files = {
        "clean": TABLE,
        "bom": TABLE.encode("utf-8-sig"),
        "windows": TABLE.replace("\n", "\r\n").encode("cp1252"),
        "stray": b"\xa7 1\n" + TABLE.encode(),
        "mac": TABLE.replace("\n", "\r"),
        "gzip": gzip.compress(TABLE[:20].encode()) + gzip.compress(TABLE[20:].encode()),
        "european": european,
        "tabs": european.replace(";", "\t"),
        "hint": "sep=;\n" + european,
        "titled": "Week 12, final\n\n" + TABLE + "\n,,\n",
        "margins": "".join(f",{line},\n\n" for line in TABLE.splitlines()),
        "quoted": 'JOB, "DURATION", "DUE_DATE"\n"Süd"," 4 ","9,5"\nb€,2.0,−2\n"c, d",1 300,"4,25"',
        "sideways": 'job,Süd,b€,"c, d"\nduration,4,2,1300\ndue_date,9.5,-2,4.25\n',
        "json": {"Duration": [4, 2, 1.3e3], "due_date": [9.5, -2, 4.25], "jobs": NAMES},
        "dzn": 'duration=[4,2,1300,];% c\ndue_date = [9.5,-2,425e-2]; labels=["Süd","b€","c, d"]',
    }
    for encoding in ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"):
        files[encoding] = TABLE.encode(encoding)
    results, warnings = run(COLUMNS, files)
    assert warnings == ""
    for name in files:
        assert (values(results[name]), labels(results[name])) == (COLUMN_VALUES, NAMES), name


def test_bare_numbers_however_they_are_typed(run):
    files = {
        "plain": "3\n4 2 1300\n9.5 -2 4.25\n",
        "commas": "3,\n4,2,1300\n9.5, -2, 4.25",
        "titles": "n = 3\n3\nduration\n4\n2\n1300\ndue_date\n9.5\n-2\n4.25\n# total 1306\n",
        "comments": "3 # jobs\n4 2 1300 // minutes\n9.5 -2 4.25\n",
        "decimal_commas": "3\n4 2 1300\n9,5 -2 4,25\n",
        "spaces": "3\n4\u00a02\t+1300\n9.5 -2 4.25\n\x1a",
    }
    results, warnings = run(COLUMNS, files)
    assert warnings == ""
    assert {name: values(results[name]) for name in files} == dict.fromkeys(files, COLUMN_VALUES)


def test_a_matrix_in_every_format_and_either_way_round(run):
    files = {
        "json": ({"p": MATRIX_VALUES}, None),
        "rows": ("n = 3; p = [| 1, 2, 3 | 4, 5, 6 |];", None),
        "array": ("m = 2; Jobs = {a, b, c}; p = array2d(1..m, Jobs, [1,2,3,4,5,6]);", "abc"),
        "named_sets": ("n = 3; m = 2; p = array2d(Machines, Jobs, [1,2,3,4,5,6]);", None),
        "plain.csv": ("1,2,3\n4,5,6\n", None),
        "header.csv": ("a,b,c\n1,2,3\n4,5,6\n", "abc"),
        "both": ("Times\n,a,b,c\nsaw,1,2,3\ndrill,4,5,6\n", "abc"),
        "corner": ("Job;saw;drill\na;1;4\nb;2;5\nc;3;6\n", "abc"),
        "numbered": ("jobs,1,2\n7,1,4\n8,2,5\n9,3,6\n", "789"),
        "stems": (",Machine 1,Machine 2\na,1,4\nb,2,5\nc,3,6\n", "abc"),
        "initials": ("J1,1,4\nJ2,2,5\nJ3,3,6\n", ["J1", "J2", "J3"]),
        "by_machine": ("3 2\n1 2 3\n4 5 6\n", None),
        "titled": ("jobs, machines, times\n3 2\n1 2 3\n4 5 6\n", None),
        "wrapped": ("3 2 1 2\n3 4 5 6\n", None),
        "by_job": ("3 2\n1 4\n2 5\n3 6\n", None),
        "pairs": ("3 2\n0 1 1 4\n0 2 1 5\n0 3 1 6\n", None),
    }
    results, warnings = run(MATRIX, {name: content for name, (content, _) in files.items()})
    assert warnings == ""
    for name, (_, names) in files.items():
        assert values(results[name]) == MATRIX_VALUES, name
        assert labels(results[name]) == (names and list(names)), name


def test_a_file_that_can_be_read_two_ways_draws_a_warning(run):
    results, warnings = run(MATRIX, {"both": "1,2,3\n4,5,6\n", "table": "9,2,3\n4,5,6\n"})
    assert values(results["both"]) == [[4], [6]]
    assert "both:1:1: warning: the file is read by a layout" in warnings
    assert values(results["table"]) == [[9, 2, 3], [4, 5, 6]]
    assert "table:1:1: warning: no layout fits" in warnings


def test_forcing_a_layout_overrules_the_lines(run):
    results, _ = run(MATRIX, {"f": "3 2\n1 2\n3 4\n5 6\n"}, "--layout", "by_machine")
    assert values(results["f"]) == MATRIX_VALUES
    _, error = run(MATRIX, {"f": "1 1 1"}, "--layout", "orlib", status=1)
    assert "'orlib' is not a layout; the spec has by_machine, by_job, pairs" in error


def test_bools_sets_lists_and_defaults(run):
    files = {
        "json": {"rush": [True, 0, 1], "after": [[], [0], [1, 0]], "sizes": [1, 2.5], "scale": 2},
        "dzn": "rush = [true,false,true]; after = [{}, {0}, 0..1]; sizes = [1, 2.5]; scale = 2;",
        "csv": 'rush,after,sizes,scale\nTRUE,,1,2\nno,0,2.5,\n1,"{0, 1}",,\n',
        "defaults": {"rush": [1, 0, 1], "after": [[], [0], [0, 1]]},
    }
    results, _ = run(TYPES, files)
    for name in files:
        assert values(results[name]) == [[1, 0, 1], [0, 10, 21]], name
        assert results[name]["cost"] == (0.5 if name == "defaults" else 7), name


def test_files_of_several_instances(run, write):
    text = "first\n1 1\n7\nsecond\n3 2\n1 2 3\n4 5 6\n"
    results, _ = run(MATRIX, {"f": text, "g#1": "1 1 9"}, "f#2", "g#1#1")
    assert values(results["f#1"]) == [[7], [7]]
    assert values(results["f#2"]) == MATRIX_VALUES
    assert values(results["g#1"]) == values(results["g#1#1"]) == [[9], [9]]
    _, error = run(MATRIX, {}, "f#3", status=1)
    assert "no instance #3: the file holds 2" in error


def test_defines_and_standard_input(run, write):
    write("list", "[4, 2, 1300]")
    write("numbers", "durations\n4 2\n1300\n")
    write("table", TABLE)
    write("object", {"duration": [4, 2, 1300], "due_date": [0, 0, 0]})
    for value in ("4,2,1300", "[4, 2, 1300]", "@list", "@numbers", "@table", "@object"):
        data = json.dumps({"duration": [0], "due_date": COLUMN_VALUES[1]})
        results, _ = run(COLUMNS, {}, "-", "-D", f"duration={value}", input=data)
        assert values(results["-"]) == COLUMN_VALUES, value
    results, _ = run(COLUMNS, {"f": "4 2 1300\n9.5 -2 4.25\n"}, "-D", "n=3")
    assert values(results["f"]) == COLUMN_VALUES
    write("rows", "1 2 3\n4 5 6\n")
    results, _ = run(MATRIX, {}, "-D", "p=@rows")
    assert values(results[None]) == MATRIX_VALUES


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-D", "size=3"], "'size' is not a parameter; the spec has n, duration, due_date"),
        (["-D", "n=2.5"], "-D n:1:1: error: 'n' must be a whole number, but is '2.5'"),
        (["-D", "n=2", "-D", "duration=1"], "needs 2 (Jobs = 1..2, with 'n' from -D)"),
        (["-D", "n=@absent"], "absent: error: cannot read the file"),
        (["-D", "duration=1"], "spec.bbp:6:7: error: no value for 'due_date'"),
    ],
)
def test_bad_defines(run, flags, message):
    assert message in run(COLUMNS, {}, *flags, status=1)[1]


def test_what_is_ignored_draws_a_warning(run):
    files = {
        "json": '{"duration": [4],\n "colour": {"a": ["}"]}, "due_date": [1]}',
        "csv": "job,duration,due_date,cost\na,4,1,9\nb,2,1,9\nTotal,6,2,18\n",
    }
    results, warnings = run(COLUMNS, files)
    assert "json:2:2: warning: 'colour' matches no parameter" in warnings
    assert "csv:1:23: warning: column 'cost' matches no parameter" in warnings
    assert "csv:4:1: warning: the row 'Total'" in warnings
    assert values(results["csv"]) == [[4, 2], [1, 1]]
    totals = "job,saw,drill,Sum\na,1,4,5\nb,2,5,7\nc,3,6,9\nTotal,6,15,21\nSource: us\n"
    results, warnings = run(MATRIX, {"f": totals})
    assert values(results["f"]) == MATRIX_VALUES
    assert re.findall(r"f:(\d+:\d+): warning", warnings) == ["6:1", "5:1", "1:15"]


def test_a_doubtful_code_page_draws_a_warning(run):
    _, warnings = run(COLUMNS, {"f": "job,duration,due_date\nпила,1,2\n".encode("cp1251")})
    assert "f:2:3: warning: the file is not UTF-8" in warnings


def test_bad_columns_are_located(refused):
    header = "job,duration,due_date\n"
    cases = {
        "empty": ("\n", "1:1", "the file is empty"),
        "decimal": ('{"due_date": [1, 2],\n "duration": [1, 2.5]}', "2:18", "'duration[2]' must"),
        "nearly": ('{"duration": [1.0000000000000000001]}', "1:15", "must be a whole number"),
        "huge": ('{"duration": [9223372036854775808]}', "1:15", "64 bits"),
        "text": ('{"é\\"": 1, "duration": ["4"]}', "1:25", "but is the text '4'"),
        "short": ('{"duration": [1, 2], "due_date": [1]}', "1:34", "inferred from 'duration'"),
        "lacking": ('{"duration": [1]}', "1:1", "no value for 'due_date'"),
        "syntax": ('{"duration": [1,\n]}', "2:1", "invalid JSON"),
        "remark": ('// 1\n{"duration": [\n1\n]}', "1:1", "invalid JSON"),
        "typed": ("int: n = 1;\nduration = [\n1\n];", "1:4", "expected '='"),
        "twice": ("n = 1;\nN = 1;", "2:5", "'n' is given twice, first on line 1"),
        "semicolon": ("n = 1\nduration = [1];", "2:1", "expected ';'"),
        "labels": ("duration=[1]; due_date=[1]; Jobs={a,b};", "1:34", "2 labels for 1 items"),
        "cell": (header + "a,1,2\nb,1O,2\n", "3:3", "but is the text '1O'"),
        "gap": (header + "a,1,2\nb,,2\n", "3:3", "'duration[2]' must be a whole number, but is m"),
        "long": (header + "a,1,2,5\n", "2:7", "more cells than the header's 3"),
        "quote": (header + 'a,1,2\n"b,1,2\n', "3:1", "this quote is never closed"),
        "ambiguous": ("duration;due_date\n1;1,250\n", "2:3", "'1,250' is ambiguous"),
        "escape": (header + "a,1,2\nb,\x1b[2J,2\n", "3:3", "'?[2J'"),
        "unsized": ("1 2\n3 4\n", "2:3", "bare: needs 'n', which it does not read: pass -D n="),
        "binary": (b"abc\n\x01\x00\x02", "2:2", "this is not text"),
        "workbook": (b"PK\x03\x04", "", "save the sheet as CSV"),
        "cut": (gzip.compress(TABLE.encode())[:-9], "", "cut short"),
    }
    refused(COLUMNS, cases)


def test_bad_matrices_are_located(refused):
    cases = {
        "ragged": ('{"p": [[1, 2],\n[3]]}', "2:1", "'p[2]' has 1 value, but needs 2"),
        "turned": ("n = 3; m = 2; p = [| 1, 4 | 2, 5 | 3, 6 |];", "1:19", "swapped?"),
        "count": ("p = array2d(1..2, 1..2, [1, 2, 3]);", "1:25", "index sets call for 4"),
        "row.csv": ("a,b,c\n1,2,3\n4,5\n", "3:4", "this row has 2 cells, but the first row has 3"),
        "units": ("job,saw,drill\n-,h,h\na,1,4\nb,2,5\n", "2:3", "the text 'h'"),
        "corner.csv": ("1x,2,7\n4,5,6\n", "1:1", "the text '1x'"),
        "short": ("3 3\n1 2 3\n4 5\n7 8 9\n", "3:1", "by_job: wanted 11 numbers, found 10"),
        "steps": ("3 3\n1 2\n4 5 6\n7 8\n", "2:1", "this line has fewer numbers"),
        "long": ("3 1\n1 2 3\n4\n", "3:1", "pairs: wanted 8 numbers, found 6"),
        "typo": ("3 2\n1 2 3\n4 S 6\n", "3:3", "'S' is not a number"),
        "hidden": ("3 1\n1 2 3\n4 5O 6\n", "3:3", "'5O' is not a number"),
        "decimal": ("3 2\n1 2 3\n4 5.5 6\n", "3:3", "'p[2, 2]' must be a whole number"),
        "second": ("1 1\n7\n9 2\n1 2 3\n", "4:5", "instance 2 (from line 3): wanted 20 numbers"),
        "negative": ("-3 2\n", "1:1", "cannot be negative"),
        "tsplib": ("NAME: a\nDIMENSION: 2\n", "1:1", "input tsplib(size, matrix)"),
    }
    refused(MATRIX, cases)
    refused(TYPES, {"set": ("rush = [1]; after = [{1}];", "1:23", "whole number in 0..0")})


def test_limits_are_refused_without_the_memory_for_them(refused):
    cases = {
        "header": ("2000000000 5\n1 2 3\n", "1:1", "beyond the limit"),
        "product": ("8000 8000\n1 2 3\n", "2:5", "wanted at least 64000002 numbers"),
        "size": ('{"n": 2000000000, "p": [[1]]}', "1:7", "too large"),
        "shape": ('{"n": 8000, "m": 8000, "p": [[1]]}', "1:29", "has 1 row, but needs 8000"),
        "deep": ("p = " + "[" * 10000, "1:37", "nest deeper"),
        "deep.json": ('{"p": ' + "[" * 99 + "]" * 99 + "}", "1:39", "nest deeper"),
        "bomb": (gzip.compress(b"0 " * 2**19) * 40, "", "unpacks to more than the limit"),
    }
    refused(MATRIX, cases, "--memory-limit", "16M")


INDEXED = """
problem indexed;
param n: int;
range Jobs = 1..n;
param id[Jobs]: int;
param p[Jobs]: int;
input keyed { read n; for j in Jobs { read id[j], p[id[j]]; } }
input headless { read n, id; for j in 2..n { read p[j]; } }
permute Jobs;
cost = 0;
output a = p[order[depth]];
"""


def test_a_layout_that_misses_elements_or_faults(run, refused):
    results, warnings = run(INDEXED, {"keyed": "2\n2 7\n1 8\n", "part": "2\n1 2\n9\n"})
    assert values(results["keyed"]) == [[8, 7]]
    assert values(results["part"]) == [[0, 9]]
    assert "part: warning: layout 'headless' leaves 'p[1]'" in warnings
    cases = {
        "twice": ("2\n1 7\n1 8\n", "2:3", "'p[2]' is never read"),
        "index": ("2\n3 7\n1 8\n", "3:3", "keyed: stopped by"),
    }
    refused(INDEXED, cases)


def test_one_bad_file_does_not_lose_the_others(run):
    results, _ = run(MATRIX, {"a": "1 1 1", "b": "1 1", "c": "1 1 3"}, status=1)
    assert list(results) == ["a", "c"]


def test_only_the_diagonal_may_be_blank(run, refused):
    table = ",a,b,c\na,,1,2\nb,3,-,4\nc,5,6,\n"
    results, _ = run(TOUR, {"blank": table})
    assert values(results["blank"]) == [[0, 3, 5], [1, 0, 6], [2, 4, 0]]
    refused(TOUR, {"hole": (table.replace("3", ""), "3:3", "does not count as 0")})
    refused(TOUR, {"unnamed.csv": (",1,2\n1,,1\n2,1,\n", "2:3", "is missing")})


def test_amounts_may_have_a_currency_sign(run, refused):
    files = {
        "dollars": 'duration,due_date\n$4,$9.50\n£ 2,-$2.00\n"$1,300",$4.25\n',
        "euros": "duration;due_date\n4 €;9,50 €\n2€;-2,00\u00a0€\n1.300 €;4,25 €\n",
    }
    results, _ = run(COLUMNS, files)
    assert [values(results[name]) for name in files] == [COLUMN_VALUES] * 2
    refused(COLUMNS, {"inside": ("duration,due_date\n1$2,3\n", "2:1", "the text '1$2'")})


def test_a_file_in_a_define_needs_its_at_sign(run, write):
    _, errors = run(COLUMNS, {}, "-D", f"duration={write('jobs.csv', TABLE)}", status=1)
    assert "put '@' before its name" in errors
