"""A result as a notebook shows it. It takes its colour from the page, and has no script."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from typing import Any

MOST_ROWS = 60
WIDTH, HEIGHT = 480, 180
LEFT, RIGHT, TOP, BOTTOM = 90, 470, 24, 156
COLOURS = {"best": "#d9730d", "bound": "#2f80d1"}


def summary(fields: dict[str, Any]) -> str:
    words = [fields["status"]]
    if fields["stopped"] != "done":
        words.append(f"stopped by {fields['stopped']}")
    if fields["cost"] is not None:
        words.append(f"{'profit' if fields.get('sense') == 'max' else 'cost'} {fields['cost']}")
    if fields["bound"] is not None and fields["bound"] != fields["cost"]:
        words.append(f"bound {fields['bound']}")
    return ", ".join(words)


def table(columns: dict[str, list[Any]]) -> str:
    rows = [
        f"<tr><th>{position}</th>{''.join(f'<td>{escape(str(cell))}</td>' for cell in cells)}</tr>"
        for position, cells in enumerate(zip(*columns.values()), 1)
    ]
    if len(rows) > MOST_ROWS:
        gap = f"<tr>{'<td>…</td>' * (len(columns) + 1)}</tr>"
        rows[MOST_ROWS // 2 : -MOST_ROWS // 2] = [gap]
    head = "".join(f"<th>{escape(name)}</th>" for name in ("position", *columns))
    return f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table>"


def pick_term(progress: Sequence[Sequence[Any]]) -> int:
    """Of several terms, the first that is still open at the end, or else the last."""
    _, cost, bound = progress[-1]
    if not isinstance(cost, list) or not isinstance(bound, list):
        return 0
    pairs = enumerate(zip(cost, bound))
    return next((term for term, (a, b) in pairs if a != b), len(cost) - 1)


def series(progress: Sequence[Sequence[Any]], column: int, term: int) -> list[tuple[float, float]]:
    points = []
    for step in progress:
        value = step[column]
        if isinstance(value, list):
            value = value[term] if term < len(value) else None
        if value is not None:
            points.append((step[0], value))
    return points


def text(x: float, y: float, anchor: str, words: str, colour: str = "currentColor") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" fill="{colour}">{words}</text>'


def plot(progress: Sequence[Sequence[Any]]) -> str:
    term = pick_term(progress) if progress else 0
    lines = {name: series(progress, column, term) for column, name in enumerate(COLOURS, 1)}
    values = [value for points in lines.values() for _, value in points]
    if not values:
        return ""
    low, high, end = min(values), max(values), progress[-1][0]
    parts = [
        f'<path d="M{LEFT} {TOP}V{BOTTOM}H{RIGHT}" fill="none" stroke="currentColor" opacity=".4"/>',
        text(LEFT - 6, BOTTOM, "end", f"{low:.10g}"),
        text(LEFT - 6, TOP + 8, "end", f"{high:.10g}" if high > low else ""),
        text(LEFT, HEIGHT - 8, "start", "0"),
        text(RIGHT, HEIGHT - 8, "end", f"{end:.3g} s"),
    ]
    for place, (name, points) in enumerate(lines.items()):
        path = ""
        for seconds, value in points:
            x = LEFT + (RIGHT - LEFT) * min(1, seconds / (end or 1))
            y = BOTTOM - 4 - (BOTTOM - TOP - 8) * (value - low) / (high - low or 1)
            path += f"H{x:.1f}V{y:.1f}" if path else f"M{x:.1f} {y:.1f}h0"
        parts.append(
            f'<path d="{path}" fill="none" stroke="{COLOURS[name]}" stroke-width="2" '
            'stroke-linecap="square"/>'
        )
        parts.append(text(LEFT + 50 * place, 14, "start", name, COLOURS[name]))
    if term:
        parts.append(text(RIGHT, 14, "end", f"term {term + 1}"))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" '
        'style="max-width: 100%" font-size="12" role="img" '
        f'aria-label="The best order and the bound over time">{"".join(parts)}</svg>'
    )


def page(
    fields: dict[str, Any],
    columns: dict[str, list[Any]],
    progress: Sequence[Sequence[Any]],
    notes: Sequence[str],
) -> str:
    work = f"{fields['branched']:,} nodes branched in {fields['seconds']:.3g} s"
    return (
        f"<div><p><b>{escape(fields['problem'])}: {escape(summary(fields))}</b>; {work}</p>"
        + "".join(f"<p>{escape(note)}</p>" for note in notes)
        + plot(progress)
        + f"{table(columns) if columns['item'] else ''}</div>"
    )
