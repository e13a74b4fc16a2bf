"""`local` finds a cost's shape however it is spelt, and prices its moves as replay would."""

import itertools
import random
import subprocess

import pytest

HEAD = """problem t;
param n: int;
range Places = 0..n;
range Items = 1..n;
range Three = 1..3;
param d[Places, Places]: int;      # symmetric
param e[Places, Places]: int;      # not so
param f[Places, Places]: int;
param opens[Items]: int;
param closes[Items]: int;
param size[Items]: int;            # of either sign
param parent[Items]: int;          # an earlier item, or 0
"""
SLOW_TABLE = "let slow = sum(i + k for i in 1..300 for k in 1..20000);\n"
ONCE = "permute Items; "
WALK = ONCE + "state here = 0; state length = 0; "
TIMED = WALK + "state t = 0; "
JOB, STEP = "((j - 1) // 3 + 1)", "((j - 1) % 3 + 1)"
SHOP = "state job[Items] = 0; state machine[Three] = 0; "
WORK = "let k = e[0, j] % 3 + 1; let end = max(job[JOB], machine[k]) + d[0, j];"
WORK += "job[JOB] = end; machine[k] = end;"

# name: what is found, and the spec
SPECS = {
    "tour": ("tour", WALK + "append j { length += d[here, j]; here = j; } cost = length + d[here, 0];"),
    "tour by order": ("tour", ONCE + """state s = 0;
        append j { s += depth == 1 ? 0 : d[order[depth - 1], j]; }
        cost = s + d[order[n], order[1]];"""),
    "tour without state": ("tour", ONCE + """
        cost = sum(d[order[i], order[i % n + 1]] for i in Items);"""),
    "tour closed by its last step": ("tour", WALK + """state first = 0;
        append j { if depth == 1 { first = j; } else { length += d[here, j]; } here = j;
                   if remaining == {} { length += d[j, first]; } }
        cost = 3 * length;"""),
    "tour from both ends": ("tour", WALK + """state back = 0; state rest = 0;
        append j { length += d[here, j]; here = j; } prepend j { rest += d[j, back]; back = j; }
        cost = length + rest + d[here, back];"""),
    "open path of reals": ("tour", ONCE + """state here = 0; state s = 0.0;
        append j { s -= sqrt(1 + d[here, j]); here = j; } profit = s;"""),
    "one way": ("route", WALK + "append j { length += e[here, j]; here = j; } cost = length;"),
    "forbidden neighbours": ("route", WALK + """
        append j { require e[here, j] % 5 != 0; length += e[here, j]; here = j; } cost = length;"""),
    "repeated items": ("route", """permute i in Three times 4; state here = 0; state length = 0;
        append j { length += e[here, j]; here = j; } cost = length;"""),
    "windows": ("route clocks=1", TIMED + """append j {
        t = max(t + d[here, j], opens[j]); require t <= closes[j];
        require len(remaining) > 0 or t + d[j, 0] <= max(closes[i] for i in Items) + 9;
        length += d[here, j]; here = j; } cost = length + d[here, 0];"""),
    "windows by a flag": ("route clocks=1", TIMED + """state ok = true; append j {
        t = max(t + d[here, j], opens[j]); ok = ok and t <= closes[j]; require ok;
        length += d[here, j]; here = j; } cost = length;"""),
    "windows that look ahead": ("route clocks=1", TIMED + """append j {
        t += d[here, j]; if t < opens[j] { t = opens[j]; }
        require not (t > closes[j]) and all(t <= closes[i] for i in remaining);
        t += 2; length += e[here, j]; here = j; } cost = length;"""),
    "last finish with set-ups": ("route clocks=1", ONCE + """state here = 0; state t = 0.0;
        append j { t = max(t, opens[j] / 2) + e[here, j] / 3; here = j; } cost = t;"""),
    "load between limits": ("route clocks=2", WALK + """state load = 12;
        append j { load += size[j]; require 0 <= load and load < 30;
                   length += d[here, j]; here = j; } cost = length;"""),
    "precedences by set": ("route precedences", WALK + """
        append j { require parent[j] == 0 or parent[j] in placed; length += e[here, j]; here = j; }
        cost = length;"""),
    "precedences by count": ("route precedences", WALK + """
        state waits[i in Items] = min(parent[i], 1);
        append j { require waits[j] == 0; for i in Items if parent[i] == j { waits[i] -= 1; }
                   length += e[here, j]; here = j; } cost = length;"""),
    "a require of no known shape": ("route unforeseen", WALK + """state run = 0;
        append j { run = j % 2 == here % 2 ? run + 1 : 0; require run < 2;
                   length += d[here, j] + 50 * ((here + j) % 2); here = j; } cost = length;"""),
    "pairs charged early": ("pairs", ONCE + """state s = 0; state due[Items, Items] = 0;
        append j { s += due[j, depth] + f[j, depth];
            for i in remaining { for l in depth + 1..n { due[i, l] += 2 * d[i, j] * e[depth, l]; } } }
        cost = s;"""),
    "pairs by order": ("pairs", ONCE + """state s = 0; append j {
        s += sum(e[j, order[l]] * f[depth, l] + e[order[l], j] * f[l, depth] for l in 1..depth - 1); }
        cost = s;"""),
    "pairs by place": ("pairs", ONCE + """state s = 0; state at[Items] = 0;
        append j { at[j] = depth; s += sum(d[i, j] * abs(at[i] - depth) for i in placed); }
        cost = s;"""),
    "pairs without state": ("pairs", ONCE + """
        cost = sum(e[order[l], order[m]] * f[l, m] for l, m in Items) / 4;"""),
    "pairs with barred places": ("pairs barred", ONCE + """state s = 0;
        append j { require j == depth or e[j, depth] % 6 != 0;
                   s += sum(d[j, order[l]] * f[depth, l] for l in 1..depth - 1); } cost = s;"""),
    "job shop": ("resources", ONCE + SHOP + """append j {
        require STEP == 1 or j - 1 in placed; WORK } cost = max(job[i] for i in Items);"""),
    "job shop by counts": ("resources", ONCE + SHOP + """state done[Items] = 0; state span = 0;
        append j { require done[JOB] + 1 == STEP; done[JOB] += 1; WORK span = max(span, end); }
        cost = span;"""),
    "job shop by copies": ("resources", "permute i in Items times 3; " + SHOP + """
        append j { let s = 3 - copies[j]; let k = e[s, j] % 3 + 1;
            job[j] = max(job[j], machine[k]) + d[0, j] + s; machine[k] = job[j]; }
        cost = max(job[i] for i in Items);"""),
    "job shop by pairs": ("resources", ONCE + """state ends[Items] = 0; append j {
        require (j - 1) % 3 == 0 or j - 1 in placed;
        ends[j] = d[0, j] + max(ends[i] for i in placed if i != j
            and ((i - 1) // 3 == (j - 1) // 3 or e[0, i] % 3 == e[0, j] % 3), default = 0); }
        cost = max(ends[j] for j in Items);"""),
    "open shop": ("resources", ONCE + SHOP + """append j { WORK }
        cost = max(machine[k] for k in Three);"""),
    "a tree of tasks": ("resources", ONCE + """state ends[Places] = 0; state free[Three] = 0;
        append j { require parent[j] == 0 or parent[j] in placed; let k = j % 3 + 1;
            ends[j] = max(max(ends[parent[j]], free[k]), opens[j] // 4) + d[0, j];
            free[k] = ends[j] + 1; }
        cost = max(ends[i] + f[0, i] for i in Items);"""),
    "lists of what remains": ("none", WALK + """append j {
        let rest = sorted(i for i in remaining by e[j, i]);
        length += len(rest) > 0 ? d[j, rest[1]] * depth : 0; }
        cost = length + len(sorted(i for i in remaining by -i));"""),
    "tardiness": ("none", TIMED + """append j {
        t += d[0, j]; length += f[0, j] * max(0, t - opens[j]); } cost = length;"""),
    "waiting in all": ("none", WALK + """append j {
        length += (len(remaining) + 1) * d[here, j]; here = j; } cost = length;"""),
    "vans": ("none rejoins", WALK + """state load = 0; append j for anew in 0..1 {
        if anew == 1 { length += d[here, 0]; here = 0; load = 0; }
        load += abs(size[j]); require load <= 15; length += d[here, j]; here = j; }
        cost = length + d[here, 0];"""),
    "sights": ("none rejoins", TIMED + """append j { t = max(t + d[here, j], opens[j]);
        require t <= closes[j]; length += e[here, j]; here = j; }
        complete if t < 400; profit = length;"""),
}  # fmt: skip


