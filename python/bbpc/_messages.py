"""What bbpc writes on standard error, as exceptions and warnings."""

from __future__ import annotations

import re
import sys
import warnings

LOCATED = re.compile(r"(.*?)(?::(\d+):(\d+))?: (error|warning|note): ")


class Error(Exception):
    """A fault in the spec, the data or the options. Its text is bbpc's message.

    `file`, `line` and `column` are where the first error is; each is None if it has none.
    """

    def __init__(self, message: str) -> None:
        super().__init__(message)
        matches = (LOCATED.match(line) for line in message.splitlines())
        place = next((match for match in matches if match and match[4] == "error"), None)
        self.file = place[1] if place and not re.fullmatch(r"bbpc( \w+)?", place[1]) else None
        self.line = int(place[2]) if place and place[2] else None
        self.column = int(place[3]) if place and place[3] else None


class InputWarning(UserWarning):
    """Something doubtful in the spec, the data or the run, which went on all the same."""


def split(text: str) -> list[tuple[str, str]]:
    """Each message with its kind. Lines that have no kind go on the one before."""
    messages: list[tuple[str, str]] = []
    for line in text.splitlines():
        if re.match(r"(Try|See) .*--help|[\d.]+ \w+ .*nodes/s", line):
            continue
        match = None if line.startswith(" ") else LOCATED.match(line)
        if match or not messages:
            messages.append((match[4] if match else "note", line))
        else:
            messages[-1] = (messages[-1][0], f"{messages[-1][1]}\n{line}")
    return messages


def warn(message: str) -> None:
    """Blames the first line outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
