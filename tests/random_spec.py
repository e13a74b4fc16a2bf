"""Random specs that use the whole language, each with a Python program that means the same.

Every piece is made twice, as (spec text, Python text). The Python side shares nothing with the
compiler, so it serves as the slow and obvious reference.

`RandomSpec` tests the language. `RandomProblem` tests the search: its rules are true.
"""

import itertools
import math
import random
from types import SimpleNamespace
from typing import NamedTuple

PARAMETERS = """problem random_spec;
param low: int;
param high: int;
param m: int;
range Items = low..high;
range Keys = 1..m;
param a[Items]: int;
param d[Items, Items]: int;
param p[Keys, Items]: int;
param r[Items]: real;
param flag[Items]: bool;
param before[Items]: set of Items;
param needs[Items]: set of Keys;
let ranked = sorted(i for i in Items by a[i]);
fn truth(b: bool): int = b ? 1 : 0;
permute Items;
"""

STATE = {"x": "int", "y": "int", "ok": "bool", "held": "Keys", "last": "item", "z": "real"}


class Code(NamedTuple):
    spec: str
    python: str


def both(pattern, *parts, python=None):
    return Code(
        pattern.format(*(part.spec for part in parts)),
        (python or pattern).format(*(part.python for part in parts)),
    )


def same(text):
    return Code(str(text), str(text))


