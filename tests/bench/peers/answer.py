"""What every peer returns."""

from dataclasses import dataclass


@dataclass
class Answer:
    proved: bool
    cost: int | None
    bound: int | None
    branched: int | None = None

    @property
    def status(self) -> str:
        if self.cost is None:
            return "infeasible" if self.proved else "unknown"
        return "optimal" if self.proved else "feasible"
