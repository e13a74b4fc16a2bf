"""Exact branch-and-bound solvers for permutation problems.

model = bbpc.load("late.bbp")          # or bbpc.compile(text)
result = model.solve(jobs, time_limit=10)
result.status, result.cost, result.bound, result.order, result.labels
result.to_frame()
"""

from . import _server
from ._data import Data
from ._messages import Error, InputWarning
from ._model import Model, compile, load
from ._results import Findings, Result

__all__ = ["Data", "Error", "Findings", "InputWarning", "Model", "Result", "compile", "load"]


for _public in (Error, Findings, InputWarning, Model, Result):
    _public.__module__ = __name__


def __getattr__(name: str) -> str:
    if name == "__version__":
        return _server.version()
    raise AttributeError(f"module 'bbpc' has no attribute {name!r}")
