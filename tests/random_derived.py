"""Random specs whose states are near the edge of being totals, resources and clocks.

Each is a few updates drawn from the lists below, so most mix some that keep a property with some
that just break it. Their optima come from enumerating the tree, which other tests hold to Python.
"""

import random

HEAD = """problem near;
param n: int;
range Items = 1..n;
range Places = 0..n;
range Slots = 0..2;
param p[Items]: {number};
param w[Items]: int;
param opens[Items]: {number};
param due[Items]: {number};
param d[Places, Places]: {number};
param gate[Places, Places]: int;
param rate[Slots]: int;
param limit: {number};
param alpha: int;
param after[Items]: set of Items;
fn waited(t: {number}, j: int): {number} {{ if t < opens[j] {{ return opens[j]; }} return t; }}
fn slot(t: {number}): int {{ for k in 0..1 {{ if t < 9 * (k + 1) {{ return k; }} }} return 2; }}
param demand[Items]: int;
permute {items};
state here = 0;
state time: {number} = {start};
state load = 0;
state spare = 12;
state worst: {number} = 0;
state pair[0..1]: {number} = 0;
state flag = false;
state paid: {number} = 3;
state count = 0;
state idle = 0;
state used[Slots] = 0;
"""

PREVIOUS = ["here", "here", "here", "(depth > 1 ? order[depth - 1] : 0)"]

CLOCKS = [
    "time += p[j];",
    "time += p[j];",
    "time -= p[j];",
    "time += d[FROM, j];",
    "time = max(time + d[FROM, j], opens[j]);",
    "time = max(time, opens[j]) + p[j];",
    "time = waited(time + d[FROM, j], j);",
    "time += d[FROM, j]; if time < opens[j] { time = opens[j]; }",
    "time += max(0, opens[j] - time) + p[j];",
    "time += time < opens[j] ? opens[j] - time : 0; time += p[j];",
    "time = min(time + p[j], limit);",
    "time += p[j] * rate[slot(time)];",
    "time += p[j] + time // 5;",
    "time += p[j] - time // 5;",
    "time += time > due[j] ? p[j] : 2 * p[j];",
    "time += time > due[j] ? 2 * p[j] : p[j];",
    "time = abs(time - opens[j]) + p[j];",
    "time = (time + p[j]) % 11;",
    "time += p[j] + (load > 6 ? 3 : 0);",
    "time += flag ? p[j] : 1; flag = flag or w[j] > 2;",
    "for k in Slots { if rate[k] > w[j] { break; } time += p[j]; }",
    "var left = w[j]; while left > 0 { time += 1; left -= time > 9 ? 2 : 1; }",
    "pair[0] += p[j]; pair[1] = max(pair[0], pair[1]) + opens[j] // 4; time = pair[1];",
    "time = sum(p[i] for i in placed);",
]

OTHERS = [
    "load += w[j];",
    "load += w[j]; if load > 7 { load = w[j]; paid += d[FROM, 0]; }",
    "load = max(0, load - 2) + w[j];",
    "spare -= w[j]; spare = min(12, spare + 2);",
    "worst = max(worst, time - due[j]);",
    "if time - due[j] > worst { worst = time - due[j]; }",
    "flag = not flag;",
    "for k in Slots { used[k] += rate[k] * w[j]; paid += abs(used[k] - 4); }",
    "used[w[j] % 3] += w[j]; paid += used[1];",
    "used[w[j] % 3] = used[0] + w[j]; paid += used[1];",
    "used[1] = 2 * used[1] + w[j]; paid += used[1];",
    "if paid > 20 { time += 1; }",
    # The arcs that `gate` lacks are a `require` in all but name.
    "idle += gate[FROM, j];",
    "if time < opens[j] { idle += gate[FROM, j]; }",
    "idle += time > due[j] ? gate[j, 0] : 0;",
    "flag = time < 12 or gate[FROM, j] > 0;",
    "flag = any(time <= due[i] - 9 or gate[j, i] > 1 for i in Items);",
]

REQUIRES = [
    "require time <= due[j] + 12;",
    "require time <= due[j] + 12 and after[j] <= placed;",
    "require time >= opens[j] - 6;",
    "require time != due[j];",
    "require after[j] <= placed;",
    "require all(time <= due[i] + 16 for i in remaining);",
    "for i in remaining { require time <= due[i] + 16; }",
    "require len(remaining) > 0 or time + d[j, 0] <= limit + 20;",
    "require remaining == {} or j != 1;",
    "require depth != 3 or w[j] != 2;",
    "require load <= 9;",
    "require spare >= 4;",
    "if time > 15 { require w[j] > 1; }",
    "if time < 5 { require w[j] > 1; }",
    "require not flag or p[j] > 1;",
]