class Generator:
    """Kinds of value: int, real, bool, list, item and key (indices), Items and Keys (sets)."""

    def __init__(self, seed, for_lanes):
        self.random = random.Random(seed)
        self.for_lanes = for_lanes  # keep to what has lanes, so that they are what is tested
        self.reals = self.random.random() < 0.3
        self.scope = []  # (name, kind, may be assigned)
        self.functions = []
        self.names = itertools.count(1)
        self.placing = False
        self.loops = 0

    def pick(self, *makers):
        return self.random.choice([maker for maker in makers if maker])()

    def named(self, kind):
        names = [name for name, its_kind, _ in self.scope if its_kind == kind]
        return names and (lambda: same(self.random.choice(names[-3:] + names)))

    def value(self, kind, size):
        if kind in ("Items", "Keys"):
            return self.set(kind, size)
        return getattr(self, {"int": "integer", "bool": "truth"}.get(kind, kind))(size)

    def item(self, size):
        return self.pick(
            *[self.named("item")] * 6,
            lambda: (
                Code("order[1 + (depth - 1) % appended]", "order[(depth - 1) % len(order)]")
                if self.placing == "append"
                else same("low")
            ),
            size > 0 and (lambda: both("(low + {} % (high - low + 1))", self.integer(size - 1))),
        )

    def key(self, size):
        return self.pick(
            *[self.named("key")] * 4,
            lambda: same(self.random.choice(["1", "m"])),
            size > 0 and (lambda: both("(1 + {} % m)", self.integer(size - 1))),
        )

    def set(self, kind, size):
        member = self.item if kind == "Items" else self.key
        table = "before" if kind == "Items" else "needs"
        return self.pick(
            self.named(kind),
            lambda: both(table + "[{}]", self.item(size - 1)),
            kind == "Items" and (lambda: same(self.random.choice(["remaining", "placed"]))),
            size > 0 and (lambda: self.operation("|&-", kind, size)),
            size > 0 and (lambda: both("({} | {{{}}})", self.set(kind, size - 1), member(0))),
            size > 0 and not self.for_lanes and (lambda: self.set_of(kind, size)),
        )

    def set_of(self, kind, size):
        name = f"v{next(self.names)}"
        self.scope.append((name, "item" if kind == "Items" else "key", False))
        condition = self.truth(size - 1)
        self.scope.pop()
        return both(f"{{{{{name} for {name} in {kind} if {{}}}}}}", condition)

    def operation(self, signs, kind, size):
        pattern = f"({{}} {self.random.choice(signs)} {{}})"
        return both(pattern, self.value(kind, size - 1), self.value(kind, size - 1))

    def domain(self, size):
        """What to loop over, and the kind of its members."""
        kind, code = self.pick(
            lambda: ("key", Code("Keys", "sorted(Keys)")),
            lambda: ("key", Code("Keys", "sorted(Keys)")),
            lambda: ("key", both("{}", self.set("Keys", size - 1), python="sorted({})")),
            lambda: (
                "key",
                both(
                    "{}..{}",
                    self.key(size - 1),
                    self.key(size - 1),
                    python="list(range({}, {} + 1))",
                ),
            ),
            self.loops == 0 and (lambda: ("item", Code("remaining", "sorted(remaining)"))),
            self.loops == 0
            and (lambda: ("item", both("{}", self.set("Items", size - 1), python="sorted({})"))),
            self.loops == 0 and (lambda: ("item", same("ranked"))),
            not self.for_lanes and (lambda: ("int", self.list(size - 1))),
            self.loops == 0 and (lambda: ("item", self.ranking())),
        )
        if self.random.random() < 0.25:
            code = both("reversed({})", code, python="list(reversed({}))")
        return kind, code

    def ranking(self):
        """Sorted by what the instance fixes."""
        name = f"v{next(self.names)}"
        key = self.random.choice(["a[{}]", "-r[{}]", "a[{}] % 3", "p[m, {}] / 3"]).format(name)
        pattern = f"sorted({name} for {name} in {{}} by {key})"
        python = f"sorted(sorted({{}}), key=lambda {name}: {key})"
        return both(pattern, self.set("Items", 1), python=python)

    def clause(self, size):
        """Opens a loop, which `close` ends."""
        kind, domain = self.domain(size)
        name = f"v{next(self.names)}"
        self.scope.append((name, kind, False))
        self.loops += 1
        condition = self.truth(size - 1) if self.random.random() < 0.35 else None
        return name, domain, condition

    def close(self):
        self.scope.pop()
        self.loops -= 1

    def generator(self, kind, size):
        name, domain, condition = self.clause(size)
        body = self.value(kind, size - 1)
        self.close()
        code = both(f"{{}} for {name} in {{}}", body, domain)
        return both("{} if {}", code, condition) if condition else code

    def list(self, size):
        if size <= 0 or self.loops > 1:
            return self.pick(
                self.named("list"), lambda: both("[{}, {}]", self.integer(0), self.integer(0))
            )
        return both(self.random.choice(["[{}]", "sorted({})"]), self.generator("int", size))

    def extreme(self, kind, size):
        pattern = self.random.choice(["min", "max"])
        return both(
            pattern + "({}, default = {})",
            self.generator(kind, size),
            self.value(kind, 0),
            python=pattern + "(({}), default={})",
        )

    def graph(self):
        i, j = (f"v{next(self.names)}" for _ in range(2))
        members = self.set("Items", 0)
        self.scope += [(i, "item", False), (j, "item", False)]
        weight = both(f"(d[{i}, {j}] + {{}})", self.integer(0))
        del self.scope[-2:]
        if self.random.random() < 0.4:
            weight = both(f"{{}} + sum(p[k, {j}] * (d[{i}, low] % 9 - k) for k in Keys)", weight)
        if self.random.random() < 0.5:
            return both(
                f"mst({{}} for {i}, {j} in {{}})",
                weight,
                members,
                python=f"mst(lambda {i}, {j}: {{}}, {{}})",
            )
        return both(
            f"assignment({{}} for {i} in {{}} for {j} in Items)",
            weight,
            members,
            python=f"assignment(lambda {i}, {j}: {{}}, {{}}, Items)",
        )

    def call(self, size):
        return both(
            self.random.choice(self.functions) + "({}, {})", self.item(0), self.integer(size - 1)
        )

    def integer(self, size):
        leaves = [
            self.named("int"),
            self.named("int"),
            lambda: same(self.random.randint(-3, 9)),
            lambda: both("a[{}]", self.item(size - 1)),
            lambda: both("d[{}, {}]", self.item(size - 1), self.item(size - 1)),
            lambda: both("p[{}, {}]", self.key(size - 1), self.item(size - 1)),
            lambda: both("load[{}]", self.key(size - 1)),
            lambda: self.pick(self.named("item"), lambda: same("depth")),
        ]
        if size <= 0:
            return self.pick(*leaves)
        may_loop = self.loops < 2
        return self.pick(
            lambda: self.pick(*leaves),
            lambda: self.operation("+-", "int", size),
            lambda: self.operation("+-", "int", size),
            lambda: both("({} * ({} % 3))", self.integer(size - 1), self.integer(0)),
            lambda: both(
                self.random.choice(["min", "max"]) + "({}, {})",
                self.integer(size - 1),
                self.integer(size - 1),
            ),
            lambda: both(
                self.random.choice(
                    ["abs({})", "(-{})", "({} // 4)", "({} % 8)", "({} // -3)", "({} % -5)"]
                ),
                self.integer(size - 1),
            ),
            lambda: self.choice("int", size),
            lambda: both("len({})", self.set(self.random.choice(["Items", "Keys"]), size - 1)),
            may_loop and (lambda: both("sum({})", self.generator("int", size))),
            may_loop and (lambda: self.extreme("int", size)),
            self.functions and may_loop and (lambda: self.call(size)),
            self.reals
            and (
                lambda: both(
                    self.random.choice(["floor({})", "ceil({})", "round({})"]), self.real(size - 1)
                )
            ),
            not self.for_lanes and (lambda: both("len({})", self.list(size - 1))),
            not self.for_lanes and self.loops == 0 and self.graph,
        )

    def choice(self, kind, size):
        parts = self.truth(size - 1), self.value(kind, size - 1), self.value(kind, size - 1)
        return both("({} ? {} : {})", *parts, python="({1} if {0} else {2})")

    def real(self, size):
        if size <= 0:
            return self.pick(
                self.named("real"),
                lambda: both("r[{}]", self.item(0)),
                lambda: same(self.random.choice(["0.1", "2.5", "-1e-3"])),
            )
        return self.pick(
            lambda: self.operation("+-", "real", size),
            lambda: both("({} * 0.3)", self.real(size - 1)),
            lambda: both("({} / 7)", self.integer(size - 1)),
            lambda: both(
                self.random.choice(["min", "max"]) + "({}, {})",
                self.real(size - 1),
                self.real(size - 1),
            ),
            lambda: both("sqrt(abs({}))", self.real(size - 1)),
            lambda: self.choice("real", size),
            self.loops < 2 and (lambda: self.extreme("real", size)),
        )

    def truth(self, size):
        comparisons = ["<", "<=", ">", ">=", "==", "!="]
        sets = self.random.choice(["Items", "Keys"])
        return self.pick(
            self.named("bool"),
            lambda: both("flag[{}]", self.item(size - 1)),
            lambda: self.operation(comparisons, "int", size),
            lambda: self.operation(comparisons, "int", size),
            lambda: both("({} in {})", self.key(size - 1), self.set("Keys", size - 1)),
            lambda: both(
                "({} not in {})",
                self.pick(lambda: self.item(0), lambda: self.integer(0)),
                self.set("Items", size - 1),
            ),
            size > 0 and (lambda: self.operation(["and", "or", "==", "!="], "bool", size)),
            size > 0 and (lambda: self.operation(["<=", ">=", "==", "!="], sets, size)),
            size > 0 and (lambda: both("(not {})", self.truth(size - 1))),
            size > 0 and self.reals and (lambda: self.operation(comparisons, "real", size)),
            size > 0
            and self.loops < 2
            and (
                lambda: both(
                    self.random.choice(["all({})", "any({})"]), self.generator("bool", size)
                )
            ),
        )

    def declaration(self, size):
        kinds = (
            ["int", "int", "bool"] + ["real"] * self.reals + ["Keys", "list"] * (not self.for_lanes)
        )
        kind = self.random.choice(kinds)
        name, changes = f"v{next(self.names)}", self.random.random() < 0.7
        value = self.value(kind, size)
        self.scope.append((name, kind, changes))
        return [
            both(f"{'var' if changes else 'let'} {name} = {{}};", value, python=f"{name} = {{}}")
        ]

    def assignment(self, size):
        targets = [
            (name, kind)
            for name, kind, changes in self.scope
            if (changes or (self.placing and name in STATE))
            and not (self.for_lanes and kind == "Keys" and self.nested)
        ]
        if self.placing and self.random.random() < 0.4:
            target, kind = both("load[{}]", self.key(size - 1)), "int"
        elif targets:
            name, kind = self.random.choice(targets)
            target = same(name)
        else:
            return self.declaration(size)
        value = self.value(kind, size)
        if kind == "int" and self.random.random() < 0.5:  # a sum that cannot run away
            return [both(f"{{}} {self.random.choice('+-')}= {{}} % 16;", target, value)]
        return [both("{} = {} % 64;" if kind == "int" else "{} = {};", target, value)]

    def block(self, size, exits, last=None):
        outer, self.nested = len(self.scope), self.nested + 1
        lines = [
            line for _ in range(self.random.randint(1, 3)) for line in self.statement(size, exits)
        ]
        lines += last() if last else []
        del self.scope[outer:]
        self.nested -= 1
        return [both("    {}", line) for line in lines]

    def branch(self, size, exits):
        lines = [both("if {} {{", self.truth(size), python="if {}:")]
        leave = exits and self.random.random() < 0.5 and (lambda: [self.pick(*exits)])
        lines += self.block(size - 1, exits, leave)
        if self.random.random() < 0.4:
            lines += [Code("} else {", "else:"), *self.block(size - 1, exits)]
        return [*lines, Code("}", "")]

    def loop(self, size, exits):
        name, domain, condition = self.clause(size)
        spec = f"for {name} in {domain.spec}" + (f" if {condition.spec}" if condition else "")
        lines = [Code(spec + " {", f"for {name} in {domain.python}:")]
        if condition:
            lines.append(Code("", f"    if not {condition.python}: continue"))
        exits = [*exits[:1], None][:1] + [lambda: same("break;"), lambda: same("continue;")]
        lines += self.block(size - 1, exits)
        self.close()
        return [*lines, Code("}", "")]

    def sweep(self):
        """The shape that loop fusion and cancelling look for."""
        name, carried = (f"v{next(self.names)}" for _ in range(2))
        keys = self.random.choice(
            [Code("Keys", "sorted(Keys)"), Code("reversed(Keys)", "sorted(Keys)[::-1]")]
        )
        sign = self.random.choice("+-")
        self.scope.append((carried, "int", True))
        return [
            Code(f"var {carried} = 0;", f"{carried} = 0"),
            both(f"for {name} in {{}} {{{{", keys, python=f"for {name} in {{}}:"),
            same(f"    {carried} = max({carried}, load[{name}] % 32) + p[{name}, j];"),
            same(f"    load[{name}] = {carried} {sign} p[{name}, j] + a[j];"),
            Code("}", ""),
        ]

    def recurrence(self):
        """Each element comes from the one before, and the first may have a step of its own."""
        name = f"v{next(self.names)}"
        edge, back, rest, python = self.random.choice(
            [
                ("1", f"{name} - 1", "2..m", "range(2, m + 1)"),
                ("m", f"{name} + 1", "reversed(1..m - 1)", "range(m - 1, 0, -1)"),
            ]
        )
        first = self.random.choice(["load[{0}]", "max(load[{0}], 0)", "a[j]"]).format(edge)
        step = f"load[{name}] = max(load[{name}], {{}}) + p[{name}, j]"
        if self.random.random() < 0.6:
            step = step.format(f"load[{back}]")
            return [
                same(f"load[{edge}] = {first} + p[{edge}, j];"),
                Code(f"for {name} in {rest} {{ {step}; }}", f"for {name} in {python}: {step}"),
            ]
        spec = step.format(f"{name} != {edge} ? load[{back}] : x")
        step = step.format(f"load[{back}] if {name} != {edge} else x")
        keys, python = (
            ("Keys", "sorted(Keys)") if edge == "1" else ("reversed(Keys)", "sorted(Keys)[::-1]")
        )
        return [Code(f"for {name} in {keys} {{ {spec}; }}", f"for {name} in {python}: {step}")]

    def shifted(self):
        """A loop that indexes by something other than its variable, in an order that matters."""
        name, total = (f"v{next(self.names)}" for _ in range(2))
        first, last, index = self.random.choice(
            [
                ("0", "m - 1", f"{name} + 1"),
                ("1", "m", f"m + 1 - {name}"),
                ("2", "m", f"{name} - 1"),
            ]
        )
        step = f"{total} = ({total} * 3 + load[{index}] + {name}) % 16"
        domain = Code(f"{first}..{last}", f"range({first}, {last} + 1)")
        if self.random.random() < 0.4:
            domain = both("reversed({})", domain)
        self.scope.append((total, "int", True))
        return [
            Code(f"var {total} = 0;", f"{total} = 0"),
            both(
                f"for {name} in {{}} {{{{ {step}; }}}}",
                domain,
                python=f"for {name} in {{}}: {step}",
            ),
        ]

    def waiting(self):
        """A `while` that counts, or that differs between children in how long it runs."""
        name = f"v{next(self.names)}"
        start = both("{} % 8", self.integer(0))
        test, step = self.random.choice(
            [
                ("{0} % 7 > 2", "{0} += 1"),
                ("{0} < 20", "{0} = 2 * {0} + 1"),
                ("{0} <= m", "{0} += 1"),
            ]
        )
        test, step = test.format(name), step.format(name)
        self.scope.append((name, "int", True))
        return [
            both(f"var {name} = {{}};", start, python=f"{name} = {{}}"),
            Code(f"while {test} {{ {step}; }}", f"while {test}: {step}"),
        ]

    def streamed(self):
        """A list that is only looped over, in a way that depends on its order."""
        name, member, total = (f"v{next(self.names)}" for _ in range(3))
        value = self.pick(self.ranking, lambda: both("[{}]", self.generator("int", 1)))
        loop = f"for {member} in {self.random.choice([name, f'reversed({name})'])}"
        step = f"{total} = ({total} * 3 + {member}) % 16"
        self.scope.append((total, "int", True))
        return [
            both(f"let {name} = {{}};", value, python=f"{name} = {{}}"),
            Code(f"var {total} = 0;", f"{total} = 0"),
            Code(f"{loop} {{ {step}; }}", f"{loop}: {step}"),
        ]

    def test(self, size):
        rarely = both("({} and {} % 4 == 0)", self.truth(size), self.integer(1))
        if self.random.random() < 0.5:
            return [both("require not {};", rarely, python="if {}: return None")]
        return [both("prune if {};", rarely, python="if pruning and {}: return None")]

    def statement(self, size, exits):
        return self.pick(
            lambda: self.declaration(size),
            lambda: self.assignment(size),
            self.loops == 0 and self.streamed,
            lambda: self.assignment(size),
            size > 0 and (lambda: self.branch(size, exits)),
            size > 0 and self.loops < 2 and (lambda: self.loop(size, exits)),
            self.placing and (lambda: self.test(size - 1)),
            self.placing and self.nested == 1 and (lambda: self.pick(self.sweep, self.recurrence)),
            self.loops == 0 and (lambda: self.pick(self.shifted, self.placing and self.waiting)),
        )

    def routine(self, locals_, kind):
        """The lines of a body, which returns a value unless `kind` is None."""
        self.scope = [
            (name, its_kind, False) for name, its_kind in STATE.items() if name != "z" or self.reals
        ]
        self.scope += [(name, its_kind, False) for name, its_kind in locals_]
        self.nested = 0
        if not kind:
            return self.block(
                2,
                [],
                lambda: [
                    *self.statement(2, []),
                    *self.statement(2, []),
                    same(f"y = ({self.digest()}) % 64;"),
                    same("last = j;"),
                ],
            )
        early = [lambda: both("return {};", self.value(kind, 1))]
        return self.block(
            2, early, lambda: [both(f"return {{}} + ({self.digest()}) % 16;", self.value(kind, 3))]
        )

    def digest(self):
        """Reads every variable in scope, so that no statement is dead."""
        terms = {
            "int": "{}",
            "real": "floor({})",
            "Keys": "len({})",
            "list": "len({})",
            "bool": "truth({})",
        }
        return " + ".join(terms[kind].format(name) for name, kind, _ in self.scope if kind in terms)


