"""Draws every comparison of speed in a result file, as an SVG on standard output."""

import argparse
import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from .results import FORMAT, Value

WIDTH, LEFT, RIGHT, TOP, ROW, BOTTOM = 890, 300, 800, 64, 22, 78
INK, FAINT, RULE, AHEAD, BEHIND = "#1f2328", "#59636e", "#d8dee4", "#0969da", "#bc4c00"
KEY = "● an instance  ·  ▶ ◀ the loser ran out of time  ·  ❙ geometric mean  ·  ◇ target"
MARKS = {"": "●", ">": "▶", "<": "◀", "?": "?"}

Figure = dict[str, Any]


@dataclass
class Axis:
    """Logarithmic, between two powers of ten."""

    low: int
    high: int

    def x(self, ratio: float) -> float:
        return LEFT + (RIGHT - LEFT) * (math.log10(ratio) - self.low) / (self.high - self.low)


def text(x: float, y: float, words: str, anchor: str = "middle", colour: str = INK) -> str:
    place = f'x="{x:.1f}" y="{y + 4:.1f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{colour}">{escape(words)}</text>'


def upright(x: float, top: float, bottom: float, colour: str, width: float = 1) -> str:
    return f'<path d="M{x:.1f} {top}V{bottom}" stroke="{colour}" stroke-width="{width}"/>'


def colour_of(ratio: float) -> str:
    return AHEAD if ratio >= 1 else BEHIND


def draw_row(figure: Figure, axis: Axis, y: float) -> Iterator[str]:
    mean = Value(**figure["value"])
    yield text(LEFT - 16, y, figure["name"], "end")
    if figure["target"]:
        yield text(axis.x(figure["target"]["number"]), y, "◇", colour=FAINT)
    for speed in figure["speeds"]:
        ratio = speed["number"]
        yield text(axis.x(ratio), y, MARKS[speed["doubt"]], colour=colour_of(ratio))
    yield upright(axis.x(mean.number), y - 8, y + 8, INK, 2)
    yield text(WIDTH - 14, y, f"{mean}×", "end", colour_of(mean.number))


def draw(groups: list[list[Figure]], hardware: str) -> Iterator[str]:
    ratios = [speed["number"] for group in groups for row in group for speed in row["speeds"]]
    axis = Axis(math.floor(math.log10(min(*ratios, 0.5))), math.ceil(math.log10(max(*ratios, 10))))
    end = TOP + ROW * sum(len(group) + 0.5 for group in groups) - ROW
    height = round(end + BOTTOM)
    yield (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}"'
        ' role="img" font-family="sans-serif" font-size="12">'
    )
    title = "Speed of bbpc over each rival, on one thread: right of 1× is faster"
    yield f"<title>{title}</title>"
    yield f'<rect width="{WIDTH}" height="{height}" fill="#fff"/>'
    yield f'<g font-size="15" font-weight="bold">{text(WIDTH / 2, 24, title)}</g>'
    for power in range(axis.low, axis.high + 1):
        x = axis.x(10**power)
        yield upright(x, TOP - 14, end, RULE if power else FAINT)
        yield text(x, end + 12, f"{10**power:,g}×", colour=FAINT)
    y: float = TOP
    for group in groups:
        for figure in group:
            yield from draw_row(figure, axis, y)
            y += ROW
        y += ROW / 2
    yield text(WIDTH / 2, end + 40, KEY, colour=FAINT)
    yield text(WIDTH / 2, end + 60, hardware, colour=FAINT)
    yield "</svg>"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m bench.plot", description=__doc__)
    parser.add_argument("results", type=Path, help="as written by make bench")
    path = parser.parse_args().results
    try:
        results = json.loads(path.read_text())
    except (OSError, ValueError) as error:
        parser.error(f"{path}: {error}")
    if not isinstance(results, dict) or results.get("format") != FORMAT:
        parser.error(f"{path} is not a result file of format {FORMAT}")
    suites = results["suites"].values()
    groups = [[figure for figure in suite["figures"] if figure["speeds"]] for suite in suites]
    if not any(groups):
        parser.error(f"{path} holds no comparison of speed")
    hardware = "; ".join(sorted({suite["machine"]["hardware"] for suite in suites}))
    print(*draw([group for group in groups if group], hardware), sep="\n")


if __name__ == "__main__":
    main()