GAINS = [
    "paid += d[FROM, j];",
    "paid += d[FROM, j];",
    "paid += w[j] * max(0, time - due[j]);",
    "paid += w[j] * max(0, time - due[j]);",
    "if time > due[j] { paid += w[j] * (time - due[j]); }",
    "if time > due[j] { paid += w[j]; }",
    "if time > due[j] { count += 1; } else if time > opens[j] { count += 2; }",
    "count += time > due[j] ? 2 : time > opens[j] ? 1 : 0;",
    "paid += w[j] * time;",
    "paid -= w[j] * time;",
    "paid += abs(time - due[j]);",
    "paid += max(0, due[j] - time);",
    "paid += time * time // 7;",
    "paid += (len(remaining) + 1) * d[FROM, j];",
    "paid += (depth - 3) * time;",
    "paid += rate[slot(time)] * p[j];",
    "for k in Slots { paid += rate[k] * max(0, time - 9 * k); }",
    "paid += max(time - due[i] for i in Items if i != j);",
    "if len(remaining) == 0 { paid += d[j, 0]; }",
    "if depth == 1 { paid += opens[j]; }",
    "if depth > 2 { paid += d[order[depth - 2], j]; }",
    "paid += sum(w[i] for i in remaining) * p[j];",
    "let owed = sum(w[i] for i in Items if i not in placed); paid += owed * time;",
    "paid += max(0, sum(w[i] for i in placed if p[i] > 2) - 4) * d[FROM, j];",
    "paid += sum(d[i, j] for i in placed);",
    "paid += d[order[1], j];",
    "paid = max(paid, time) + 1;",
    "paid += load * d[FROM, j];",
    "count += spare < 8 ? 1 : 0;",
]

COSTS = [
    "paid",
    "paid",
    "paid + count",
    "paid + count + d[here, 0]",
    "paid + d[order[n], order[1]]",
    "alpha * paid + 2 * count",
    "count - paid",
    "paid + time",
    "paid - time + count",
    "paid + worst",
    "max(paid, time)",
    "time",
    "worst",
    "0.1 * paid + count / 3",
]


# The loops of `append`, and what the step then does first.
CHOICES = [
    (
        "for m in 0..1 if m == 0 or here != 0",
        "if m == 1 { paid += d[here, 0]; time = 0; load = 0; }",
    ),
    ("for m in 0..1", "time += m * p[j]; paid += (1 - m) * w[j];"),
    ("for m in 0..1 if m == 0 or time < due[j]", "count += m; load -= m;"),
    ("for m in 0..1 if m == 0 or time > opens[j]", "paid -= m * w[j];"),
    ("for m in 1..min(2, load + 2)", "paid += m * w[j];"),
    ("for m in 0..1 if m == 0 or 1 in remaining", "paid -= m;"),
    ("for m in {k for k in Slots if rate[k] > w[j] or k == 1}", "paid += rate[m]; count += m;"),
]

STOPS = [
    "true",
    "time + d[here, 0] <= limit",
    "time >= 9",
    "depth >= 3",
    "depth == 0 or d[order[depth], 0] > 2",
    "len(remaining) < 3 and load <= 7",
    "1 in placed and time <= limit + 9",
    "sum(w[i] for i in placed) >= 5",
    "paid > 6",
]

# What makes it worth going on.
FORFEITS = [
    "sum(3 * w[i] + 4 for i in remaining)",
    "20 * len(remaining)",
    "- 15 * depth",
    "- sum(5 * w[i] for i in placed)",
    "(depth > 0 ? 0 : 30) - 2 * time",
    "max(9 * w[i] for i in remaining, default = 0)",
]

# The last two items are twins. Each rule keeps one of their two orders, and not the usual one.
TWIN_PRUNE = "prune if j == n - 1 and n in remaining;"
TWIN_DOMINANCE = """fn twin(i: int): int = i < n - 1 ? i : 2 * n - 1 - i;
dominance twins(a, b) = a.placed == b.placed and a.paid == b.paid
    and a.depth > 1 and a.order[a.depth] == n - 1
    and all(a.order[k] == twin(b.order[k]) for k in 1..a.depth);
"""


