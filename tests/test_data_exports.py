"""What pandas, numpy, R, MiniZinc and spreadsheets write."""

import gzip
import io
import json
import struct
import zipfile

from data_files import COLUMNS, MATRIX, TOUR, TYPES, labels, values

ROWS = [["a", 4, 9.5], ["b", 2, -2], ["c", 13, 4.25]]
HEADER = ["job", "duration", "due_date"]
READ = [[4, 2, 13], [9.5, -2, 4.25]]
TABLE = "job,duration,due_date\na,4,9.5\nb,2,-2\nc,13,4.25\n"


def test_frames_in_every_orientation(reads):
    records = [dict(zip(HEADER, row, strict=True)) for row in ROWS]
    columns = {key: {str(i): r[key] for i, r in enumerate(records)} for key in HEADER}
    files = {
        "records": json.dumps(records),
        "lines": "".join(json.dumps(record) + "\n" for record in records),
        "columns": columns,
        "keyed": {
            "duration": {"a": 4, "b": 2, "c": 13},
            "due_date": {"c": 4.25, "a": 9.5, "b": -2},
        },
        "index": {row[0]: dict(zip(HEADER[1:], row[1:], strict=True)) for row in ROWS},
        "split": {"columns": HEADER, "index": [0, 1, 2], "data": ROWS},
        "table": {"schema": {}, "data": [{"index": 0} | record for record in records]},
        "inner": {"n": 3, "tasks": records},
        "indexed.csv": ",job,duration,due_date\n5,a,4,9.5\n0,b,2,-2\n1,c,13,4.25\n",
        "write.csv": '"","job","duration","due.date"\n"1","a",4,9.5\n"2","b",2,-2\n"3","c",13,4.25',
        "write.table": '"job" "duration" "due_date"\n"1" "a" 4 9.5\n"2" "b" 2 -2\n"3" "c" 13 4.25\n',
    }
    for name, result in reads(COLUMNS, files, READ).items():
        assert labels(result) == list("abc"), name


def npy(kind, shape, numbers, by_columns=False):
    code = {"i8": "q", "i2": "h", "u1": "B", "f8": "d", "f4": "f"}[kind[1:]]
    header = f"{{'descr': '{kind}', 'fortran_order': {by_columns}, 'shape': {shape}, }}\n".encode()
    body = struct.pack(f"{'>' if kind[0] == '>' else '<'}{len(numbers)}{code}", *numbers)
    return b"\x93NUMPY\1\0" + struct.pack("<H", len(header)) + header + body


