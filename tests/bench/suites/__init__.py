"""A module for each suite. Its docstring is its title, and `run` fills a Section."""

from types import ModuleType

from . import (
    best_first,
    bounds,
    build,
    derived,
    flowshop,
    forms,
    growth,
    held_karp,
    latency,
    local,
    orders,
    parallel,
    peers,
    proofs,
    pybnb,
    qap,
    tune,
)

# `build` is first, so that the others use its solvers.
ORDER = (
    *(build, latency, flowshop, qap, bounds, proofs, held_karp, best_first, parallel),
    *(derived, forms, peers, pybnb, local, orders, growth, tune),
)
SUITES: dict[str, ModuleType] = {suite.__name__.rpartition(".")[2]: suite for suite in ORDER}
OPTIONAL = {"tune"}