class RandomSpec:
    """`text` is the spec. Its bounds are not true ones, so only compare them."""

    BOUNDS = 2

    def __init__(self, seed, for_lanes):
        make = Generator(seed, for_lanes)
        self.spec = [
            PARAMETERS,
            "state x = 0; state y = m; state ok = true; state last = low; state z = 0.5;",
            "state held: set of Keys = {}; state load[k in Keys] = k;",
        ]
        self.python = []
        for name in ("first", "second"):
            body = make.routine([("one", "item"), ("other", "int")], "int")
            self.add(f"fn {name}(one: int, other: int): int", f"{name}(one, other)", body)
            make.functions.append(name)
        for end in ("append", "prepend"):
            make.placing = end
            body = [
                Code("", f"    global {', '.join(STATE)}"),
                *make.routine([("j", "item")], None),
            ]
            self.add(f"{end} j", f"{end}(j)", [*body, Code("", "    return True")])
        make.placing = False
        self.add("cost", "cost()", make.routine([], "real" if make.reals and seed % 2 else "int"))
        for number in range(self.BOUNDS):
            kind = "real" if make.reals and make.random.random() < 0.5 else "int"
            self.add(f"fn measure{number}(): {kind}", f"measure{number}()", make.routine([], kind))
            self.spec.append(f"bound b{number} = measure{number}();")
            self.spec.append(f"output o{number} = measure{number}();")
        self.text = "\n".join(self.spec) + "\n"

    def add(self, spec_head, python_head, body):
        self.spec += [spec_head + " {", *(line.spec for line in body if line.spec), "}"]
        self.python += [f"def {python_head}:", *(line.python for line in body)]

    def replay(self, data, order, pruning):
        """The cost and the outputs of an order, or None if `require` or `prune` drops it."""
        world = {**REFERENCE, **tables(data), "pruning": pruning}
        world |= {"x": 0, "y": data["m"], "ok": True, "last": data["low"], "z": 0.5}
        world |= {"held": set(), "load": {k: k for k in world["Keys"]}}
        if isinstance(self.python, list):
            self.python = compile("\n".join(self.python), "reference", "exec")
        exec(self.python, world)
        outputs = {f"o{number}": [] for number in range(self.BOUNDS)}
        for depth, item in enumerate(order, 1):
            world |= {"depth": depth, "order": order[:depth], "placed": set(order[:depth])}
            world["remaining"] = world["Items"] - world["placed"]
            if not world["append"](item):
                return None
            for number in range(self.BOUNDS * (not pruning)):
                outputs[f"o{number}"].append(world[f"measure{number}"]())
        return world["cost"](), outputs