def archive(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as out:
        for name, content in files.items():
            out.writestr(name, content)
    return buffer.getvalue()


def test_what_numpy_saves(reads, refused):
    flat = [1, 2, 3, 4, 5, -6]
    files = {kind: npy(kind, (2, 3), flat) for kind in ("<i8", ">i2", "<f8", ">f4")}
    files["fortran"] = npy("<i8", (2, 3), [1, 4, 2, 5, 3, -6], True)
    files["packed"] = gzip.compress(files["<i8"])
    files["npz"] = archive({"arr_0.npy": files["<i8"]})
    reads(MATRIX, files, [[1, 2, 3], [4, 5, -6]])
    lines = "".join(f"{row[1]:.18e} {row[2]:.18e}\n" for row in ROWS)
    files = {
        "savetxt": "# duration due_date\n" + lines,
        "commas": "# duration,due_date\n" + lines.replace(" ", ","),
        "npz": archive(
            {"duration.npy": npy("|u1", (3,), READ[0]), "due_date.npy": npy("<f4", (3,), READ[1])}
        ),
    }
    reads(COLUMNS, files, READ, "-D", "n=3")
    whole = npy("<i8", (2, 3), flat)
    cases = {
        "cut": (whole[:-1], "", "cut short"),
        "objects": (whole.replace(b"<i8", b"|O "), "", "astype(float)"),
        "half": (npy("<f8", (1, 2), [1, 2.5]), "", "'p[1, 2]' must be a whole number"),
        "huge": (npy("<i8", (10**9, 10**9), flat), "", "more than the limit"),
    }
    refused(MATRIX, cases)


def texts(words):
    width = max(map(len, words))
    header = f"{{'descr': '<U{width}', 'fortran_order': False, 'shape': ({len(words)},), }}"
    body = "".join(word.ljust(width, "\0") for word in words).encode("utf-32-le")
    return b"\x93NUMPY\1\0" + struct.pack("<H", len(header)) + header.encode() + body


def test_each_file_of_an_archive_is_a_part_of_the_one_instance(reads, refused):
    duration, due = npy("<i8", (3,), READ[0]), npy("<f8", (3,), READ[1][::-1])
    files = {
        "table.zip": {"week/jobs.csv": TABLE, "__MACOSX/._jobs.csv": b"\0\5", "read.me": "hello"},
        "mixed.zip": {
            "duration.csv": "job,hours\na,4\nb,2\nc,13\n",
            "due_date.json": '{"c": 4.25, "a": 9.5, "b": -2}',
        },
        "labelled.npz": {
            "labels.npy": texts("abc"),
            "duration.npy": duration,
            "due_date.npy": due,
            "due_date.index.npy": texts("cba"),
        },
    }
    for result in reads(COLUMNS, {k: archive(v) for k, v in files.items()}, READ).values():
        assert labels(result) == list("abc")
    frame = {
        "values.npy": npy("<i8", (3, 3), [2, 1, 0, 5, 0, 3, 0, 7, 6]),
        "index.npy": texts(["Köln", "b", "c"]),
        "columns.npy": texts(["c", "b", "Köln"]),
    }
    results = reads(TOUR, {"frame": archive(frame)}, [[0, 3, 6], [1, 0, 7], [2, 5, 0]])
    assert labels(results["frame"]) == ["Köln", "b", "c"]
    refused(TOUR, {"empty": (archive({"read.me": "hello"}), "", "holds no .csv")})


def test_a_frame_with_row_numbers_and_ids_for_columns(reads):
    results = reads(MATRIX, {"p.csv": ",31,7,12\n0,1,2,3\n1,4,5,6\n"}, [[1, 2, 3], [4, 5, 6]])
    assert labels(results["p.csv"]) == ["31", "7", "12"]
    files = {
        "d.csv": ",31,7,12\n0,0,1,2\n1,3,0,5\n2,6,7,0\n",
        "last.csv": "a,b,c,colour\n0,1,2,a\n3,0,5,b\n6,7,0,c\n",
    }
    reads(TOUR, files, [[0, 3, 6], [1, 0, 7], [2, 5, 0]])


def test_half_an_array_is_mirrored(reads):
    gap = float("nan")
    half = npy("<f8", (3, 3), [0, 1, 2, gap, 0, 3, gap, gap, 0])
    reads(TOUR, {"half": half}, [[0, 1, 2], [1, 0, 3], [2, 3, 0]])


def test_a_stacked_frame_is_a_list_of_pairs(reads):
    matrix = {"a": [0, 1, 2], "b": [3, 0, 5], "c": [6, 7, 0]}
    rows = [[i, j, matrix[i][k]] for i in matrix for k, j in enumerate(matrix)]
    merged = [[i if j == "a" else None, j, value] for i, j, value in rows]
    files = {
        "series.csv": ",,0\n" + "".join(f"{i},{j},{value}\n" for i, j, value in rows),
        "series.xlsx": workbook({"Sheet1": [[None, None, 0], *merged]}),
        "columns": {"km": {repr((i, j)): value for i, j, value in rows}},
        "index": {repr((i, j)): {"km": value} for i, j, value in rows},
        "split": {"columns": [0], "index": [r[:2] for r in rows], "data": [r[2:] for r in rows]},
    }
    cases = {name: (content, "read as an edge") for name, content in files.items()}
    cases["named.xlsx"] = workbook({"Sheet1": [["from", "to", "km"], *merged]})
    reads(TOUR, cases, [[0, 3, 6], [1, 0, 7], [2, 5, 0]])


def test_a_layout_that_skips_most_numbers_says_so(run):
    text = "1\n4 9\n" + "job a takes 5 until 7\n" * 4
    assert "skipped as titles" in run(COLUMNS, {"jobs": text})[1]


def test_sorted_frames_are_joined_by_their_row_numbers(reads, write):
    due = write("due.csv", ",due_date\n1,-2\n2,4.25\n0,9.5\n")
    files = {"numbered.csv": ",duration\n0,4\n1,2\n2,13\n"}
    reads(COLUMNS, files, READ, "-D", f"due_date=@{due}")


def test_row_numbers_that_nothing_shares_draw_a_warning(run, write):
    write("due.csv", ",due_date\n1,-2\n2,4.25\n0,9.5\n")
    _, messages = run(COLUMNS, {"bare.csv": "duration\n4\n2\n13\n"}, "-Ddue_date=@due.csv")
    assert "due.csv:1:1: warning: these row numbers are out of order" in messages


def workbook(sheets, properties=""):
    """A cell is text, a number, None, or a tuple of its attributes and its XML."""
    strings, files, listed, related = [], {}, "", ""
    for k, (name, rows) in enumerate(sheets.items()):
        body = ""
        for r, row in enumerate(rows, 1):
            body += f'<row r="{r}">'
            for c, cell in enumerate(row):
                if isinstance(cell, str):
                    strings.append(cell)
                    cell = ('t="s"', f"<v>{len(strings) - 1}</v>")
                if cell is not None:
                    own, inside = cell if isinstance(cell, tuple) else ("", f"<v>{cell}</v>")
                    body += f'<c r="{chr(65 + c)}{r}" {own}>{inside}</c>'
            body += "</row>"
        files[f"xl/{k}.xml"] = f"<worksheet><sheetData>{body}</sheetData></worksheet>"
        state = 'state="hidden"' if name == "old" else ""
        listed += f'<sheet name="{name}" r:id="s{k}" {state}/>'
        related += f'<Relationship Id="s{k}" Type="x/worksheet" Target="/xl/{k}.xml"/>'
    for part in ("sharedStrings", "styles"):
        related += f'<Relationship Id="{part}" Type="x/{part}" Target="{part}.xml"/>'
    formats = "".join(f'<xf numFmtId="{k}"/>' for k in (0, 14, 20, 164))
    return archive(
        files
        | {
            "xl/workbook.xml": f"<workbook>{properties}<sheets>{listed}</sheets></workbook>",
            "xl/_rels/workbook.xml.rels": f"<Relationships>{related}</Relationships>",
            "xl/sharedStrings.xml": f"<sst>{''.join(f'<si><t>{s}</t></si>' for s in strings)}</sst>",
            "xl/styles.xml": '<s><numFmt numFmtId="164" formatCode="0 &quot;days&quot;"/>'
            f"<cellXfs>{formats}</cellXfs></s>",
        }
    )


def test_each_sheet_is_a_table_of_the_one_instance(reads):
    runs = ('t="inlineStr"', "<is><r><t>dura</t></r><r><t>tion</t></r><rPh><t>x</t></rPh></is>")
    odd = [["a", ('s="3"', "<v>4</v>"), 9.5], ["b", ("", "<f>1+1</f><v>2</v>"), -2]]
    split = {
        "Work": [row[:2] for row in [HEADER, *ROWS]],
        "Due date": [[row[0], row[2]] for row in ROWS[::-1]],
    }
    files = {
        "one": workbook({"Sheet1": [HEADER, *ROWS]}),
        "margin": workbook({"S": [["Week 3"], [], *([None, *row] for row in [HEADER, *ROWS])]}),
        "odd": workbook({"S": [["job", runs, "due_date"], *odd, ["c", 12.999999999999998, 4.25]]}),
        "split": workbook(split),
        "notes": (workbook(split | {"Notes": [["by us"]]}), "'Notes' matches no parameter"),
        "hidden": (workbook(split | {"old": [HEADER, ROWS[0]]}), "hidden sheet 'old'"),
    }
    reads(COLUMNS, files, READ)
    settings = {"Jobs": [["rush", "after"], [('t="b"', "<v>1</v>")]], "S": [["scale", 4]]}
    assert reads(TYPES, {"f": workbook(settings)}, [[1], [0]])["f"]["cost"] == 2


def test_dates_and_times_in_a_workbook(reads):
    def book(style, due, properties=""):
        rows = [["duration (h)", "due_date"], *([1, (f's="{style}"', f"<v>{x}</v>")] for x in due)]
        return workbook({"S": rows}, properties)

    files = {
        "dates": (book(1, [48268.25, 48269]), "counted from 2032-02-24"),
        "mac": (book(1, [46806.25, 46807], '<workbookPr date1904="1"/>'), "from 2032-02-24"),
        "clock": (book(2, [0.25, 1]), "counted from 00:00"),
    }
    reads(COLUMNS.replace("b = due_date", "b = 1 * due_date"), files, [[1, 1], [6, 24]])


def test_bad_workbooks_are_located(run, refused):
    good = workbook({"S": [HEADER, *ROWS]})
    entity = '<!DOCTYPE a [<!ENTITY b "c">]><workbook/>'
    wide = workbook({"S": [["x" * 2**20], *[[('t="s"', "<v>0</v>")]] * 40]})
    cases = {
        "cut": (good[:-30], "", "damaged"),
        "other": (archive({"a.txt": ""}), "", "is no .xlsx workbook"),
        "entity": (archive({"xl/workbook.xml": entity}), "", "damaged"),
        "deep": (archive({"xl/workbook.xml": "<a>" * 99}), "", "nests deeper"),
        "bomb": (archive({"xl/workbook.xml": " " * 33 * 2**20}), "", "more than the limit"),
        "repeats": (wide, "", "more than the limit"),
    }
    refused(COLUMNS, cases)
    formula = workbook({"Jobs": [HEADER, ["a", ("", "<f>1+1</f><v/>"), 1]]})
    _, error = run(COLUMNS, {"f": formula}, status=1)
    assert error.startswith("f[Jobs]:B2: error: 'duration[1]' must be")
    assert "until a spreadsheet program saves it" in error


def test_minizincs_other_literals(reads):
    due = "due_date = [9.5, -2, 17 / 4];"
    files = {
        "indexed": "duration = [2: 2, 1: 4, 3: 13];" + due,
        "start": "duration = [0: 4, 2, 13];" + due,
        "enum": "Jobs = {a, 'b c', c}; duration = [c: 13, a: 4, 'b c': 2];" + due,
        "anonymous": "Jobs = anon_enum(3); duration = array1d(Jobs, [4, 2, 13]);" + due,
        "built": "Jobs = J(1..2) ++ {x}; duration = [x: 13, J(1): 4, J(2): 2];" + due,
        "sums": "n = 7 div 2; duration = [n+1, (9 - 5) mod 3 * 2] ++ [0xD];" + due,
        "unused": ('h = sum(i in 1..2)("a;"); duration = [4, 2, 13];' + due, "'h' matches no"),
    }
    reads(COLUMNS, files, READ)
    sets = [{"set": []}, {"set": [0]}, {"set": [[0, 0], 1]}]
    files = {
        "json": {"rush": [1, 0, 1], "after": sets},
        "union": "rush = [1, 0, 1]; after = [1..0, 0..<1, {0} union 1..1];",
    }
    reads(TYPES, files, [[1, 0, 1], [0, 10, 21]])
    tuples = ", ".join(f"({i + 1}, {j + 1}): {3 * j + i}" for i in (2, 0, 1) for j in range(3))
    reads(TOUR, {"f": f"d = [{tuples}];"}, [[0, 1, 2], [3, 4, 5], [6, 7, 8]])
    cube = "problem c; range R = 1..2; param a[R, R, R]: int; permute R; cost = 0;"
    cube += "output x = a[order[depth], 2, 1];"
    reads(cube, {"f": "a = [| | 1, 2 | 3, 4 |, | 5, 6 | 7, 8 | |];"}, [[3, 7]])


def test_quotes_and_padding_lose_no_rows(reads, refused):
    noted = "job,duration,due_date,note\na,4,9.5,{}\nb,2,-2,\nc,13,4.25,{}\n"
    first, second = gzip.compress(TABLE[:30].encode()), gzip.compress(TABLE[30:].encode())
    files = {
        "two_lines": (noted.format('"rush,\nthen pack"', '"2"" bore"'), "'note'"),
        "name": TABLE.replace("\na,", '\n"a\nb",'),
        "inches": (noted.format('6" bolt', '"2" bore"'), "'note'"),
        "padded": first + bytes(9) + second + bytes(5),
    }
    reads(COLUMNS, files, READ)
    cases = {
        "stray": (noted.format('"rush', 'bore 2"'), "2:9", "would swallow the rows"),
        "next": (noted.format('"rush', '"late"'), "2:9", "would swallow the rows"),
        "name": (TABLE.replace("\na", '\n"a').replace("\nb", '\nb"'), "2:1", "would swallow"),
        "trailing": (first + second + b"\0more", "", "followed by other data"),
    }
    refused(COLUMNS, cases)


def test_bare_numbers_that_fit_only_by_their_count(run, refused):
    counted = "2\nfirst\n1\n4 9\nsecond\n2\n1 2\n3 4\n"
    results, warnings = run(COLUMNS, {"counted": counted, "by_item": "3\n4 9\n2 2\n3 4\n"})
    assert [values(results[f"counted#{k}"]) for k in (1, 2)] == [[[4], [9]], [[1, 2], [3, 4]]]
    assert warnings.startswith("by_item:2:1: warning: the file has a line for each item")
    refused(
        COLUMNS, {"wrong": ("9" + counted[1:], "1:1", "counts 9 instances, but the file holds 2")}
    )
    _, warnings = run(MATRIX, {"shop": "2 2\n0 5 1 6\n1 7 0 8\n"})
    assert "shop:3:1: warning: layout 'pairs' skips numbers that come in another order" in warnings
