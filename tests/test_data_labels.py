"""Labels decide, not positions; and only data goes into a matrix."""

import random

from data_files import COLUMNS, MATRIX, TOUR, labels, values

CLASSES = """
problem classes;
param n: int;
range Jobs = 0..n - 1;
range Kinds = 5..6;
param gap[Kinds, Kinds]: int;
param kind[Jobs]: int;
param after[Jobs]: set of Jobs;
permute Jobs;
cost = 0;
output a = kind[order[depth]];
output b = sum(10 + i for i in after[order[depth]]);
"""
GAPS = ",big,small\nbig,1,2\nsmall,3,4\n"


def test_labels_stand_for_their_numbers(run, write):
    table = 'job,kind,after\ncut,small,\nweld,big,cut\npaint,small,"cut, weld"\n'
    results, _ = run(CLASSES, {"named": table}, "-D", f"gap=@{write('gaps.csv', GAPS)}")
    assert values(results["named"]) == [[6, 5, 6], [0, 10, 21]]


def test_a_doubtful_label_is_refused(refused, write):
    header, gaps = "job,kind,after\n", f"gap=@{write('gaps.csv', GAPS)}"
    cases = {
        "unknown": (header + "a,huge,\n", "2:3", "must be the label of"),
        "mixed": (header + "a,5,\nb,big,\n", "3:3", "only labels or only numbers"),
        "twice": (header + "a,5,\na,5,\nb,5,a\n", "4:5", "more than one row"),
        "clock": (header + "a,08:15,\n", "2:3", "plain numbers"),
    }
    refused(CLASSES, cases, "-D", gaps)
    gap = "param gap[Kinds, Kinds]: int;\n"
    late = CLASSES.replace(gap, "").replace("permute", gap + "permute")
    refused(late, {"late": (header + "a,big,\n", "2:3", "declare it after gap")}, "-D", gaps)


D = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
D_READ = [list(column) for column in zip(*D, strict=True)]
P = [[11, 21, 31, 41], [12, 25, 33, 47]]


def square(rows, columns, names="abc", heads=None, corner=""):
    lines = [[corner, *((heads or names)[j] for j in columns)]]
    lines += [[names[i], *(D[i][j] for j in columns)] for i in rows]
    return "".join(",".join(map(str, line)) + "\n" for line in lines)


def test_columns_may_come_in_another_order_than_rows(reads):
    order, other = [0, 1, 2], [2, 0, 1]
    files = {
        "names": square(order, other),
        "bays": square(order, other, ["1A", "1E2", "2B"]),
        "ids": square(order, other, ["30", "10", "20"]),
        "corner": square(order, other, ["30", "10", "20"], corner="stop"),
        "counted": square(order, other, "123"),
        "mangled": square(order, other, ["New York", "1A", "NA"], ["New.York", "X1A", "NA."]),
        "abbreviated": (square(order, order, ["Ash", "Elm", "Fir"], "AEF"), "in the same order"),
        "to_from": "to/from,a,b,c\na,0,3,5\nb,1,0,6\nc,2,4,0\n",
        "objects": {"d": {"a": {"c": 2, "b": 1}, "b": {"a": 3, "c": 4}, "c": {"b": 6, "a": 5}}},
        "indexed": "d = [| c: a: b: | a: 2, 0, 1 | b: 4, 3, 0 | c: 0, 5, 6 |];",
    }
    results = reads(TOUR, files, D_READ)
    assert labels(results["ids"]) == ["30", "10", "20"]


JOINED = """
problem joined;
param n: int;
param m: int;
range Places = 0..n - 1;
range Stops = 1..n - 1;
range Vans = 1..m;
param load[Stops]: int;
param opens[Places]: int;
param d[Places, Places]: int;
param fee[Vans, Places]: int;
permute Stops;
cost = 0;
output a = load[order[depth]];
output b = opens[order[depth]];
output c = d[0, order[depth]];
output e = sum(d[order[depth], i] * opens[i] for i in Places);
output f = sum(fee[k, order[depth]] for k in Vans);
"""


