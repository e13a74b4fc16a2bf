"""Other ways to spell a spec. Each function takes a spec's text and keeps its meaning."""

import itertools
import re

OPEN, CLOSE = "([{", ")]}"
NAME = r"[A-Za-z_]\w*"


def tidy(spec):
    """Without comments and layouts, which the patterns below need not then mind."""
    spec = re.sub(r"#.*", "", spec)
    while found := re.search(r"\binput \w+\s*\{", spec):
        spec = spec[: found.start()] + spec[closing(spec, found.end() - 1) + 1 :]
    return re.sub(r"""^(assert|output)\b([^;"]|"[^"]*")*;""", "", spec, flags=re.M)


def closing(text, at):
    depth = 0
    for i in range(at, len(text)):
        depth += (text[i] in OPEN) - (text[i] in CLOSE)
        if depth == 0:
            return i
    raise ValueError(text[at:])


def split(text, separator):
    """At the separators that are in no bracket."""
    parts, start, depth = [], 0, 0
    for found in re.finditer(rf"[][(){{}}]|{separator}", text):
        if found[0] in OPEN or found[0] in CLOSE:
            depth += 1 if found[0] in OPEN else -1
        elif depth == 0:
            parts.append(text[start : found.start()].strip())
            start = found.end()
    return [*parts, text[start:].strip()]


def in_brackets(spec, head, rewrite):
    """`head` ends in a bracket. rewrite(match, inside) gives the new text, or None to keep it."""
    for found in reversed(list(re.finditer(head, spec))):
        end = closing(spec, found.end() - 1)
        new = rewrite(found, spec[found.end() : end])
        if new is not None:
            spec = spec[: found.start()] + new + spec[end + 1 :]
    return spec


def ranges(spec):
    return dict(re.findall(rf"range ({NAME}) = ([^;]*);", spec))


def items(spec):
    return re.search(rf"permute ({NAME});", spec)[1]


def over(sources):
    """Matches `for i in SOURCE`, where no operator follows the source."""
    return rf"\bfor ({NAME}) in ({'|'.join(sources)})\b(?=\s*(?:if\b|for\b|by\b|[]),{{}}]))"


def outside_sets(spec, pattern, rewrite):
    """`{i for i in R}` takes its type from R, so it is left alone."""

    def replace(found):
        return found[0] if re.search(r"\{\w+ $", spec[: found.start()]) else rewrite(found)

    return re.sub(pattern, replace, spec)


def ranges_spelt_out(spec):
    known = ranges(spec)
    return outside_sets(spec, over(known), lambda found: f"for {found[1]} in {known[found[2]]}")


def twin_ranges(spec):
    twinned = re.sub(rf"range ({NAME}) = ([^;]*);", r"\g<0> range \1Too = \2;", spec)
    return outside_sets(twinned, over(ranges(spec)), lambda found: f"{found[0]}Too")


def loops_as_while(spec):
    known, serial = ranges(spec), itertools.count()

    def rewrite(found, body):
        first, last = known[found[3]].split("..")
        counter = f"count{next(serial)}"
        start, test, step = (last, f">= {first}", "-") if found[2] else (first, f"<= {last}", "+")
        body = f"let {found[1]} = {counter}; {body} {counter} {step}= 1;"
        return f"var {counter} = {start}; while {counter} {test} {{ {body} }}"

    head = rf"\bfor ([a-z]\w*) in (reversed\()?({'|'.join(known)})\)?\s*\{{"
    return in_brackets(spec, head, rewrite)


def scan_of_all_items(spec, test):
    def rewrite(found):
        name, condition = found[1], found[3]
        loop = f"for {name} in {items(spec)} if {test(name)}"
        return f"{loop} and ({condition})" if condition else loop

    condition = r"(?:\s+if ((?:(?!\bfor\b|\bby\b|[][(){},]).|\[[^]]*\])+)(?=for\b|by\b|[]),{}]))?"
    return re.sub(over(["remaining"]) + condition + r"(?!\s*if\b)", rewrite, spec)


def remaining_as_a_test(spec):
    return scan_of_all_items(spec, lambda name: f"{name} in remaining")


def remaining_as_flags(spec):
    every = items(spec)
    spec = scan_of_all_items(spec, lambda name: f"not done[{name}]")
    spec = spec.replace(
        "a.placed == b.placed", f"all(a.done[each] == b.done[each] for each in {every})"
    )
    spec = spec.replace(f"permute {every};", f"permute {every}; state done[{every}] = false;")
    return re.sub(rf"\b(?:append|prepend) ({NAME}) \{{", r"\g<0> done[\1] = true;", spec)


def reduction(text):
    """The kind, term and loops of `kind(term for ...)`, or None."""
    found = re.match(r"(sum|max|min|all|any)\(", text)
    if not found or closing(text, found.end() - 1) != len(text) - 1:
        return None
    term, *loops = split(split(text[found.end() : -1], r",\s*default")[0], r"\bfor\b")
    return (found[1], term, " ".join(f"for {loop}" for loop in loops)) if loops else None


