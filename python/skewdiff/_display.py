"""Short tables for a terminal and for a notebook."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from typing import Any


def shown(value: Any, width: int = 60) -> str:
    """Write a number with six digits, and cut whatever is long."""
    if isinstance(value, (list, tuple)):
        items = [shown(item) for item in value[:6]] + ["…"] * (len(value) > 6)
        return f"[{', '.join(items)}]"
    text = f"{value:.6g}" if isinstance(value, float) else str(value)
    return text if len(text) <= width else text[: width - 1] + "…"


def ends(count: int, most: int) -> list[int | None]:
    """Return the first and last indices of `count`, with None for those between."""
    if count <= most:
        return list(range(count))
    return [*range(most - most // 2), None, *range(count - most // 2, count)]


def flattened(tree: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield the leaves of nested dicts under paths such as "walls.left.probability"."""
    for key, value in tree.items():
        if isinstance(value, Mapping):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def text_table(header: Sequence[str], rows: Iterable[Sequence[Any]], left: int = 0) -> str:
    """Align the cells to the right, but for the first `left` columns."""
    cells = [[shown(cell) for cell in row] for row in [header, *rows]]
    widths = [max(map(len, column)) for column in zip(*cells)]
    formats = [f"{'<' if i < left else '>'}{width}" for i, width in enumerate(widths)]
    return "\n".join("  ".join(map(format, row, formats)).rstrip() for row in cells)


def html_table(
    header: Sequence[str], rows: Iterable[Sequence[Any]], caption: str = "", width: int = 60
) -> str:
    """Write a table in which all text stays text."""

    def row_of(tag: str, cells: Sequence[Any]) -> str:
        texts = (escape(shown(cell, width)) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    title = f"<caption>{escape(caption)}</caption>" if caption else ""
    body = "".join(row_of("td", row) for row in rows)
    return f"<table>{title}<thead>{row_of('th', header)}</thead><tbody>{body}</tbody></table>"
