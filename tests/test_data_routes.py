"""Distances: TSPLIB, coordinates, edge lists, half matrices and routing services' replies."""

import json
import math

import pytest
from data_files import TOUR, labels, values


def tsplib(kind, section, body, form="FUNCTION"):
    return (
        f"NAME : t\nCOMMENT: a\nCOMMENT: b\nTYPE: TSP (x)\nDIMENSION: 3 \nEDGE_WEIGHT_TYPE : {kind}"
        f"\nEDGE_WEIGHT_FORMAT: {form} \n{section}_SECTION\n{body}\n"
    )


def test_every_explicit_form_of_tsplib(run):
    matrix = [[0, 5, 6], [5, 0, 7], [6, 7, 0]]
    files = {"sop": tsplib("EXPLICIT", "EDGE_WEIGHT", "3\n0 5 6 5 0 7 6 7 0\n EOF", "FULL_MATRIX")}
    for side, sign in (("UPPER", 1), ("LOWER", -1)):
        for diagonal in ("", "_DIAG"):
            for way in ("ROW", "COL"):
                cells = [(a, b) if way == "ROW" else (b, a) for a in range(3) for b in range(3)]
                kept = [matrix[i][j] for i, j in cells if sign * (j - i) >= (not diagonal)]
                form = f"{side}{diagonal}_{way}"
                files[form] = tsplib("EXPLICIT", "EDGE_WEIGHT", " ".join(map(str, kept)), form)
    results, _ = run(TOUR, files)
    assert {name: values(results[name]) for name in files} == dict.fromkeys(files, matrix)


def test_every_distance_function_of_tsplib(run):
    points = [(0.0, 0.0, 1.0), (1.5, 2.0, 9.0), (350.2, -7.4, 3.0)]
    functions = {
        "EUC_2D": lambda x, y, z: int(math.hypot(x, y) + 0.5),
        "EUC_3D": lambda x, y, z: int(math.hypot(x, y, z) + 0.5),
        "CEIL_2D": lambda x, y, z: math.ceil(math.hypot(x, y)),
        "MAN_2D": lambda x, y, z: int(x + y + 0.5),
        "MAN_3D": lambda x, y, z: int(x + y + z + 0.5),
        "MAX_2D": lambda x, y, z: int(max(x, y) + 0.5),
        "MAX_3D": lambda x, y, z: int(max(x, y, z) + 0.5),
        "ATT": lambda x, y, z: math.ceil(math.sqrt((x * x + y * y) / 10)),
        "XRAY1": lambda x, y, z: int(100 * max(min(x, 360 - x), y, z) + 0.5),
        "XRAY2": lambda x, y, z: int(100 * max(min(x, 360 - x) / 1.25, y / 1.5, z / 1.15) + 0.5),
    }
    files = {}
    for kind in functions:
        axes = 3 if kind.endswith("3D") or kind.startswith("X") else 2
        lines = [f"00{i + 1} " + " ".join(f"{x:e}" for x in points[i][:axes]) for i in (2, 0, 1)]
        files[kind] = tsplib(kind, "NODE_COORD", "\n".join(lines))
    # 50 minutes and 1 degree of the equator; rounding the degrees would make the first 18.
    files["GEO"] = tsplib("GEO", "NODE_COORD", "1 0 0\n2 0 0.50\n3 0 -1.00\nEOF")
    results, _ = run(TOUR, files)
    assert values(results["GEO"])[0] == [0, 93, 112]
    for kind, function in functions.items():
        gaps = [[[abs(a - b) for a, b in zip(p, q, strict=True)] for q in points] for p in points]
        assert values(results[kind]) == [[function(*gap) for gap in row] for row in gaps], kind


def test_bad_tsplib_files_are_located(refused):
    nodes = tsplib("EUC_2D", "NODE_COORD", "1 0 0\n2 3 4\n3 1 1")
    cases = {
        "fixed": (nodes + "FIXED_EDGES_SECTION\n1 2\n-1\n", "12:1", "restricts the tours"),
        "few": (nodes.replace("3 1 1", "EOF"), "8:1", "this section has 2 nodes"),
        "again": (nodes.replace("3 1 1", "2 1 1"), "11:1", "node 2 appears twice"),
        "typo": (nodes.replace("3 4", "3 4x"), "10:5", "found '4x'"),
        "axes": (nodes.replace("3 4", "3"), "10:4", "2 coordinates"),
        "type": (nodes.replace("EUC_2D", "SPECIAL"), "6:20", "'SPECIAL' is not"),
        "huge": (nodes.replace(": 3 ", ": 2000000000"), "5:12", "too large"),
        "short": (tsplib("EXPLICIT", "EDGE_WEIGHT", "1 2", "UPPER_ROW"), "8:1", "has 3 numbers"),
    }
    refused(TOUR, cases)