def spec_text(name):
    body = SPECS[name][1].replace("WORK", WORK)
    return HEAD + body.replace("JOB", JOB).replace("STEP", STEP)


def instance(seed, n):
    draw = random.Random(seed).randrange
    places = range(n + 1)
    points = [(draw(30), draw(30)) for _ in places]
    d = [[abs(a - x) + abs(b - y) for x, y in points] for a, b in points]
    e, f = ([[draw(1, 40) for _ in places] for _ in places] for _ in range(2))
    # The windows are around the items' own order, with time to spare.
    times = list(itertools.accumulate(d[i][i + 1] + 2 for i in range(n)))
    sizes = [draw(1, 9) for _ in places]
    return {
        "n": n,
        "d": d,
        "e": e,
        "f": f,
        "opens": [max(0, time - draw(60)) for time in times],
        "closes": [time + draw(90) for time in times],
        "size": [sizes[i // 2] * (-1) ** i for i in range(n)],
        "parent": [draw(i + 1) * draw(2) for i in range(n)],
    }


@pytest.fixture(scope="module")
def harness(root, link_flags, tmp_path_factory):
    path = tmp_path_factory.mktemp("shapes") / "price_moves.o"
    source = root / "tests/kernels/price_moves.c"
    subprocess.run(["gcc", "-c", source, link_flags[0], "-o", path], check=True)
    return path


@pytest.mark.parametrize("name", SPECS)
def test_local_finds_an_order_no_worse_than_a_beam(solve, write, name):
    """Two nodes are too few for the search, so a long set-up is what earns `local` its turns."""
    spec = spec_text(name).replace("permute", SLOW_TABLE + "permute")
    flags = [write("data.json", instance(3, 12)), "--threads", 1, "--bound", "none"]
    [local] = solve(spec, *flags, "--node-limit", 2, "--select", "DFS")
    [beam] = solve(
        spec_text(name), *flags, "--node-limit", 3000, "--select", "BEAM", "--upper", "none"
    )
    sign = -1 if "profit" in spec else 1
    assert beam["cost"] is None or sign * local["cost"] <= sign * beam["cost"] + 1e-9
    assert local["order"]


@pytest.mark.plain
@pytest.mark.parametrize("name", SPECS)
def test_the_shape_is_found_and_its_prices_are_true(bbpc, harness, link_flags, write, name):
    spec = write("spec.bbp", spec_text(name))
    source, program = spec.with_suffix(".c"), spec.with_suffix("")
    bbpc(spec, "--emit-c", "-o", source, "--select", "DFS", "--dominance", "none")
    command = ["gcc", "-DBBP_NO_MAIN", source, harness, *link_flags, "-o", program]
    subprocess.run(command, check=True)
    tables = [instance(seed, n) for seed, n in enumerate([12, 18, 21])]
    files = [write(f"{i}.json", table) for i, table in enumerate(tables)]
    done = subprocess.run([program, *files], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr

    shape, *traits = SPECS[name][0].split()
    for table, line in zip(tables, done.stdout.splitlines(), strict=True):
        found, *words = line.split()
        counts = {key: int(count) for key, count in (word.split("=") for word in words)}
        assert found == shape, line
        assert all(trait in words for trait in traits if "=" in trait), line
        if shape == "none":
            assert counts["worse"] <= counts["insertions"] // 20 and counts["insertions"] > 50, line
            assert counts["rejoins"] or "rejoins" not in traits, line
            continue
        assert counts["feasible"] >= 20, line
        assert counts["unforeseen"] == 0 or {"unforeseen", "barred"} & set(traits), line
        if shape in ("tour", "route"):
            assert counts["changes"] > 20 and counts["needlessly_late"] == 0, line
        if "precedences" in traits:
            assert counts["precedences"] == sum(map(bool, table["parent"])), line
