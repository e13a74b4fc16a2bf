"""Random specs whose bound and step are loops within loops, of the shapes that get lanes and of
shapes that only look as if they might. They take the data of random_spec.py.

The bound mixes the result of every loop into one number, so that none can hide behind another.
"""

import itertools
import random

from random_spec import PARAMETERS

DOMAINS = ["remaining", "placed", "Items", "before[u] | {u}", "low + 1..high", "u..high"]
DOMAINS += ["reversed(remaining)", "reversed(Items)", "remaining - {u}"]
COMPARISONS = ["<", "<=", ">", ">="]


class Loops:
    """Inside each, `u` is the outer loop's item and `i` the inner loop's."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.names = (f"v{number}" for number in itertools.count())
        self.arrays = []

    def term(self, size=2):
        if size == 0:
            leaves = ["a[i]", "d[u, i]", "d[i, u]", "p[m, i]", "i", "a[u]", "depth", "3"]
            leaves += ["(2 * d[i, u] - a[i] + a[u])", "max(a[i], 3 - a[i])"]
            leaves += ["by_position[i - low + 1]", *(f"{name}[i]" for name in self.arrays)]
            return self.pick(leaves)
        x, y = self.term(size - 1), self.term(0)
        forms = [f"({x} + {y})", f"({x} - {y})", f"min({x}, {y})", f"max({x}, {y})", x, y]
        return self.pick([*forms, f"({x} % 4 * {y})", f"({self.condition()} ? {x} : {y})"])

    def condition(self):
        ordered = f"{self.term(0)} {self.pick(COMPARISONS)} {self.term(0)}"
        return self.pick([ordered, "flag[i]", "i in before[u]", "i != u", "i < u", "depth > 1"])

    def reduction(self, x):
        start, step = self.pick(
            [
                ("5", f"{x} += {self.term()};"),
                ("0", f"{x} -= {self.term()};"),
                ("40", f"{x} = min({x}, {self.term()});"),
                ("-2", f"{x} = max({self.term()}, {x});"),
                ("1", f"if {self.condition()} {{ {x} = u; }}"),
                ("0", f"for k in Keys {{ if p[k, i] > a[u] {{ {x} += p[k, i]; }} }}"),
                ("0", f"{x} = ({x} * 2 + {self.term(0)}) % 8;"),
                ("0", f"if {self.condition()} {{ {x} = i; }}"),
                ("0", f"{x} += {self.term(0)}; if {x} > 9 {{ break; }}"),
            ]
        )
        return f"var {x} = {start};", step, x

    def scan(self, x):
        extreme, step, floor = self.pick(["max", "min"]), self.term(1), self.term(1)
        carry = self.pick(
            [
                f"{x} = {extreme}({x}, {floor}) + {step};",
                f"{x} = {extreme}({floor}, {x} - {step});",
                f"let {x}_start = {extreme}({floor}, {x}); {x} = {step} + {x}_start;",
                f"if {x} {self.pick(COMPARISONS)} a[i] {{ {x} = a[i]; }} {x} += {step};",
                f"if {self.condition()} {{ {x} = {extreme}({x}, {floor}); }} else {{ {x} -= i; }}",
                f"{x} += {step};",
                f"{x}_first += {step}; {x} = {extreme}({x}, {x}_first + {floor}) + a[i];",
                f"{x} = min(max({x}, {floor}) + {step}, 20);",
                f"{x} = {step} - {extreme}({x}, {floor});",
            ]
        )
        use = f"{x}_all += {x} % 8;"
        return (
            f"var {x} = {self.pick(['0', '-7', 'a[u]'])}; var {x}_first = 1; var {x}_all = 0;",
            self.pick([carry, use + carry, carry + use]),
            f"{x} + 3 * {x}_first + 7 * {x}_all",
        )

    def best(self, x):
        key, sign = self.term(), self.pick(COMPARISONS)
        keeps = f"{x}_key = {key}; {x} = i; {x}_with = {self.term(1)};"
        return (
            f"var {x} = 0; var {x}_key = {self.pick(['-9', '2', '30'])}; var {x}_with = 0;",
            f"if {key} {sign} {x}_key {{ {keeps} }}",
            f"{x} + 3 * {x}_key + 7 * {x}_with",
        )

    def best_by_index(self, x):
        key = self.pick(["a[{0}]", "d[u, {0}] % 4", *(f"{name}[{{0}}]" for name in self.arrays)])
        better = f"{key.format('i')} {self.pick(COMPARISONS)} {key.format(x)}"
        step = self.pick(
            [
                f"if {x} == -100 or {better} {{ {x} = i; }}",
                f"if {x} == -100 {{ {x} = i; }} else if {better} {{ {x} = i; }}",
                f"if {x} != -100 and {better} {{ {x} = i; }}",
            ]
        )
        return f"var {x} = -100;", step, x

    def update(self, _):
        name = self.pick(self.arrays)
        value = self.pick([f"{self.term()} % 32", f"min({name}[i], {self.term(1)})", f"{name}[u]"])
        return "", f"{name}[i] = {value};", f"{name}[u]"

    def inner(self, shapes):
        parts = [self.pick(shapes)(next(self.names)) for _ in range(self.random.randint(1, 3))]
        steps = [
            f"if {self.condition()} {{ {step} }}" if self.random.random() < 0.3 else step
            for _, step, _ in parts
        ]
        mixed = "".join(f"mix = (mix * 31 + {result}) % 1009; " for _, _, result in parts)
        loop = f"for i in {self.pick(DOMAINS)} {{ {' '.join(steps)} }}"
        return f"{' '.join(start for start, _, _ in parts)}\n{loop}\n{mixed}"

    def listing(self):
        name, clause = next(self.names), f"for i in {self.pick(DOMAINS)} if {self.condition()}"
        made = self.pick([f"[{self.term()} {clause}]", f"sorted(i {clause} by {self.term(1)})"])
        return f"let {name} = {made}; for e in {name} {{ mix = (mix * 31 + e) % 1009; }} "

    def part(self, total):
        self.arrays = [next(self.names), next(self.names), *self.pick([[], ["pull"]])]
        own = self.arrays[:2]
        declaration = (
            "".join(f"var {name}[i in Items] = a[i] % 8; " for name in own) + "var mix = 0;"
        )
        reading = [self.reduction, self.scan, self.best, self.best_by_index]
        self.arrays, everything = own, self.arrays
        loops = self.inner([*reading, self.update, self.update])
        self.arrays = everything
        loops += self.inner(reading) + self.listing()
        outer = f"for u in {self.pick(['remaining', 'placed', 'low..low + 1'])} if u <= min(high, low + 3)"
        return f"fn {total}(): int {{\n{declaration}\n{outer} {{\n{loops}}}\nreturn mix; }}\n"


# Of arrays that lie side by side, so that a vector of one runs over into the other.
UPDATES = ["pull[i] = max(pull[i], d[j, i] % 32);", "push[i] = (push[i] + d[i, j]) % 16;"]
CHAINS = [
    "var t = 0; for i in Items { t = max(t, due[i]) + d[j, i] % 4; due[i] = t; push[i] -= 1; }",
    "var t = 9; for i in reversed(Items) { due[i] = min(t, due[i]) - a[i]; t = due[i]; }",
    "due[low] += a[j]; for i in low + 1..high { due[i] = max(due[i - 1], due[i]) + a[j]; }",
]
BY_DEPTH = [
    "sum(d[i, k] % 8 * depth for i in low + depth..high for k in Items if i != k)",
    "sum(e * last % 5 for e in sorted(a[i] + depth for i in low + depth..high))",
    "(last > low ? sorted(a[i] * depth for i in Items)[1 + last - low] % 8 : 1)",
    "sum(e % 4 * last for e in [d[i, k] + depth for i in Items for k in i..high])",
]
GRAPHS = [
    "mst(d[i, k] + a[i] + by_position[k - low + 1] for i, k in remaining)",
    "mst(d[i, k] % 4 + pull[i] for i, k in placed | before[last])",
    "assignment(grid[1, i] + sum(p[o, i] % 8 * (p[o, k] + depth) for o in Keys) "
    "for i in remaining for k in Items)",
    "assignment(d[i, k] + pull[k] for i in remaining | {last} for k in Items if i != k)",
    "assignment(d[k, i] for i in remaining for k in remaining if k != i + 1 or depth == 2)",
]


def random_loops(seed, parts=4):
    loops = Loops(seed)
    names = [f"part{number}" for number in range(parts)]
    functions = "".join(loops.part(name) for name in names)
    calls = " + ".join(f"{name}()" for name in names)
    return f"""{PARAMETERS}
let by_position = [a[i] for i in Items];
state last = low;
state pull[i in Items] = a[i] % 4;
state grid[Keys, Items] = 0;
state due[Items] = 0;
state push[Items] = 1;
state paid = 0;
append j {{
    require len({{i for i in remaining if i < j}}) < 2 or j == high;
    for k in Keys for i in {loops.pick(["remaining", "Items", "j..high"])} {{
        grid[k, i] = (grid[k, i] + p[k, j] * (d[i, j] % 2)) % 16;
    }}
    for i in {loops.pick(["remaining", "placed"])} {{
        {" ".join(loops.random.sample(UPDATES, 2))}
        paid += sum(d[k, i] % 2 for k in before[j] if k < i) % 2;
    }}
    {loops.pick(CHAINS)}
    last = j;
}}
cost = paid + sum(grid[m, i] + push[i] + due[i] % 16 for i in Items);
{functions}
bound mixed = {loops.pick(GRAPHS)} + {loops.pick(BY_DEPTH)} + {calls};
"""
