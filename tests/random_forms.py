"""Random specs that use `profit`, several terms, `complete if`, choices and `times`, in any mix,
with the same problem in Python and its whole tree."""

import random
from dataclasses import dataclass, field

FORMS = ("profit", "terms", "stops", "choices", "times")

# The loops of `append`, and their rounds for an instance d, a parent s and an item j.
LOOPS = [
    ("for m in Modes", lambda d, s, j: [(m,) for m in (1, 2)]),
    ("for m in reversed(Modes) if may[j, m]", lambda d, s, j: [(m,) for m in allowed(d, j)]),
    ("for m in 0..1 if m == 0 or load > 0", lambda d, s, j: [(0,), (1,)][: 1 + (s.load > 0)]),
    ("for m in {k for k in Modes if may[j, k]}", lambda d, s, j: [(m,) for m in allowed(d, j)]),
    ("for m in [w[j], 2, load]", lambda d, s, j: [(m,) for m in {d["w"][j], 2, s.load}]),
    ("for m in 1..w[j] - 1", lambda d, s, j: [(m,) for m in range(1, d["w"][j])]),
    ("for m in load - 1..load", lambda d, s, j: [(s.load - 1,), (s.load,)]),
    ("for m in 1..min(load + 1, 2)", lambda d, s, j: [(1,), (2,)][: 1 + (s.load > 0)]),
    (
        "for m in Modes for k in m..2 if k != w[j]",
        lambda d, s, j: [(m, k) for m in (1, 2) for k in range(m, 3) if k != d["w"][j]],
    ),
    (
        "for m in 0..load % 2 for k in Modes if k + m < 3",
        lambda d, s, j: [(m, k) for m in range(s.load % 2 + 1) for k in (1, 2) if k + m < 3],
    ),
]

# What a step pays, in the spec and in Python. `c` is the child, whose state is still the parent's.
CHARGES = [
    ("load * w[j]", lambda d, c, j: c.load * d["w"][j]),
    ("depth * w[j]", lambda d, c, j: len(c.order) * d["w"][j]),
    ("len(remaining) * w[j]", lambda d, c, j: len(c.remaining) * d["w"][j]),
    ("len(placed) - w[j]", lambda d, c, j: len(c.copies) - len(c.remaining) - d["w"][j]),
    ("sum(w[i] for i in remaining)", lambda d, c, j: sum(d["w"][i] for i in c.remaining)),
    ("(j in remaining ? 3 : -1)", lambda d, c, j: 3 if j in c.remaining else -1),
    (
        "(depth > 1 ? t[order[depth - 1], j] : 0)",
        lambda d, c, j: d["t"][c.order[-2]][j] if len(c.order) > 1 else 0,
    ),
    ("t[last, j]", lambda d, c, j: d["t"][c.last][j]),
    ("t[last, j]", lambda d, c, j: d["t"][c.last][j]),
]
CONDITIONS = [
    ("true", lambda d, s: True),
    ("load % 2 == 0", lambda d, s: s.load % 2 == 0),
    ("depth >= 2", lambda d, s: len(s.order) >= 2),
    ("len(remaining) != 0 and t[last, 0] < 5", lambda d, s: s.remaining and d["t"][s.last][0] < 5),
]


def allowed(data, item):
    return [m for m in (1, 2) if data["may"][item][m - 1]]


@dataclass
class Node:
    copies: list
    order: tuple = ()
    choices: tuple = ()
    load: int = 0
    last: int = 0
    totals: tuple = (0, 0, 0)
    children: list = field(default_factory=list)
    cost: tuple = None  # as the spec gives it, where the node is a solution
    best: tuple = None  # of it and all below it

    @property
    def remaining(self):
        return [item for item, count in enumerate(self.copies) if count]

    def optima(self):
        return sorted((n.order, n.choices) for n in self.walk() if n.cost and n.cost == self.best)

    def walk(self):
        yield self
        for child in self.children:
            yield from child.walk()