def test_published_tours_have_their_published_lengths(bbpc, shared):
    rows = [line.split("\t") for line in (shared / "instances/optima.tsv").read_text().splitlines()]
    optima = {row[0]: row[3] for row in rows}
    for name in ("att48", "bayg29", "ulysses16", "gr24", "berlin52"):
        text = (shared / f"instances/tsp/{name}.opt.tour").read_text().split("TOUR_SECTION")[1]
        order = [int(word) for word in text.split("-1")[0].split()]
        spec, data = shared / "specs/smallest.bbp", shared / f"instances/tsp/{name}.tsp"
        flags = ["--backend", "tcc", "--upper", order, "--node-limit", 1]
        (result,) = bbpc.json("run", spec, data, *flags)
        assert result["cost"] == int(optima[f"tsp/{name}.tsp"]), name


SYMMETRIC = [[0, 30, 50], [30, 0, 40], [50, 40, 0]]
ONE_WAY = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
ONE_WAY_READ = [[0, 3, 5], [1, 0, 6], [2, 4, 0]]
PLAIN = TOUR.replace("permute", "input plain { read n, d; }\npermute")


def test_halves_edge_lists_and_coordinates(reads):
    edges = [("a", "b", 30), ("a", "c", 50), ("b", "c", 40)]
    files = {
        "lower": ",a,b,c\na,0,,\nb,30,0,\nc,50,40,0\n",
        "upper": ",a,b,c\na,-,30,50\nb,,-,40\nc,,,-\n",
        "short": "km,a,b,c\na\nb,30\nc,50,40\n",
        "r": '"","a","b","c"\n"a",0,NA,NA\n"b",30,0,NA\n"c",50,40,0\n',
        "ragged": {"d": [[0], [30, 0], [50, 40, 0]]},
        "atlas": ",a,b\nb,30,\nc,50,40\n",
        "above": ",b,c\na,30,50\nb,,40\n",
        "objects": {"d": {"a": {"b": 30, "c": 50}, "b": {"c": 40}}},
        "triangle": "3\n0\n30 0\n50 40 0\n",
        "no_diagonal": "3\n30 50\n40\n",
        "edges": "from,to,cost\n" + "".join(f"{a},{b},{x}\n" for a, b, x in edges),
        "headless": ("".join(f"{a};{b};{x}\n" for a, b, x in edges), "read as an edge"),
        "numbered": "km,Source,Target\n40,3,2\n30,1,2\n50,1,3\n",
        "square.csv": ("1,2,30\n1,3,50\n2,3,40\n", "read as an edge"),
        "records": {"d": [{"from": a, "to": b, "km": x} for a, b, x in edges]},
        "triples": ({"d": edges}, "read as an edge"),
        "two": ("from,to,minutes,km\na,b,1,30\na,c,1,50\nb,c,1,40\n", "is read from 'km'"),
        "plane": ("city,x,y\na,0,0\nb,30,0.2\nc,30,40\n", "Euclidean distances, rounded"),
        "spaced": ("id x y\n1 0 0\n2 30 0\n3 30 40\n", "Euclidean"),
        "lists": ({"x": [0, 30, 30], "y": [0, 0, 40]}, "Euclidean"),
        "points": ({"locations": [[0, 0], [30, 0], [30, 40]]}, "Euclidean"),
        "called_x": "x,y,z\n0,30,50\n30,0,40\n50,40,0\n",
        "savetxt": ("0 30 50\n30 0 40\n50 40 0\n", "no layout fits"),
    }
    reads(PLAIN, files, SYMMETRIC)


def test_latitudes_and_longitudes_give_metres_on_the_globe(reads, refused):
    quarter = round(6371008.8 * math.pi / 2)
    table = "name,Lon,Lat\na,0,0\nb,90,0\nc,-17,90\n"
    expected = [[quarter * (i != j) for i in range(3)] for j in range(3)]
    reads(TOUR, {"f": (table, "great-circle distances in whole metres")}, expected)
    refused(TOUR, {"swapped": (table.replace("-17,90", "5,120"), "4:5", "off the globe")})


def test_replies_of_routing_services(reads, run, write):
    nothing = [[9] * 3] * 3
    entries = [[{"distance": x, "time": 9, "to_index": 0} for x in row] for row in ONE_WAY]
    elements = [
        [{"distance": {"text": "", "value": x}, "status": "OK"} for x in r] for r in ONE_WAY
    ]
    files = {
        "one": ({"code": "Ok", "durations": ONE_WAY, "sources": [{"name": ""}] * 3}, "'durations'"),
        "both": ({"durations": nothing, "distances": ONE_WAY}, "could be any of"),
        "entries": ({"sources_to_targets": entries}, "is read from 'distance'"),
        "elements": ({"rows": [{"elements": row} for row in elements]}, "'distance'"),
        "flat": ({"matrix": {"numOrigins": 3, "times": sum(ONE_WAY, [])}}, "'times'"),
        "pairs": json.dumps(
            [
                {"originIndex": i, "destinationIndex": j, "distanceMeters": ONE_WAY[i][j]}
                for j in range(3)
                for i in range(3)
            ]
        ),
    }
    reads(TOUR, files, ONE_WAY_READ)
    write("reply", {"code": "Ok", "durations": ONE_WAY})
    timed = TOUR.replace("permute", "param due[Cities]: int; permute") + "output e = 1 * due[1];"
    results, _ = run(timed, {}, "-Dd=@reply", "-Ddue=0:01,0:02,0:03")
    assert results[None]["outputs"]["e"] == [60] * 3
    results, messages = run(TOUR, {}, "-D", "d=@both#durations")
    assert (values(results[None]), messages) == (nothing, "")


