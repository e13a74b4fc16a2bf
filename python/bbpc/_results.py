"""What a solve and a check give back: bbpc's JSON, with its keys as attributes."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _display

if TYPE_CHECKING:
    import pandas

# A number, a list where the spec's cost has several terms, or None. Only the spec says which, so a
# type checker would refuse every use of a union.
Cost = Any


class Record:
    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields

    def __getattr__(self, name: str) -> Any:
        if name in self.__dict__.get("_fields", ()):
            return self._fields[name]
        raise AttributeError(f"a {type(self).__name__} has no attribute {name!r}")

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self._fields]

    def to_dict(self) -> dict[str, Any]:
        """What --json prints."""
        return copy.deepcopy(self._fields)


class Progress(NamedTuple):
    seconds: float
    cost: Cost
    bound: Cost


class Result(Record):
    """Each key of `bbpc run --json` is an attribute. Those that it may leave out are None or empty.

    `labels` are the caller's own objects where the data had them. `progress` has the cost and the
    bound over time, and `notes` says where a reader of the data had to choose.
    """

    problem: str
    status: str
    stopped: str
    cost: Cost
    bound: Cost
    gap: float | None
    order: list[int] | None
    generated: int
    branched: int
    seconds: float

    def __init__(
        self,
        fields: dict[str, Any],
        labels: list[Any] | None = None,
        progress: Iterable[Progress] = (),
        notes: Iterable[str] = (),
    ) -> None:
        super().__init__(fields)
        self.labels = labels
        self.sense: str = fields.get("sense", "min")
        self.orders: list[list[int]] | None = fields.get("orders")
        self.outputs: dict[str, list[Any]] = fields.get("outputs") or {}
        self.choices: dict[str, list[Any]] = fields.get("choices") or {}
        self.progress = list(progress)
        self.notes = list(notes)

    def table(self) -> dict[str, list[Any]]:
        """The columns item and label, and one for each choice and output, by position."""
        columns: dict[str, list[Any]] = {"item": self.order or []}
        if self.labels is not None:
            columns["label"] = self.labels
        for kind, group in (("choice", self.choices), ("output", self.outputs)):
            for name, values in group.items():
                is_taken = name in columns or name == "position"
                columns[f"{kind}.{name}" if is_taken else name] = values
        return columns

    def to_frame(self) -> pandas.DataFrame:
        """The table, indexed by position from 1. It needs pandas."""
        import pandas

        positions = pandas.RangeIndex(1, len(self.order or ()) + 1, name="position")
        return pandas.DataFrame(self.table(), index=positions)

    def __repr__(self) -> str:
        return f"<Result {_display.summary(self._fields)}, order {self.labels or self.order}>"

    def _repr_html_(self) -> str:
        return _display.page(self._fields, self.table(), self.progress, self.notes)


class Findings(Record):
    """Each key of `bbpc check --json` is an attribute. It is true if no fault was found, and its
    text is what the command prints."""

    ok: bool
    faults: list[dict[str, Any]]
    warnings: list[dict[str, Any]]

    def __init__(self, fields: dict[str, Any], text: str) -> None:
        super().__init__(fields)
        self._text = text

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return self._text


class Text(str):
    """Shows in a notebook as it would be printed."""

    def __repr__(self) -> str:
        return str(self)
