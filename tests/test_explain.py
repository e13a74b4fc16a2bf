"""bbpc explain."""

SPEC = """problem tour;
param n: int; range Stops = 1..n; param d[Stops, Stops]: int; param fee[Stops]: int;
permute Stops;
state here = 1;
state length = 0;
append j { length += d[here, j] + fee[j]; here = j; }
cost = length;
bound fees = length + sum(fee[j] for j in remaining);
bound tree = length + mst(d[i, j] for i, j in remaining);
dominance shorter(a, b) = a.placed == b.placed and a.here == b.here and a.length <= b.length;
"""


def data(write, distance):
    return write("data.json", {"d": [[distance] * 3] * 3, "fee": [1, 2, 3]})


def test_it_describes_the_whole_plan(bbpc, spec_file, write):
    assert (
        bbpc("explain", spec_file(SPEC), data(write, 10)).stdout.split("\nData\n")[0]
        == """Search
  B  branch    = append
  S  select    = BEAM
  E  eliminate = U/DBAS, AS/DB, BFS/DB, DB/AS, TIES
  D  dominance = shorter
  L  bound     = fees, tree, derived
  U  upper     = local
     finish    = full

Numbers
  16 bits: no number in a node or a lane can pass 45, which line 8, column 21 may reach

Node: 32 bytes
        16  L, the depth and a link
         8  remaining
         2  here
         2  length
         2  the sum at line 8, kept up to date
         2  padding

Lanes
  append: in lanes; only a child that survives them gets a state of its own
  bound fees: in lanes
  bound tree: only after the dominance test, and one child at a time, as line 9 builds a set \
for each child, which nested loops would then have to share
      (keep it in a bound of its own, after the cheaper ones)
    the work from line 9 on is remembered, by the state that it reads
    the loop at line 9 has a lane for each round

Dominance
  key: placed, here

Derived from append
  here    only equal values can be compared
  length  a total: it only gains terms, which the cost adds up
  dominance, not in force: a.placed == b.placed and a.here == b.here and a.length <= b.length
  bound: the cheapest path through the values of here
    no graph for this instance: there are under 4 items

Errors that the search still checks for
  not the overflow of ints: the proof of width rules it out
  line 6, column 24: index _ of 'd' is outside Stops
"""
    )


def test_the_width_follows_the_data(bbpc, spec_file, write):
    for distance, expected in [
        (10**5, "32 bits: "),
        (10**12, "64 bits: "),
        (10**17, "64 bits, checked: the value at line 2, column 41 may reach 2^53 or more"),
    ]:
        assert expected in bbpc("explain", spec_file(SPEC), data(write, distance)).stdout
    assert "give DATA to see which" in bbpc("explain", spec_file(SPEC)).stdout


def test_it_says_why_a_spec_is_slow(bbpc, spec_file):
    looping = SPEC + "fn f(x: int): int { var i = x; while i * i < 50 { i *= 2; } return i; }\n"
    looping += "bound slow = f(length + 1);\n"
    explained = bbpc("explain", spec_file(looping), "--bound", "slow").stdout
    assert "line 11 has a `while` that does not count\n      (write it as a `for`" in explained
    keyless = SPEC.replace("a.placed == b.placed and a.here == b.here and", "")
    assert "each test is a scan" in bbpc("explain", spec_file(keyless)).stdout


def test_it_claims_lanes_only_where_the_run_has_them(bbpc, spec_file, solve, write):
    """Sorting once would divide by a weight of 0, which the spec itself never does."""
    spec = """problem smith; param n: int; range Jobs = 1..n;
        param p[Jobs]: int; param w[Jobs]: int;
        permute Jobs; state time = 0; state total = 0;
        append j { require depth > 1 or j == 1; time += p[j]; total += w[j] * time; }
        cost = total;
        bound ratio {
            if depth == 0 { return 0; }
            var t = time; var least = total;
            for j in sorted(j for j in remaining by p[j] / w[j]) { t += p[j]; least += w[j] * t; }
            return least;
        }"""
    for first in (0, 1):
        jobs = write("jobs.json", {"p": [3, 5, 2, 7, 4, 6], "w": [first, 2, 3, 1, 5, 4]})
        [result] = solve(spec, jobs, backend="cc")
        assert result["cost"] == 187 + 3 * first
        claimed = ": in lanes" in bbpc("explain", spec_file(spec), jobs).stdout
        assert claimed == (result["lane_bits"] > 0) == (first == 1)