def random_spec(seed):
    """The text, and the type of its times."""
    generator = random.Random(seed)
    number = generator.choice(["int", "int", "int", "int", "real", "decimal"])
    steps = generator.sample(CLOCKS, 1) + generator.sample(OTHERS, generator.choice([0, 0, 1, 2]))
    generator.shuffle(steps)
    steps += generator.sample(REQUIRES, generator.choice([0, 0, 1, 1, 2]))
    steps += generator.sample(GAINS, generator.choice([1, 1, 2]))
    rule = generator.choice(["", "", "", TWIN_PRUNE, TWIN_DOMINANCE])
    body = "\n    ".join([*steps, "here = j;", TWIN_PRUNE * (rule == TWIN_PRUNE)])
    body = body.replace("FROM", generator.choice(PREVIOUS))
    head = HEAD.format(number=number, items="Items", start=generator.choice([0, 0, 0, -4]))
    tail = f"cost = {generator.choice(COSTS)};\n" + TWIN_DOMINANCE * (rule == TWIN_DOMINANCE)
    return f"{head}append j {{\n    {body}\n}}\n{tail}", number


def random_wider_spec(seed):
    """With some of `times`, choices, `complete if`, several terms and `profit`."""
    generator = random.Random(seed)
    choose = generator.choice
    times, chooses, stops, terms, profit = ((seed % 31 + 1) >> bit & 1 for bit in range(5))
    number = "int" if terms else choose(["int", "int", "int", "real", "decimal"])
    loops, first = choose(CHOICES) if chooses else ("", "")
    steps = [first, choose(CLOCKS), *generator.sample(OTHERS, choose([0, 0, 1]))]
    steps += generator.sample(REQUIRES, choose([0, 1])) + generator.sample(GAINS, choose([1, 2]))
    body = "\n    ".join([*steps, "here = j;"]).replace("FROM", choose(PREVIOUS))
    costs = generator.sample([c for c in COSTS if "order" not in c and "/" not in c], 1 + terms)
    costs[0] += f" + {choose(FORFEITS)}" * stops
    objective = ", ".join(f"-({cost})" if profit else cost for cost in costs)
    items = "i in Items times demand[i]" if times else "Items"
    text = HEAD.format(number=number, items=items, start=choose([0, 0, -4]))
    text += f"append j {loops} {{\n    {body}\n}}\n" + f"complete if {choose(STOPS)};\n" * stops
    return f"{text}{'profit' if profit else 'cost'} = {objective};\n", number


def make_twins(data):
    for name in ("p", "w", "opens", "due"):
        data[name][-1] = data[name][-2]
    data["after"][-1] = data["after"][-2]
    for matrix in (data["d"], data["gate"]):
        for row in matrix:
            row[-1] = row[-2]
        matrix[-1] = matrix[-2]
    return data


def random_instance(seed, count, number):
    """A third have negative numbers, a third many zeros and ties, and half some missing arcs."""
    generator = random.Random(seed)
    least, coarse = (-3 if seed % 3 == 0 else 0 if seed % 3 == 1 else 1), seed % 3 == 1

    def numbers(length, most, whole=False):
        drawn = [generator.randint(least, most) for _ in range(length)]
        drawn = [value // 3 * 3 for value in drawn] if coarse else drawn
        if whole or number == "int":
            return drawn
        fractions = [0, 0.5] if coarse else [0, 0.1, 0.2, 0.7]
        return [round(value + generator.choice(fractions), 1) for value in drawn]

    items, places = range(1, count + 1), range(count + 1)
    gates = [0, 1, 2, None][: 3 + seed % 2]
    return make_twins(
        {
            "n": count,
            "p": numbers(count, 7),
            "w": numbers(count, 4, whole=True),
            "opens": numbers(count, 18),
            "due": numbers(count, 28),
            "d": [numbers(count + 1, 8) for _ in places],
            "gate": [generator.choices(gates, k=count + 1) for _ in places],
            "rate": numbers(3, 3, whole=True),
            "demand": generator.sample([0, 2, 2] + [1] * count, count),
            "limit": 17,
            "alpha": generator.randint(-2, 3),
            "after": [[i for i in items if i < j and generator.random() < 0.15] for j in items],
        }
    )
