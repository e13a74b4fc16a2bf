"""Python's values as the files that bbpc reads. What they mean is for its readers alone to say.

They make a zip archive (runtime/data/format/bundle.c) with a file for each value: .npy for an array
of numbers, CSV for a frame, and JSON for the rest. numpy and pandas are never imported here: a
value can only be theirs if the caller has done that.
"""

from __future__ import annotations

import datetime
import decimal
import io
import json
import numbers
import os
import re
import sys
import zipfile
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any, Protocol, Union

from ._messages import Error


class ArrayLike(Protocol):
    def __array__(self) -> Any: ...


Data = Union[str, "os.PathLike[str]", Mapping[str, Any], Sequence[Any], ArrayLike, None]

UNNAMED = "-"  # no parameter is called that
# A frame of fewer columns could be a table of parameters, and is quickly written as one.
LARGE_FRAME = 100


def is_a(value: object, module: str, *kinds: str) -> bool:
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, kind) for kind in kinds))


def is_default(index: Any) -> bool:
    """Whether it only counts from 0."""
    plain = index.name is None and index.dtype.kind == "i"
    return plain and index.tolist() == list(range(len(index)))


def is_number(label: object) -> bool:
    return bool(re.fullmatch(r"[-+]?[\d.]+(e[-+]?\d+)?", as_key(label)))


def as_key(label: object) -> str:
    return str(label).strip()