def mst(weight, members):
    edges = sorted(
        (min(weight(i, j), weight(j, i)), i, j) for i, j in itertools.combinations(members, 2)
    )
    part, total = {i: i for i in members}, 0
    for length, i, j in edges:
        if part[i] != part[j]:
            total += length
            part = {k: part[i] if its == part[j] else its for k, its in part.items()}
    return total


def assignment(weight, rows, columns):
    cells = [{j: weight(i, j) for j in columns} for i in rows]
    return min(
        sum(row[j] for row, j in zip(cells, chosen, strict=True))
        for chosen in itertools.permutations(columns, len(rows))
    )


REFERENCE = {
    "truth": int,
    "mst": mst,
    "assignment": assignment,
    "floor": math.floor,
    "ceil": math.ceil,
    "sqrt": math.sqrt,
    "round": lambda x: int(math.copysign(math.floor(abs(x)) + (abs(x) % 1 >= 0.5), x)),
}


def tables(data):
    items = range(data["low"], data["high"] + 1)
    keys = range(1, data["m"] + 1)
    world = {name: data[name] for name in ("low", "high", "m")}
    world |= {name: dict(zip(items, data[name], strict=True)) for name in ("a", "r", "flag")}
    for name in ("before", "needs"):
        world[name] = dict(zip(items, map(set, data[name]), strict=True))
    for name, rows in (("d", items), ("p", keys)):
        world[name] = dict(
            zip(itertools.product(rows, items), itertools.chain(*data[name]), strict=True)
        )
    return world | {
        "Items": set(items),
        "Keys": set(keys),
        "ranked": sorted(items, key=world["a"].get),
    }