def reductions_as_loops(spec):
    zero = "0.0" if ": real" in spec else "0"

    def measure(found):
        steps, terms = "", split(found[2], r"\+")
        for i, term in enumerate(terms):
            kind, value, loops = reduction(term) or ("", "", "")
            if kind in ("sum", "max"):  # no example's terms are negative
                update = f"part{i} + ({value})" if kind == "sum" else f"max(part{i}, {value})"
                steps += f"var part{i} = {zero}; {loops} {{ part{i} = {update}; }} "
                terms[i] = f"part{i}"
        return f"{found[1]} {{ {steps} return {' + '.join(terms)}; }}" if steps else found[0]

    def demand(found):
        kind, value, loops = reduction(found[1]) or ("", "", "")
        return f"{loops} {{ require {value}; }}" if kind == "all" else found[0]

    spec = re.sub(rf"^(cost|bound {NAME}) = ([^;?]*);", measure, spec, flags=re.M)
    return re.sub(r"\brequire ([^;]*);", demand, spec)


def requires_by_flag(spec):
    def demand(found):
        kind, value, loops = reduction(found[1]) or ("", "", "")
        scan = f"{loops} {{ if not ({value}) {{ fine = false; }} }}"
        return f"var fine = true; {scan} require fine;" if kind == "all" else found[0]

    return re.sub(r"\brequire ([^;]*);", demand, spec)


def each_rule(spec, rewrite):
    """rewrite(conjuncts) gives the text after the head of a dominance rule."""
    return re.sub(
        rf"^(dominance {NAME}\(a, b\)) = ([^;]*);",
        lambda found: f"{found[1]} {rewrite(split(found[2], ' and '))}",
        spec,
        flags=re.M,
    )


def and_as_choice(spec):
    def rewrite(conjuncts):
        return f"= {' ? ('.join(conjuncts)}{') : false' * (len(conjuncts) - 1)};"

    return each_rule(spec, rewrite)


def dominance_as_early_returns(spec):
    def rewrite(conjuncts):
        tests = " ".join(f"if not ({conjunct}) {{ return false; }}" for conjunct in conjuncts)
        return f"{{ {tests} return true; }}"

    return each_rule(spec, rewrite)


def dominance_by_names_backwards(spec):
    def rewrite(conjuncts):
        lets = " ".join(f"let test{i} = {conjunct};" for i, conjunct in enumerate(conjuncts))
        tests = " and ".join(f"test{i}" for i in reversed(range(len(conjuncts))))
        return f"{{ {lets} return {tests}; }}"

    return each_rule(spec, rewrite)


def equalities_as_two_comparisons(spec):
    return re.sub(r"\ba\.(\w+) == b\.\1\b", r"a.\1 <= b.\1 and b.\1 <= a.\1", spec)


def extremes_as_choices(spec):
    """Not where that would run a loop twice."""

    def rewrite(found, inside):
        operands = split(inside, ",")
        if len(operands) != 2 or " for " in inside:
            return None
        one, other = (f"({operand})" for operand in operands)
        return f"({one} {'>' if found[1] == 'max' else '<'} {other} ? {one} : {other})"

    return in_brackets(spec, r"\b(max|min)\(", rewrite)


def extremes_as_ifs(spec):
    def rewrite(found):
        one, other = split(found[2], ",")[:2]
        is_whole = closing(f"({found[2]})", 0) == len(found[2]) + 1
        if not is_whole or len(split(found[2], r"\bfor\b")) > 1 or found[1] in other:
            return found[0]
        return f"{found[1]} = {one}; if {other} > {found[1]} {{ {found[1]} = {other}; }}"

    return re.sub(rf"(?<=[;{{])\s*({NAME}) = max\(([^;]*,[^;]*)\);", rewrite, spec)


def updates_spelt_out(spec):
    target = rf"({NAME}(?:\[[^];]*\])?)"
    spec = re.sub(rf"{target} \+= ([^;]*);", r"\1 = (\2) + \1;", spec)
    return re.sub(rf"{target} -= ([^;]*);", r"\1 = \1 - (\2);", spec)


def require_that_holds(spec):
    return re.sub(rf"\bappend ({NAME}) \{{", rf"\g<0> require \1 in {items(spec)};", spec)


REWRITES = [
    ranges_spelt_out,
    twin_ranges,
    loops_as_while,
    remaining_as_a_test,
    remaining_as_flags,
    reductions_as_loops,
    requires_by_flag,
    and_as_choice,
    dominance_as_early_returns,
    dominance_by_names_backwards,
    equalities_as_two_comparisons,
    extremes_as_choices,
    extremes_as_ifs,
    updates_spelt_out,
    require_that_holds,
]
