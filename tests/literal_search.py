"""The steps of docs/search.md, transcribed literally and slowly, and random trees to run them on.

A node is the tuple of its items. One spec, SPEC, serves every tree: its shape, bounds and
dominance are data.
"""

import itertools
import math
from dataclasses import dataclass

SELECTIONS = ["LLB_FIFO", "LLB_LIFO", "FIFO", "LIFO"]
RULES = ["U/DBAS", "AS/DB", "BFS/DB", "DB/AS"]
RULE_SETS = [rules for size in range(5) for rules in itertools.combinations(RULES, size)]

SPEC = """
problem tree;
param n: int;
param size: int;
range Items = 1..n;
range Nodes = 1..size;
param child[Nodes, Items]: int;
param high[Nodes]: int;
param low[Nodes]: int;
param rank[Nodes]: int;
param beats[Nodes]: set of Nodes;
param given[Items]: int;
let start = [given[i] for i in Items];

permute Items;
state at = 1;
append j { at = child[at, j]; require at > 0; }
cost = high[at];
bound strong = high[at];
bound weak = low[at];
guide = rank[at];
dominance any_set(a, b) = b.at in beats[a.at];
dominance same_set(a, b) = a.placed == b.placed and b.at in beats[a.at];

search { select = LLB; dominance = any_set; bound = strong; upper = none; }
"""


class Tree:
    """Costs are few, so that ties abound. With `lawful`, dominance is transitive and consistent
    with both bounds, as the paper's theorems assume; otherwise it is merely valid."""

    def __init__(self, random, n, lawful=False):
        self.n = n
        self.start = tuple(random.sample(range(1, n + 1), n))
        self.high, self.low, self.best, self.children = {}, {}, {}, {}
        self._grow(random, (), 0, 0, random.choice([1, 2, 5, 150]), random.choice([0, 0, 0.15]))
        self.rank = {node: random.randrange(10**6) for node in self.high}
        density = random.choice([0.02, 0.1, 0.6])
        self.beats = {
            a: {
                b
                for b in self.high
                if self._may_dominate(a, b, lawful) and random.random() < density
            }
            for a in self.high
        }
        for middle in self.high if lawful else []:
            for beaten in self.beats.values():
                if middle in beaten:
                    beaten |= self.beats[middle]

    def _grow(self, random, node, high, low, spread, infeasible):
        high += random.randint(0, spread)
        self.high[node] = high
        self.low[node] = high if len(node) == self.n else random.randint(low, high)
        self.children[node] = [
            child
            for child in ((*node, item) for item in range(1, self.n + 1) if item not in node)
            if child == self.start[: len(child)] or random.random() >= infeasible
        ]
        for child in self.children[node]:
            self._grow(random, child, high, self.low[node], spread, infeasible)
        below = (self.best[child] for child in self.children[node])
        self.best[node] = high if len(node) == self.n else min(below, default=math.inf)

    def _may_dominate(self, a, b, lawful):
        consistent = self.high[a] <= self.high[b] and self.low[a] <= self.low[b]
        return self.best[a] <= self.best[b] and set(a) >= set(b) and (consistent or not lawful)

    def data(self):
        number = {node: i + 1 for i, node in enumerate(self.high)}
        items = range(1, self.n + 1)
        return {
            "n": self.n,
            "size": len(number),
            "child": [[number.get((*node, item), 0) for item in items] for node in number],
            "high": list(self.high.values()),
            "low": [self.low[node] for node in number],
            "rank": [self.rank[node] for node in number],
            "beats": [sorted(number[b] for b in self.beats[a]) for a in number],
            "given": list(self.start),
        }


@dataclass(frozen=True)
class Sextuple:
    select: str
    rules: tuple
    dominance: str = "any_set"
    upper: object = "none"  # "none", "start" or a number
    early: bool = False
    bound: str = "strong"

    def flags(self):
        return [
            *("--select", self.select, "--eliminate", ",".join(self.rules) or "none"),
            *("--dominance", self.dominance, "--bound", self.bound, "--upper", self.upper),
            *("--finish", "early" if self.early else "full"),
        ]


