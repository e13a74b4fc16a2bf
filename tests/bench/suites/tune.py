"""`bbpc tune` from a poor search, against the example's own (only with --only tune)."""

import json
import re
from functools import partial
from pathlib import Path

from ..instances import load, public_names, random_name
from ..results import Section, at_most, mean_ratio, time_ratio
from ..session import Session, execute, with_own_rules

POOR_SEARCH = """
search { branch = append; select = LIFO; eliminate = U/DBAS; dominance = none; upper = none; }
"""
SEARCH_BLOCK = re.compile(r"^search\b[^{]*\{[^}]*\}", re.MULTILINE)


def instance_names(family: str) -> list[str]:
    """Every second one is tuned on, and the others are measured."""
    if family == "flowshop":
        return public_names("flowshop/ta*_20x10.txt")
    if family == "tsptw":
        return public_names(
            "tsptw/Gendreau*/n20*", "tsptw/Dumas/n40w[68]0*", "tsptw/Dumas/n60w[46]0*"
        )
    return [random_name(family, 35, seed) for seed in range(1, 21)]


def tune_from_poor(session: Session, section: Section, family: str, names: list[str]) -> Path:
    """Returns the winner's solver. Tuning sees none of the example's own searches."""
    rules = SEARCH_BLOCK.sub("", with_own_rules(family).read_text())
    spec = session.new_path(f"{family}.bbp")
    spec.write_text(rules + POOR_SEARCH)
    files = [session.write_data(load(name).data) for name in names]
    flags = ("--budget", session.pick(60, 15), "--threads", 1, "--json", "--quiet")
    cache = {"XDG_CACHE_HOME": str(session.scratch)}
    winner = json.loads(execute([session.bbpc, "tune", spec, *files, *flags], cache))
    section.note(f"{family}: {' '.join(winner['block'].split())}")
    spec.write_text(rules + winner["block"])
    return session.build(spec)


def run(session: Session, section: Section) -> None:
    limit = session.time_out(20, 5)
    for family in session.families(("flowshop", "tsptw", "tardiness")):
        names = instance_names(family)
        solvers = {
            "the example": session.build(with_own_rules(family)),
            "tuned": tune_from_poor(session, section, family, names[1::2]),
        }
        ratios = []
        for instance in map(load, names[::2]):
            arguments = (session.write_data(instance.data), "--time-limit", limit)
            runs = session.race(
                {name: partial(session.solve, s, *arguments) for name, s in solvers.items()}
            )
            section.add(instance.label, runs)
            section.check_costs(runs.values(), instance.optimum)
            ratios.append(time_ratio(runs["tuned"], runs["the example"]))
        name = f"{family}: time of the tuned search over the example's"
        section.figure(name, mean_ratio(ratios), "x", at_most(1.5))