def test_tables_in_any_order_are_joined_by_label(run, write):
    chance = random.Random(1)
    for names in (["hub", "b c", "d", "e", "f"], ["7", "3", "20", "1", "5"]) * 2:
        opens, load, fee = ({x: chance.randrange(99) for x in names} for _ in range(3))
        d = {x: {y: chance.randrange(99) for y in names} for x in names}

        def mixed(names=names):
            return chance.sample(names, len(names))

        columns = mixed()
        rows = "".join(f"{x}," + ",".join(str(d[x][y]) for y in columns) + "\n" for x in mixed())
        write("d.csv", "place," + ",".join(columns) + "\n" + rows)
        write("load.json", {x: load[x] for x in mixed(names[1:])})
        write("fee.csv", "place,small,large\n" + "".join(f"{x},{fee[x]},0\n" for x in mixed()))
        main = "place,opens\n" + "".join(f"{x},{opens[x]}\n" for x in names)
        flags = ["-Dd=@d.csv", "-Dload=@load.json", "-Dfee=@fee.csv"]
        results, _ = run(JOINED, {"main": main}, *flags)
        expected = [
            (load[x], opens[x], d[names[0]][x], sum(d[x][y] * opens[y] for y in names), fee[x])
            for x in labels(results["main"])
        ]
        assert list(zip(*values(results["main"]), strict=True)) == expected
        assert sorted(labels(results["main"])) == sorted(names[1:])


def test_labels_that_do_not_match_are_listed(run, refused, write):
    cases = {
        "typo": (
            square([0, 1, 2], [0, 1, 2], heads="abx"),
            "1:6",
            "only here: 'x'; only there: 'c'",
        ),
        "twice": (square([0, 1, 2], [1, 0, 0]), "1:1", "more than once here: 'a'"),
    }
    refused(TOUR, cases)
    main = {"jobs": "job,duration\na,1\nb,2\n"}
    for rows, words in (
        ("x,1\ny,2\n", "only here: 'x', 'y'; only there: 'a', 'b'"),
        ("b,1\na,2\nc,3\n", "only here: 'c'"),
    ):
        write("due", "job,due_date\n" + rows)
        assert words in run(COLUMNS, main, "-Ddue_date=@due", status=1)[1]
    write("due", "job,due_date\n1,5\n2,6\n")
    results, warnings = run(COLUMNS, main, "-Ddue_date=@due")
    assert values(results["jobs"]) == [[1, 2], [5, 6]]
    assert "taken to be in the same order" in warnings


def test_a_depot_must_stand_where_the_spec_has_it(run, write):
    write("load", "stop,load\na,1\nb,2\n")
    main = {"f": {"places": ["a", "b", "hub"], "opens": [0] * 3, "d": D, "fee": [[0] * 3]}}
    assert "whose first is 'a'" in run(JOINED, main, "-Dload=@load", status=1)[1]


INDEXING = CLASSES.replace("cost = 0;", "cost = 0 * sum(gap[kind[j], 5] for j in Jobs);")


def test_ids_and_names_with_spaces_stand_for_their_rows(reads, refused, write):
    gaps = "gap=@" + str(write("gaps.csv", "kind,20,10\n20,1,2\n10,3,4\n"))
    header = "job,kind,after\n"
    files = {
        "shuffled": header + "2,10,\n0,20,2\n1,10,0 2\n",
        "tens": header + "30,10,\n10,20,30.0\n20,10,10;30\n",
        "beside": 'name,id,kind,after\na,30,10,NA\nb,10,20,30\nc,20,10,"[10, 30]"\n',
        "positions": header + "101,6,\n102,5,0\n103,6,0 1\n",
        "spaces": header + "lay floor,10,-\nlay,20,lay floor\nx,10,lay lay floor\n",
        "commas": header + '"cut, rough",10,\nb,20,"cut, rough"\nc,10,"b, cut, rough"\n',
        "python": header + "a b,10,[]\nc,20,['a b']\nd,10,\"['a b', 'c']\"\n",
        "json": {"id": [9, 7, 8], "kind": [10, 20, 10], "after": [[], [9], [7, 9]]},
        "strings": {"labels": ["2", "0", "1"], "kind": [6, 5, 6], "after": [[], [0], [0, 1]]},
    }
    reads(INDEXING, files, [[6, 5, 6], [0, 10, 21]], "-D", gaps)
    cases = {
        "stranger": (header + "5,10,\n1,10,5\n7,10,2\n", "4:6", "which is no row's id"),
        "misspelt": (header + "lay floor,10,\nb,10,lay flor\n", "3:6", "'lay flor'"),
    }
    refused(INDEXING, cases, "-D", gaps)