class LiteralSearch:
    def __init__(self, tree, sextuple):
        self.tree, self.sextuple = tree, sextuple
        self.bound = tree.high if sextuple.bound == "strong" else tree.low
        self.order = tree.start if sextuple.upper == "start" else None
        self.upper = {"none": math.inf, "start": tree.high[tree.start]}.get(
            sextuple.upper, sextuple.upper
        )
        self.active, self.branched, self.steps = [()], [], []  # each in the order generated
        self.generated, self.max_active = 1, 0
        self.keep_if_best(())
        while self.step():
            pass

    def complete(self, node):
        return len(node) == self.tree.n

    def keep_if_best(self, node):
        cost = self.bound[node]
        if self.complete(node) and (cost < self.upper or (cost == self.upper and not self.order)):
            self.upper, self.order = cost, node

    def dominates(self, a, b):
        if self.sextuple.dominance == "none":
            return False
        if self.complete(a) and self.bound[a] <= self.bound[b]:
            return True
        if self.complete(a) or not b:  # no rule is asked
            return False
        return b in self.tree.beats[a] and (
            self.sextuple.dominance == "any_set" or set(a) == set(b)
        )

    def exceeds_upper(self, node):
        rules, bound = self.sextuple.rules, self.bound[node]
        return ("U/DBAS" in rules and bound > self.upper) or (
            "TIES" in rules and bound >= self.upper
        )

    def in_order_of_picking(self):
        select = self.sextuple.select
        nodes = self.active[::-1] if select.endswith("LIFO") else self.active
        if select.startswith("LLB"):
            return sorted(nodes, key=self.bound.get)
        if select == "CYCLIC":
            after = len(self.branched[-1]) if self.branched else -1
            return sorted(
                nodes, key=lambda x: (self.complete(x), len(x) <= after, len(x), self.tree.rank[x])
            )
        return sorted(nodes, key=self.complete) if select == "LIFO" else list(nodes)

    def generate(self, node):
        children = self.tree.children[node]
        if self.sextuple.early and len(node) == self.tree.n - 2:
            children = [whole for child in children for whole in self.tree.children[child]]
        self.generated += len(children)
        for child in children:
            self.keep_if_best(child)
        return children

    def eliminate(self, children):
        def without_dominated(rule, nodes, by):
            if rule not in self.sextuple.rules:
                return nodes
            return [b for b in nodes if not any(self.dominates(a, b) for a in by)]

        children = [node for node in children if not self.exceeds_upper(node)]
        active = [node for node in self.active if not self.exceeds_upper(node)]
        children = without_dominated("AS/DB", children, by=active)
        children = without_dominated("BFS/DB", children, by=self.branched)
        return without_dominated("DB/AS", active, by=children) + children

    def step(self):
        self.max_active = max(self.max_active, len(self.active))
        if not self.active:
            return False
        ranked = self.in_order_of_picking()
        node = ranked[0]
        decisive = self.sextuple.select.startswith("LLB") or len(self.active) == 1
        if self.complete(node) or (self.bound[node] == self.upper and decisive):
            return False
        self.active.remove(node)
        children = self.generate(node)
        before, self.active = self.active + children, self.eliminate(children)
        self.branched.append(node)
        left = set(self.active)
        eliminated = [x for x in before if x not in left]
        self.steps.append(
            {
                "node": list(node),
                "active": [list(x) for x in ranked],
                "children": [list(x) for x in children],
                "eliminated": [list(x) for x in eliminated],
            }
        )
        return True

    def result(self):
        return {
            "status": "no_better" if self.order is None else "optimal",
            "cost": None if self.order is None else self.upper,
            "order": None if self.order is None else list(self.order),
            "generated": self.generated,
            "branched": len(self.branched),
            "max_active": self.max_active,
        }
