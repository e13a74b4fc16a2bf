"""What the front end spells out for the code generator means what it says."""

HEAD = """problem shorthand;
param n = 4;
range One = 1..1;
range Small = 1..n;
range Wide = 0..n + 2;
range Empty = 3..1;
var top = 0;
setup { top = 5; }
range Late = 2..top;
setup { top = 9; }
let odd: set of Small = {1, 3};
let same: set of Wide = {1, 3};
let ends: set of Wide = {0, 3, 6};
let xs = [3, 1, 2];
fn total(x: list of real): real = sum(x);
fn widen(s: set of Wide) = s | {0};
fn half(x: int) { if x % 2 == 0 { return x // 2; } return x / 2; }
fn edited(): list of int { var y = xs; y[2] = 7; y[3] *= 5; y[1] //= 2; return y; }
fn shrunk(): set of Small { var s = Small; s -= ends; s &= 0..2; s |= same; return s; }
fn walked(): int { var t = 0; for x in {9, 2, 9} { t = 10 * t + x; } return t; }
fn pairs(): int { var t = 0; for i, j in Small if i < j { t += 1; if t == 4 { break; } } return t; }
permute One;
cost = 0;
"""

VALUES = {
    "[min(4, 2, 3), max(1, 2.5, 2)]": [2, 2.5],
    "[sum(xs), min(xs), max(odd), sum(Small), sum(2..3), min(Empty, default = 7)]": [
        6, 1, 3, 10, 5, 7],
    "max(x for x in xs, default = 0.5)": 3,
    "[len(Small), len(Wide), len(Empty), len(Late), len(2..n), len(n..2)]": [4, 7, 0, 4, 3, 0],
    "[floor(3), ceil(-3), round(3), round(2.5), round(-2.5)]": [3, -3, 3, 3, -3],
    "sorted(xs)": [1, 2, 3],
    "reversed(xs)": [2, 1, 3],
    "[x for x in reversed(reversed(odd))]": [1, 3],
    "[x for x in {i for i in 2..9 if i % 3 == 0}]": [3, 6, 9],
    "total(xs) + total([1, 2]) + total([]) + total(1..n)": 19,
    "widen(odd)": [0, 1, 3],
    "widen(2..3)": [0, 2, 3],
    "odd & ends": [3],
    "ends - odd": [0, 6],
    "Small - (0..2)": [3, 4],
    "(3..9) & Small": [3, 4],
    "{2} | odd": [1, 2, 3],
    "odd == same and same <= Small and odd < Wide and Wide > same and odd != ends": True,
    "ends <= Small or odd < same or odd != same or odd >= ends": False,
    "n in {2, 4} and 9 not in {2, 4} and 2.0 in xs and 7 not in odd and 2 in 1..n": True,
    "n in {2 * x for x in xs}": True,
    "n > 9 ? odd : {}": [],
    "[half(4), half(5)]": [2, 2.5],
    "edited()": [1, 7, 10],
    "shrunk()": [1, 2, 3],
    "[walked(), pairs()]": [29, 4],
    "-9223372036854775808": -(2**63),
    "1 < 2 == true": True,
}  # fmt: skip


def test_each_shorthand_has_its_value(solve):
    outputs = "".join(f"output o{i} = {text};\n" for i, text in enumerate(VALUES))
    (result,) = solve(HEAD + outputs)
    assert {text: result["outputs"][f"o{i}"][0] for i, text in enumerate(VALUES)} == VALUES


def test_the_shared_specs_draw_no_message(bbpc, shared):
    for spec in sorted((shared / "specs").glob("*.bbp")):
        assert bbpc(spec, "--emit-c").stderr == ""
