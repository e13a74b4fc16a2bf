"""A spec, and the commands that run on it."""

from __future__ import annotations

import datetime
import json
import math
import os
import sys
import weakref
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from . import _messages, _server
from ._data import Data, Inputs
from ._messages import Error
from ._results import Findings, Progress, Result, Text
from ._server import Reply, Request, Server

UNNAMED = "<spec>"


def load(path: str | os.PathLike[str]) -> Model:
    """Compiles a .bbp file as it now is."""
    try:
        with open(path, "rb") as file:
            spec = file.read()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise Error(f"{os.fspath(path)}: error: cannot read the spec: {cause}") from None
    return Model(spec, os.fspath(path))


def compile(text: str) -> Model:
    """Compiles the text of a spec. Its `extern` files are sought in the working directory."""
    return Model(text.encode(errors="surrogatepass"), UNNAMED)


class Model:
    """A compiled spec. Any number of threads may use one at once, and it can be pickled.

    Data is a path, a DataFrame, an array, or a dict by parameter of numbers, lists, sets, dicts,
    arrays, Series, DataFrames and Paths. Each flag of the command is a keyword: `time_limit=10`,
    `select="LLB"`, `all=True`. `define` is a dict like the data, and overrides it.
    """

    def __init__(self, spec: bytes, name: str, folder: str | None = None) -> None:
        self._spec, self._name, self._folder = spec, name, folder or os.getcwd()
        self._owner = object()  # of its servers, which must not keep it alive
        self._busy: set[Server] = set()
        weakref.finalize(self, _server.release, self._owner)
        inputs = Inputs(None, {})
        conclude(self._ask("run", inputs, {}, _server.COMPILE), inputs)

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self._spec, self._name, self._folder)

    def __repr__(self) -> str:
        return f"<Model {self._name}>"

    def solve(
        self,
        data: Data = None,
        *,
        on_incumbent: Callable[[Result], object] | None = None,
        define: Mapping[str, Any] | None = None,
        **options: Any,
    ) -> Result:
        """Solves one instance. Ctrl-C stops it, and the result has the best order so far.

        `on_incumbent` is called with each better order, on this thread, while the search waits. If
        it returns true the search stops. `upper` also takes an earlier Result.
        """
        inputs = Inputs(data, define or {})
        results: list[dict[str, Any]] = []
        progress: list[Progress] = []
        failures: list[BaseException] = []

        def result_of(fields: dict[str, Any], notes: Iterable[str] = ()) -> Result:
            labels = fields.get("labels")
            return Result(fields, labels and inputs.restore_labels(labels), progress, notes)

        def listen(word: str, text: str) -> object:
            fields = json.loads(text)
            progress.append(Progress(fields["seconds"], fields["cost"], fields["bound"]))
            if word == "result":
                results.append(fields)
            if word != "incumbent" or not on_incumbent:
                return False
            try:
                return bool(on_incumbent(result_of(fields)))
            except Exception as failure:  # it waits for the stop, which may save a checkpoint
                failures.append(failure)
                return True

        purpose = _server.FOLLOW if on_incumbent else _server.RUN
        reply = self._ask("run", inputs, {"quiet": True, **options}, purpose, listen)
        if failures:
            raise failures[0]
        print(reply.output, end="", file=sys.stdout)  # of extern functions
        notes = conclude(reply, inputs)
        if not results:
            raise Error("bbpc: error: with these options nothing is solved")
        return result_of(results[0], notes)

    def check(
        self, data: Data = None, *, define: Mapping[str, Any] | None = None, **options: Any
    ) -> Findings:
        """Looks for a wrong bound, dominance or prune. A fault is a finding, not an exception."""
        inputs = Inputs(data, define or {})
        found: list[dict[str, Any]] = []
        reply = self._ask(
            "check", inputs, options, listen=lambda _, text: found.append(json.loads(text))
        )
        if found and found[0]["faults"] and not found[0]["errors"]:
            reply.status = 0
        conclude(reply, inputs)
        if not found:
            raise Error("bbpc: error: with these options nothing is checked")
        return Findings(found[0], inputs.relocate(reply.output).rstrip())

    def explain(
        self, data: Data = None, *, define: Mapping[str, Any] | None = None, **options: Any
    ) -> str:
        """What the compiler made of the spec and, if there is any, of the data."""
        inputs = Inputs(data, define or {})
        reply = self._ask("explain", inputs, options)
        conclude(reply, inputs)
        return Text(inputs.relocate(reply.output))

    def stop(self) -> None:
        """Stops this model's solves on other threads, as Ctrl-C would."""
        for server in list(self._busy):
            server.stop()

    def _path(self) -> str:
        """The spec's name, from which its `extern` files are found."""
        moved = self._name != UNNAMED and os.getcwd() != self._folder
        return os.path.join(self._folder, self._name) if moved else self._name

    def _ask(
        self,
        command: str,
        inputs: Inputs,
        options: Mapping[str, Any],
        purpose: bytes = _server.RUN,
        listen: Callable[[str, str], object] = lambda word, text: False,
    ) -> Reply:
        files = dict(inputs.files)
        flags = [flag for name, value in options.items() for flag in as_flag(name, value, files)]
        arguments = [command, *flags, *inputs.flags, "--", self._path(), *inputs.operands]
        is_echoed = command == "run" and options.get("quiet") is False
        # The other commands keep their flags in the process.
        with _server.borrow(self._owner if command == "run" else None) as server:
            self._busy.add(server)
            try:
                request = Request(purpose, self._spec, arguments, files, listen, is_echoed)
                reply = server.ask(request)
            finally:
                self._busy.discard(server)
        has_result = command == "check" or (command == "run" and purpose != _server.COMPILE)
        if server.was_interrupted and (not has_result or (command == "run" and reply.status)):
            raise KeyboardInterrupt
        return reply


def as_flag(name: str, value: Any, files: dict[str, bytes]) -> list[str]:
    flag = "--" + name.replace("_", "-")
    if value is None or value is False or (isinstance(value, float) and value == math.inf):
        return []
    if value is True:
        return [flag]
    return [f"{flag}={as_argument(name, value, files)}"]


def as_argument(name: str, value: Any, files: dict[str, bytes]) -> str:
    if isinstance(value, Result):
        files[f"<{name}>"] = json.dumps(value.to_dict()).encode()
        return f"@<{name}>"
    if isinstance(value, os.PathLike):
        return ("@" if name == "upper" else "") + str(os.fspath(value))
    if isinstance(value, datetime.timedelta):
        return str(value.total_seconds())
    if isinstance(value, str) or not isinstance(value, Iterable):
        return str(value)
    items = list(value)
    if items and all(hasattr(item, "__index__") and not hasattr(item, "__len__") for item in items):
        return str([int(item) for item in items])
    return ",".join(as_argument(name, item, files) for item in items) or "none"


def conclude(reply: Reply, inputs: Inputs) -> list[str]:
    """Raises the errors and issues the warnings. Returns the notes."""
    messages = _messages.split(inputs.relocate(reply.messages))
    if reply.status:
        raise Error("\n".join(text for _, text in messages))
    for kind, text in messages:
        if kind == "warning":
            _messages.warn(text)
    return [text for kind, text in messages if kind != "warning"]