class Inputs:
    """The operands and files for one request, and the way back from bbpc's words to the values."""

    def __init__(self, data: Data, defines: Mapping[str, Any]) -> None:
        self.operands: list[str] = []
        self.flags: list[str] = []
        self.files: dict[str, bytes] = {}
        self._rows: dict[str, Any] = {}  # the index of each table, by its name in messages
        # Wherever the items' labels may have come from, and what to give the caller for each.
        self._labellings: list[tuple[Iterable[Any], Iterable[Any]]] = []
        values = dict(data) if isinstance(data, Mapping) else {}
        if isinstance(data, (str, os.PathLike)):
            self.operands.append(os.fspath(data))
        elif data is not None and not isinstance(data, Mapping):
            values[UNNAMED] = data
        paths = {name: value for name, value in values.items() if isinstance(value, os.PathLike)}
        values = {name: value for name, value in values.items() if name not in paths}

        # Row numbers are labels too, once some frame has been sorted or filtered.
        self._numbers_are_labels = any(
            value.index.dtype.kind in "iu" and not is_default(value.index)
            for value in (*values.values(), *defines.values())
            if is_a(value, "pandas", "DataFrame", "Series")
        )
        if values:
            self.operands.append(self._attach("<data>", values))
        for name, value in {**paths, **defines}.items():
            is_path = isinstance(value, os.PathLike)
            path = os.fspath(value) if is_path else self._attach(f"<{name}>", {name: value})
            self.flags.append(f"--define={name}=@{path}")

    def restore_labels(self, labels: list[str]) -> list[Any]:
        """The caller's own objects, such as numbers or timestamps, for bbpc's texts."""
        for written, given in self._labellings:
            own = dict(zip(map(as_key, written), given))
            if all(label in own for label in labels):
                return [own[label] for label in labels]
        return labels

    def relocate(self, messages: str) -> str:
        """Puts a row's label in the place of a line of text that the caller never saw."""

        def place(match: re.Match[str]) -> str:
            rows, row = self._rows.get(match[1] + match[2]), int(match[3] or 0) - 2
            name = match[1] if match[2] == f"[{UNNAMED}]" else match[1] + match[2]
            if rows is None or not 0 <= row < len(rows):
                return name
            return f"{name}, row {rows[row : row + 1].tolist()[0]!r}"

        names = "|".join(map(re.escape, self.files))
        pattern = rf"({names})(\[[^]\n]*\])(?::(\d+):\d+)?"
        return re.sub(pattern, place, messages) if names else messages

    def _attach(self, name: str, values: Mapping[str, Any]) -> str:
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for key, value in values.items():
                if not isinstance(key, str):
                    raise Error(f"{name}: error: the key {key!r} is not the name of a parameter")
                part = re.sub(r"^\.|[/\0]", "_", key)
                try:
                    self._write(archive, name, part, value)
                except (TypeError, ValueError, RecursionError) as error:
                    raise Error(self.relocate(f"{name}[{part}]: error: {error}")) from None
        self.files[name] = content.getvalue()
        return name

    def _write(self, archive: zipfile.ZipFile, name: str, part: str, value: Any) -> None:
        self.files.setdefault(name, b"")
        if is_a(value, "pandas", "Series"):
            value = value.to_frame() if part == UNNAMED else value.to_frame(part)
        if not is_a(value, "pandas", "DataFrame"):
            if hasattr(value, "__array__") and not is_a(value, "pandas", "Index"):
                value = sys.modules["numpy"].asanyarray(value)
            if is_a(value, "numpy", "ndarray") and value.ndim and value.dtype.kind in "biuf":
                self._labellings += [(value, value.tolist())] if value.ndim == 1 else []
                write_array(archive, part, value)
            else:
                plain = self._as_json(value)
                if isinstance(plain, list) and not (plain and isinstance(plain[0], list)):
                    self._labellings.append((plain, plain))
                archive.writestr(
                    f"{part}.json", json.dumps(plain if part == UNNAMED else {part: plain})
                )
        elif is_matrix(value):
            write_array(archive, part, value.to_numpy())
            for axis in ("index", "columns"):
                labels = getattr(value, axis)
                if self._numbers_are_labels or not is_default(labels):
                    self._labellings.append((labels, labels))
                    texts = sys.modules["numpy"].array([as_key(label) for label in labels])
                    write_array(archive, f"{part}.{axis}", texts)
        else:
            text = self._as_csv(value)
            if text.count("\n") == len(value) + 1:
                self._rows[f"{name}[{part}]"] = value.index
            archive.writestr(f"{part}.csv", text)

    def _as_csv(self, frame: Any) -> str:
        index = frame.index
        if frame.columns.nlevels > 1:
            raise TypeError("the frame's columns have several levels; give it one")
        self._labellings += [(index, index), (frame.columns, frame.columns)]
        is_numbered = index.nlevels == 1 and len(index) > 0 and is_number(index[0])
        is_named = index.nlevels == 1 and not is_numbered
        # bbpc prefers a column of names to the index, but the caller looks rows up by that.
        self._labellings += [
            (column, index if is_named else column)
            for _, column in frame.items()
            if column.dtype.kind in "iuO"
        ]
        if is_numbered and (self._numbers_are_labels or not is_default(index)):
            frame = frame.rename_axis("id" if index.name is None else f"{index.name} id")
        # In a matrix, NaN is an arc that does not exist, even if the way back does.
        gap = "NaN" if len(index) == len(frame.columns) and set(index) == set(frame.columns) else ""
        return str(frame.to_csv(na_rep=gap))

    def _as_json(self, value: Any) -> Any:
        if value is None or type(value) in (int, float, str, bool):
            return value
        if is_a(value, "numpy", "ndarray", "generic"):
            is_written = value.dtype.kind in "MS"  # tolist would make ints of dates
            return self._as_json((value.astype(str) if is_written else value).tolist())
        if is_a(value, "pandas", "Series"):
            value = value.to_dict()
        if isinstance(value, Mapping):
            return self._as_nested(value)
        if isinstance(value, Set):
            return sorted((self._as_json(member) for member in value), key=str)
        if isinstance(value, numbers.Integral):
            return int(value)
        if isinstance(value, (numbers.Real, decimal.Decimal)):
            return float(value)
        if isinstance(value, (str, datetime.date, datetime.time, datetime.timedelta)):
            return str(value)
        if isinstance(value, Iterable) and not isinstance(value, bytes):
            return [self._as_json(item) for item in value]
        raise TypeError(f"a value of the type {type(value).__name__} is not data")

    def _as_nested(self, mapping: Mapping[Any, Any]) -> dict[str, Any]:
        """{(i, j): x} is {i: {j: x}}."""
        nested: dict[str, Any] = {}
        for key, value in mapping.items():
            *outer, last = key if isinstance(key, tuple) else (key,)
            inner = nested
            for label in outer:
                inner = inner.setdefault(as_key(label), {})
            if as_key(last) in inner:
                raise ValueError(f"two keys are both written as {as_key(last)!r}")
            inner[as_key(last)] = self._as_json(value)
        labels = [label for key in mapping for label in (key if isinstance(key, tuple) else (key,))]
        self._labellings.append((labels, labels))
        return nested


def is_matrix(frame: Any) -> bool:
    """Whether the frame is large, and an array with at most labels beside it."""
    rows, columns = frame.shape
    numpy = sys.modules["numpy"]
    if frame.size <= LARGE_FRAME**2 or frame.index.nlevels > 1 or frame.columns.nlevels > 1:
        return False
    numeric = all(isinstance(kind, numpy.dtype) and kind.kind in "iuf" for kind in frame.dtypes)
    return numeric and (rows == columns or (is_default(frame.index) and is_default(frame.columns)))


def write_array(archive: zipfile.ZipFile, part: str, array: Any) -> None:
    numpy = sys.modules["numpy"]
    if is_a(array, "numpy.ma", "MaskedArray"):
        array = array.astype(float).filled(numpy.nan)
    if array.dtype.kind == "f" and array.dtype.itemsize not in (4, 8):
        array = array.astype(float)
    with archive.open(f"{part}.npy", "w") as file:
        numpy.save(file, array, allow_pickle=False)