def test_doubtful_distances_are_named(run, refused):
    near = tsplib("EUC_2D", "NODE_COORD", "1 0.1 0.2\n2 0.9 0.4\n3 0.3 0.3")
    files = {
        "near": near,
        "flat": tsplib("GEO", "NODE_COORD", "1 0 0\n2 500 20\n3 1 1"),
        "zeros": {"d": [[int(i < j) for j in range(4)] for i in range(4)]},
        "case": "from,to,km\nash,elm,1\nAsh,fir,2\n",
        "sparse": "from,to,km\na,b,1\nb,a,2\nb,c,3\nc,a,4\n",
    }
    _, warnings = run(TOUR, files)
    assert "near:9:3: warning: the places are so close" in warnings
    assert "flat:10:3: warning: this place is off the globe" in warnings
    assert "zeros:1:7: warning: half of 'd' is zeros" in warnings
    assert "'ash' and 'Ash' are taken to be different" in warnings
    assert "the 2 arcs that are not listed do not exist" in warnings
    cases = {
        "dash": (",a,b,c\na,0,-,1\nb,1,0,1\nc,1,1,0\n", "2:5", "write 0, or inf"),
        "again": ("from,to,km\na,b,1\nb,c,1\na,b,2\n", "4:5", "another value on line 2"),
        "exact": (near.replace("EUC", "EXACT"), "10:3", "declare it decimal or real"),
    }
    refused(TOUR, cases)
    _, note = run(
        TOUR.replace("input tsplib(n, d);", ""), {"f": ",a,b,c\na,-,1,1\nb,1,-,1\nc,1,1,-"}
    )
    assert "f:2:3: note: a dash or a gap on the diagonal" in note


SECTIONS = """
problem sections;
param n: int;
range Places = 1..n;
range Customers = 2..n;
param d[Places, Places]: real;
param capacity: int;
param demand[Customers]: int;
param latest[Places]: int;
param earliest[Places]: int;
permute Customers;
cost = capacity;
output a = d[1, order[depth]];
output b = demand[order[depth]];
output c = latest[order[depth]] - earliest[order[depth]];
"""


def test_other_keys_and_sections_fill_their_parameters(reads):
    body = (
        "2 1 1\n0 0 0\n1 3 4\nDEMAND_SECTION\n0 0\n2 7\n1 8\n"
        "TIME_WINDOW_SECTION\n0 0 9\n1 2 5\n2 1 7\nDEPOT_SECTION\n{}\n-1\nEOF"
    )
    text = "CAPACITY : 20\n" + tsplib("EXACT_2D", "NODE_COORD", body)
    files = {"first": text.format(0), "other": (text.format(2), "the depot is node '2'")}
    results = reads(SECTIONS, files, [[5, math.sqrt(2)], [8, 7], [3, 6]])
    assert (results["first"]["cost"], labels(results["first"])) == (20, ["1", "2"])


def test_geom_is_metres_on_its_own_sphere(run):
    results, _ = run(TOUR, {"f": tsplib("GEOM", "NODE_COORD", "1 0 0\n2 0 0.5\n3 -90 0")})
    assert values(results["f"])[0] == [0, *(int(6378388 * math.radians(a) + 1) for a in (0.5, 90))]


@pytest.mark.parametrize(("items", "order"), [("1..n", [1, 3, 4, 2]), ("1..n - 1", [2, 3, 1])])
def test_a_tour_file_is_an_upper_bound(run, write, items, order):
    spec = f"problem p; param n: int = 4; range R = {items}; permute R; cost = 0;"
    for nodes in ("2\n1\n3\n4", "0 2 3 1"):
        tour = write("best.tour", f"NAME : t\nTYPE : TOUR\nTOUR_SECTION\n{nodes}\n-1\nEOF\n")
        assert run(spec, {}, "--upper", f"@{tour}")[0][None]["order"] == order
    tour = write("long.tour", "TOUR_SECTION\n1 2 3 4 5 6 7\n")
    assert "the tour has 7 nodes" in run(spec, {}, "--upper", f"@{tour}", status=1)[1]