def random_data(seed, count, largest):
    generator = random.Random(seed)
    low, m = generator.choice([1, 0, -2, 5]), generator.randint(1, 4)
    items = range(low, low + count)

    def numbers():
        return [generator.randint(-largest // 2, largest) for _ in items]

    def subsets(members):
        return [[k for k in members if generator.random() < 0.4] for _ in items]

    return {
        "low": low,
        "high": low + count - 1,
        "m": m,
        "a": numbers(),
        "d": [numbers() for _ in items],
        "p": [numbers() for _ in range(m)],
        "r": [generator.uniform(-5, 20) for _ in items],
        "flag": [generator.random() < 0.5 for _ in items],
        "before": subsets(items),
        "needs": subsets(range(1, m + 1)),
    }


class Term(NamedTuple):
    """A part of a problem, with conjuncts for a rule.

    `rules` are true under `append`. Only the last may weigh the suffix, and it is true of nodes
    with one, given what the compiler adds to every rule; or else it is None.
    `python` gives what the term adds to the cost of a whole order, or None if that is infeasible.
    A term that has `worst` adds only to `total`: at most that for each item, and never less than 0.
    """

    python: object
    append: str
    prepend: str
    state: str = ""
    cost: str = "0"
    rules: tuple = ("true",)
    worst: int = 0


LARGEST = 9


def along(data, order, step):
    return sum(data.d[i][k] for i, k in zip(order, order[step:], strict=False))


def completions(data, order):
    """When each item ends, with a setup between neighbours."""
    setups = [0] + [data.d[i][k] for i, k in itertools.pairwise(order)]
    return itertools.accumulate(setup + data.p[j] for setup, j in zip(setups, order, strict=True))


def makespan(data, order):
    first = second = 0
    for j in order:
        first += data.p[j]
        second = max(first, second) + data.w[j]
    return second


def neighbours_in_order(step):
    return Term(
        lambda data, order: along(data, order, step),
        f"if appended > {step} {{ total += d[order[appended - {step}], j]; }}",
        f"let at{step} = n - prepended + {step + 1};"
        f"if prepended > {step} {{ total += d[j, order[at{step}]]; }}",
        cost=" + ".join(
            f"(appended > {k} and prepended > {step - 1 - k}"
            f" ? d[order[appended - {k}], order[appended + {step - k}]] : 0)"
            for k in range(step)
        ),
        rules=tuple(
            " and ".join(
                f"(a.{count} <= {k} or b.{count} <= {k}"
                f" or a.order[a.{count} - {k}] == b.order[b.{count} - {k}])"
                for k in range(step)
            )
            for count in ("depth", "appended")
        ),
        worst=LARGEST,
    )


TERMS = {
    "position": Term(
        lambda data, order: sum(data.c[j][at] for at, j in enumerate(order)),
        "total += c[j, appended];",
        "total += c[j, n + 1 - prepended];",
        worst=LARGEST,
    ),
    "pairs": Term(
        lambda data, order: sum(data.d[i][k] for i, k in itertools.combinations(order, 2)),
        "total += sum(d[j, i] for i in remaining);",
        "total += sum(d[i, j] for i in remaining);",
        worst=6 * LARGEST,
    ),
    "neighbours in order": neighbours_in_order(1),
    "next but one in order": neighbours_in_order(2),
    "round trip": Term(
        lambda data, order: data.d[order[-1]][order[0]],
        "",
        "",
        cost="d[order[n], order[1]]",
        rules=("a.order[1] == b.order[1]", "(a.appended == 0 or a.order[1] == b.order[1])"),
    ),
    "middle of the order": Term(
        lambda data, order: data.w[order[len(order) // 2]],
        "",
        "",
        cost="w[order[n // 2 + 1]]",
        rules=("(a.depth <= n // 2 or a.order[n // 2 + 1] == b.order[n // 2 + 1])", None),
    ),
    # A delay at the front also delays the suffix, which the second rule forgets.
    "weighted completion": Term(
        lambda data, order: sum(
            data.w[j] * end for j, end in zip(order, completions(data, order), strict=True)
        ),
        "time += (last > 0 ? d[last, j] : 0) + p[j]; ends += w[j] * time; last = j;",
        "ends += (first > 0 ? d[j, first] : 0) * behind; behind += w[j]; ends += p[j] * behind;"
        "first = j;",
        "state time = 0; state ends = 0; state behind = 0; state last = 0; state first = 0;",
        "ends + (time + (last > 0 and first > 0 ? d[last, first] : 0)) * behind",
        (
            "a.last == b.last and a.time <= b.time and a.ends <= b.ends",
            "a.last == b.last and a.first == b.first"
            " and a.ends + (a.time - b.time) * sum(w[i] for i in a.remaining) <= b.ends",
            "a.last == b.last and a.first == b.first and a.behind == b.behind and a.ends"
            " + (a.time - b.time) * (a.behind + sum(w[i] for i in a.remaining)) <= b.ends",
        ),
    ),
    # Less is better only until something is prepended.
    "changes sign": Term(
        lambda data, order: sum(data.c[j][-1 - at] for at, j in enumerate(order)),
        "signed += sign * c[j, n + 1 - appended];",
        "signed = -sign * signed - c[j, prepended]; sign = -1;",
        "state signed = 0; state sign = 1;",
        "sign * signed",
        ("a.signed <= b.signed", None),
    ),
    "bottleneck": Term(
        lambda data, order: 3 * max(data.c[j][at] for at, j in enumerate(order)),
        "if c[j, appended] > peak { peak = c[j, appended]; }",
        "peak = max(peak, c[j, n + 1 - prepended]);",
        "state peak = 0;",
        "3 * peak",
        ("a.peak <= b.peak",),
    ),
    "two machines": Term(
        makespan,
        "front[1] += p[j]; front[2] = max(front[1], front[2]) + w[j];",
        "back[2] += w[j]; back[1] = max(back[1], back[2]) + p[j];",
        "state front[1..2] = 0; state back[1..2] = 0;",
        "max(front[k] + back[k] for k in 1..2)",
        (
            "a.front[2] <= b.front[2]",
            "all(a.front[k] <= b.front[k] and a.back[k] <= b.back[k] for k in 1..2)",
        ),
    ),
    "budget": Term(
        lambda data, order: (
            0 if sum(data.c[j][at] % 4 for at, j in enumerate(order)) <= 1.4 * data.n else None
        ),
        "funds -= c[j, appended] % 4; require funds >= 0;",
        "funds -= c[j, n + 1 - prepended] % 4; require funds >= 0;",
        "state funds = 1.4 * n;",
        rules=("a.funds >= b.funds",),
    ),
}

PRUNES = {
    "none": ("", ""),
    # Items that are alike in every table may as well come in ascending order.
    "twins": (
        "prune if any(kind[i] == kind[j] and i < j for i in remaining);",
        "prune if any(kind[i] == kind[j] and i > j for i in remaining);",
    ),
    # It spares one optimal order, which a dominance spares too if it is strict.
    "oracle": (
        "prune if j != best[appended] and (j + len(remaining)) % 3 == 0;",
        "prune if j != best[n + 1 - prepended] and (j + len(remaining)) % 3 == 1;",
    ),
}


class RandomProblem:
    """`text` is a spec whose bound, dominances and prunes are true by construction."""

    def __init__(self, seed):
        self.random = random.Random(f"problem {seed}")
        pool = [term for term in TERMS.values() if term.worst or seed % 4]
        self.terms = self.random.sample(pool, self.random.randint(1, 3))
        prune = self.random.choice(list(PRUNES))
        self.compare = "<" if prune == "oracle" else "<="
        self.has_twins = prune == "twins"
        rules = [self.same_items() for _ in range(self.random.randint(1, 2))]
        if all(term.worst for term in self.terms):
            rules[0] = self.across_depths()
        lines = [
            "problem random_problem; param n: int; range Items = 1..n;",
            *(f"param {name}[Items]: int;" for name in ("p", "w", "kind", "best")),
            *(f"param {name}[Items, Items]: int;" for name in ("c", "d")),
            "permute Items; state total = 0;",
            *(term.state for term in self.terms),
            "append j {",
            *(term.append for term in self.terms),
            PRUNES[prune][0] + "} prepend j {",
            *(term.prepend for term in self.terms),
            PRUNES[prune][1] + "}",
            "cost = " + " + ".join(["total", *(term.cost for term in self.terms)]) + ";",
            "bound so_far = total;",
            *(f"dominance rule{number}(a, b) {rule}" for number, rule in enumerate(rules)),
        ]
        self.text = "\n".join(lines) + "\n"

    def same_items(self):
        """What is left to pay is no more for `a`, term by term."""
        conjuncts = [term.rules[-1] for term in self.terms]
        if None in conjuncts or self.random.random() < 0.6:
            conjuncts = [self.random.choice(term.rules[:-1] or term.rules) for term in self.terms]
        conjuncts.append(f"a.total {self.compare} b.total")
        conjuncts += self.random.sample(
            ["a.bound <= b.bound", "a.appended == b.appended", "a.prepended == b.prepended"],
            self.random.choice([0, 0, 1]),
        )
        self.random.shuffle(conjuncts)
        sets = ["a.placed == b.placed", "a.depth == b.depth", "a.placed <= b.placed"]
        conjuncts.insert(0, self.random.choice(sets))
        if self.random.random() < 0.7:
            return "= " + " and ".join(conjuncts) + ";"
        refusals = (f"if not ({conjunct}) {{ return false; }}" for conjunct in conjuncts)
        return "{ " + " ".join(refusals) + " return true; }"

    def across_depths(self):
        """The worst that `a` can come to is no more than `b` has paid already."""
        worst = sum(term.worst for term in self.terms)
        claim = f"a.total + {worst} * len(a.remaining) {self.compare} b.total"
        return self.random.choice(
            [
                f"= {claim};",
                f"= all({claim} for _ in a.remaining);",  # holds of any complete `a`
                f"= b.order[b.depth] > 0 and {claim};",  # fails at the root
            ]
        )

    def cost(self, data, order):
        parts = [term.python(data, order) for term in self.terms]
        return None if None in parts else sum(parts)

    def instance(self, n):
        """The data, and its optimum by enumeration: None if it is infeasible."""
        items = range(n)
        kind = [self.random.randrange(n) if self.has_twins else i for i in items]
        values = self.random.choice([range(LARGEST + 1), range(3), (0, LARGEST)])

        def row():
            return self.random.choices(values, k=n)

        p, w, c, d = row(), row(), [row() for _ in items], [row() for _ in items]
        data = SimpleNamespace(n=n, kind=kind, d=[[d[i][k] for k in kind] for i in kind])
        data.p, data.w, data.c = ([table[i] for i in kind] for table in (p, w, c))
        costs = ((self.cost(data, order), order) for order in itertools.permutations(items))
        optimum, best = min((pair for pair in costs if pair[0] is not None), default=(None, items))
        return vars(data) | {"best": [j + 1 for j in best]}, optimum