def jobs(header, *extra):
    """P with a row for each job, and more columns after its name."""
    rows = [["abcd"[j], *(column[j] for column in extra), P[0][j], P[1][j]] for j in range(4)]
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


def test_only_data_goes_into_a_matrix(reads):
    totals = [a + b for a, b in zip(*P, strict=True)]
    plain = jobs("job,saw,drill")
    files = {
        "id": jobs("job,id,saw,drill", [7, 3, 9, 4]),
        "number": jobs("job,Order no.,saw,drill", [7, 3, 9, 4]),
        "total": (jobs("job,Row total,saw,drill", totals), "'Row total' is taken for totals"),
        "due": (jobs("job,dueDate,saw,drill", [7, 3, 9, 4]), "'dueDate' is taken for"),
        "note": (jobs("job,colour,saw,drill", "wxyz"), "'colour' is taken for text"),
        "foreign": (
            "".join(f"{x},{t}\n" for x, t in zip(plain.split(), ["Summe", *totals], strict=True)),
            "'Summe' is taken for totals",
        ),
        "pandas": "".join(f"{i},{x}\n" for i, x in zip(["", *"3102"], plain.split(), strict=True)),
        "parts": (jobs("part,saw,drill"), "its rows are taken for Jobs"),
        "sideways": ("machine,a,b,c,d\nsaw,11,21,31,41\ndrill,12,25,33,47\ndue,9,9,9,9\n", "'due'"),
        "serial": "job,saw,drill\n7,11,12\n8,21,25\n9,31,33\n10,41,47\n",
        "long": "job,machine,time\n"
        + "".join(f"{'abcd'[j]},M{k},{P[k][j]}\n" for j in range(4) for k in range(2)),
        "named": "n = 4; m = 2; p = array2d(Jobs, Machines, [11,12,21,25,31,33,41,47]);",
        "later": "p = array2d(Jobs, Machines, [11,12,21,25,31,33,41,47]); n = 4; m = 2;",
        "sized": "n = 4; m = 2; p = array2d(1..n, 1..m, [| 11,12 | 21,25 | 31,33 | 41,47 |]);",
        "enum": "Jobs = {a, b, c, d}; p = array2d(Jobs, Machines, [11,12,21,25,31,33,41,47]);",
    }
    reads(MATRIX, files, P)


def test_what_only_looks_like_an_id_or_a_total_is_data(reads):
    items = "machine,key,name,weight,Total recall\nsaw,11,21,31,41\ndrill,12,25,33,47\n"
    reads(MATRIX, {"f": items}, P)
    sums = ",a,b,c\na,0,10,10\nb,10,0,10\nc,20,5,25\n"
    reads(TOUR, {"f": sums}, [[0, 10, 20], [10, 0, 5], [10, 10, 25]])
    reads(TOUR, {"f": "i,j,k\n9,1,2\n3,9,4\n5,6,9\n"}, [[9, 3, 5], [1, 9, 6], [2, 4, 9]])


def test_other_columns_may_be_the_matrix(reads):
    spec = MATRIX.replace("input by_machine", "param due[Jobs]: int;\ninput by_machine")
    spec += "output late = due[order[depth]];"
    files = {"f": (jobs("job,due,saw,drill", [7, 3, 9, 4]), "from 'saw' on, are read as 'p'")}
    reads(spec, files, [*P, [7, 3, 9, 4]])


def test_a_table_that_could_lie_either_way_says_so(run):
    files = {"tall": jobs(",saw,drill"), "ids.csv": "1,5,5\n2,6,6\n3,7,7\n4,8,8\n"}
    _, warnings = run(MATRIX, files)
    assert (
        "tall:2:1: warning: 'p' could lie either way: its rows are taken for Machines" in warnings
    )
    assert "ids.csv:1:1: warning: the first column counts up" in warnings