class RandomForms:
    """The forms are the bits of the seed."""

    def __init__(self, seed):
        self.random = choose = random.Random(seed)
        self.forms = {form for bit, form in enumerate(FORMS) if (seed % 31 + 1) >> bit & 1}
        self.loops, self.rounds = choose.choice(LOOPS) if self.has("choices") else ("", None)
        self.names = ["m", "k"][: self.loops.count("for m") + (" for k in " in self.loops[6:])]
        if "{k" in self.loops:
            self.names = ["m"]
        self.term_count = choose.choice([2, 3]) if self.has("terms") else 1
        charges = CHARGES + [("copies[j] * load", lambda d, c, j: c.copies[j] * c.load)] * (
            3 * self.has("times")
        )
        self.charges = [choose.choice(charges) for _ in range(self.term_count)]
        self.condition = choose.choice(CONDITIONS)
        self.capacity = choose.choice([3, 4, 9])
        self.scale = choose.choice([1, 1, 10**9]) if self.has("terms") else 1
        self.better = max if self.has("profit") else min

    def has(self, form):
        return form in self.forms

    def text(self, declarations="", steps="", rules=""):
        shift = " + ".join(self.names) or "0"
        totals = [f"total{k}" for k in range(self.term_count)]
        charges = "".join(
            f"    {total} += {charge[0]} + {shift};\n"
            for total, charge in zip(totals, self.charges, strict=True)
        )
        return f"""problem forms;
param n: int;
range Items = 0..n - 1;
range Modes = 1..2;
param w[Items]: int;
param t[Items, Items]: int;
param may[Items, Modes]: bool;
param demand[Items]: int;
permute {"i in Items times demand[i]" if self.has("times") else "Items"};
state load = 0;
state last = 0;
{"".join(f"state {total} = 0; " for total in totals)}
{declarations}
append j {self.loops} {{
{charges}    load = (load + w[j] + {shift}) % 5;
    require load <= {self.capacity};
    last = j;
    {steps}
}}
{f"complete if {self.condition[0]};" if self.has("stops") else ""}
{"profit" if self.has("profit") else "cost"} = {", ".join(totals)} * {self.scale} + load;
output shift = {shift} + order[depth];
{rules}
"""

    def data(self, count):
        number = self.random.randint
        demand = [number(0, 2) for _ in range(count)] if self.has("times") else [1] * count
        while sum(demand) > count + 1:
            demand[demand.index(2)] = 1
        return {
            "n": count,
            "w": [number(1, 3) for _ in range(count)],
            "t": [[number(-4, 6) for _ in range(count)] for _ in range(count)],
            "may": [[number(0, 3) > 0 for _ in range(2)] for _ in range(count)],
            "demand": demand,
        }

    def instance(self, count):
        """The data, and the root of its tree."""
        data = self.data(count)
        return data, self.grow(data, Node(data["demand"]))

    def grow(self, data, node):
        for item in node.remaining:
            for choice in self.rounds(data, node, item) if self.rounds else [()]:
                child = self.child(data, node, item, choice)
                if child.load <= self.capacity:
                    node.children.append(self.grow(data, child))
        if self.condition[1](data, node) if self.has("stops") else not node.remaining:
            *first, last = node.totals[: self.term_count]
            node.cost = (*first, last * self.scale + node.load)
        costs = [node.cost] + [child.best for child in node.children]
        node.best = self.better((cost for cost in costs if cost), default=None)
        return node

    def child(self, data, parent, item, choice):
        copies = [count - (other == item) for other, count in enumerate(parent.copies)]
        order, choices = (*parent.order, item), (*parent.choices, choice)
        child = Node(copies, order, choices, parent.load, parent.last)
        child.totals = tuple(
            total + charge[1](data, child, item) + sum(choice)
            for total, charge in zip(parent.totals, self.charges, strict=False)
        )
        child.load = (parent.load + data["w"][item] + sum(choice)) % 5
        child.last = item
        return child

    def with_oracle(self):
        """The spec, with a bound and a dominance that look the truth up. The dominance holds of as
        many pairs as any true one may, a node and its own child among them."""
        choice = "+ 8 * (m + 1)" * ("m" in self.names) + "+ 80 * k" * ("k" in self.names)
        declarations = f"""param count: int;
range Nodes = 0..count - 1;
param parent[Nodes]: int;
param edge[Nodes]: int;
param rank[Nodes]: int;
param hint[Nodes, 1..{self.term_count}]: int;
state id = 0;"""
        steps = f"id = min(v for v in Nodes if parent[v] == id and edge[v] == j {choice});"
        terms = range(1, self.random.randint(1, self.term_count) + 1)
        extra = self.random.choice(["true", "a.placed == b.placed", "(a.id + b.id) % 3 > 0"])
        rules = f"""bound told = {", ".join(f"hint[id, {k}]" for k in terms)};
dominance told(a, b) = rank[a.id] <= rank[b.id] and {extra};
"""
        if self.random.randint(0, 1):
            rules += "dominance same(a, b) = a.placed == b.placed and rank[a.id] <= rank[b.id];"
        return self.text(declarations, steps, rules)

    def oracle_data(self, data, root):
        nodes = list(root.walk())
        number = {id(node): index for index, node in enumerate(nodes)}
        parents = {id(child): number[id(node)] for node in nodes for child in node.children}
        ranked = sorted({node.best for node in nodes if node.best}, reverse=self.has("profit"))
        sign = 1 if self.has("profit") else -1

        def edge(node):
            m, k = (*node.choices[-1], -1, 0)[0], (*node.choices[-1], 0, 0)[1]
            return node.order[-1] + 8 * (m + 1) + 80 * k

        def hint(node):
            slack = self.random.choice([0, 0, 1, 30])
            return [term + sign * slack for term in node.best or [0] * self.term_count]

        return data | {
            "count": len(nodes),
            "parent": [parents.get(id(node), -1) for node in nodes],
            "edge": [edge(node) if node.order else 0 for node in nodes],
            "rank": [ranked.index(node.best) if node.best else len(ranked) for node in nodes],
            "hint": [hint(node) for node in nodes],
        }

    def cost_of(self, result, key="cost"):
        cost = result[key]
        return None if cost is None else tuple(cost) if self.has("terms") else (cost,)

    def solution(self, order, choices):
        """As a node has it."""
        columns = [choices[name] for name in self.names]
        return tuple(order), tuple(zip(*columns, strict=True)) if columns else ((),) * len(order)
