"""What the questions return. Each can show, draw and save itself."""

import json
import math
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core, _plot
from ._display import ends, flattened, html_table, text_table
from ._options import make_options
from ._problem import Path

WALL_NAMES = np.array(["left", "none", "right", "decayed"])
"""By the library's number for the wall, plus 1."""
PICTURES = (".png", ".svg", ".pdf")
PROVENANCE = ("version", "problem", "files", "options", "seconds", "error_estimate", "method")


def ending_of(path: Path, allowed: Sequence[str]) -> str:
    """Return the ending that picks the format, which a text format may follow by .gz."""
    name = os.fspath(path).lower()
    for ending in allowed:
        if name.endswith(ending) or (name.endswith(ending + ".gz") and ending not in PICTURES):
            return ending
    raise ValueError(f"path={os.fspath(path)!r} must end in one of {', '.join(allowed)}")


def for_json(value: Any) -> Any:
    """Spell what JSON has no number for, as the program does."""
    if isinstance(value, Mapping):
        return {key: for_json(item) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        is_plain = value.dtype.kind != "f" or np.isfinite(value).all()
        return value.tolist() if is_plain else for_json(value.tolist())
    if isinstance(value, list):
        return [for_json(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value


class Result(dict[str, Any]):
    """A dict that remembers its problem, so that a saved copy serves as a problem file."""

    _source: _core.Source | None = None

    def __getstate__(self) -> dict[str, Any]:
        # The library's objects may hold functions, and stay behind.
        return {k: v for k, v in vars(self).items() if k not in ("_source", "_question")}

    def plot(self, *, ax: Any = None) -> Any:
        """Draw with matplotlib, and return the axes."""
        raise NotImplementedError

    def _save_json(self, path: Path, content: Mapping[str, Any]) -> None:
        sources = json.loads(self._source.sources(path)) if self._source else {}
        _core.write_file(path, json.dumps(for_json({**content, **sources})) + "\n")

    def _save_picture(self, path: Path) -> None:
        _plot.save(self.plot(), path)


class Table(Result):
    """Named NumPy columns of one length; ``pandas.DataFrame(table)`` takes it as it is."""

    error_estimate: float = math.nan
    """The largest error, or with walkers standard error, as a share of a column's peak."""
    seconds: float = 0
    method: str = ""
    seed: int | None = None

    _head: Mapping[str, Any] = {}
    _axes: Sequence[str] = ()
    _question: tuple[_core.Question, Mapping[str, Any]] | None = None

    def to_pandas(self) -> Any:
        """Return a DataFrame, with the error estimate, the method and the seed in its attrs."""
        import pandas

        frame = pandas.DataFrame(dict(self))
        frame.attrs.update(error_estimate=self.error_estimate, method=self.method, seed=self.seed)
        return frame

    def plot(self, columns: Sequence[str] | str | None = None, *, ax: Any = None) -> Any:
        """Draw with matplotlib, and return the axes: one, or an array of them.

        `columns` chooses what is drawn. Estimates by walkers are drawn over the exact law, and the
        raw walkers of `sample` as histograms.
        """
        if "walker" in self:
            return _plot.draw_samples(self, ax)
        chosen = columns.split(",") if isinstance(columns, str) else list(columns or ())
        for name in chosen:
            if name not in self:
                raise ValueError(f"columns has {name!r}; the table has {', '.join(self)}")
        chosen = chosen or list(self._head.get("options", {}).get("columns", ()))
        question, options = self._question or (None, {})
        figure = _core.figure(
            self._numbers(), len(self._axes), chosen, question, make_options(**options)
        )
        return _plot.draw(figure, ax)

    def save(self, path: Path) -> None:
        """Write .csv or .json, perhaps with .gz, as the program does; or .png, .svg or .pdf."""
        ending = ending_of(path, (".csv", ".json", *PICTURES))
        if ending == ".csv":
            _core.write_file(path, _core.to_csv(self._numbers()))
        elif ending == ".json":
            self._save_json(path, {**self._head, "columns": dict(self)})
        else:
            self._save_picture(path)

    def _numbers(self) -> list[tuple[str, NDArray[np.float64]]]:
        columns = {name: np.asarray(values) for name, values in self.items()}
        if len({values.shape for values in columns.values()}) > 1:
            raise ValueError("the table's columns differ in length")
        if "wall" in columns and columns["wall"].dtype.kind == "U":
            columns["wall"] = (columns["wall"][:, None] == WALL_NAMES).argmax(axis=1) - 1
        return [(name, values.astype(np.float64)) for name, values in columns.items()]

    def _excerpt(self, most_columns: int) -> tuple[list[str], list[list[Any]], str]:
        count = min(map(len, self.values()), default=0)
        names = list(self)
        header = ["…" if i is None else names[i] for i in ends(len(names), most_columns)]
        rows = [
            ["…" if i is None or name not in self else self[name][i] for name in header]
            for i in ends(count, 8)
        ]
        caption = f"{count} rows × {len(names)} columns"
        if self.method:
            caption += f", by {self.method}"
        if self.error_estimate > 0:
            caption += f", error {self.error_estimate:.1g} of the peak"
        return header, rows, caption

    def __repr__(self) -> str:
        header, rows, caption = self._excerpt(6)
        return f"{text_table(header, rows)}\n[{caption}]"

    def _repr_html_(self) -> str:
        return html_table(*self._excerpt(14))


class Summary(Result):
    """The JSON of the command `summary`, as nested dicts."""

    def _values(self) -> tuple[list[str], list[list[Any]]]:
        apart = (*PROVENANCE, "warnings", "standard_error")
        values = flattened({key: value for key, value in self.items() if key not in apart})
        errors = dict(flattened(self.get("standard_error", {})))
        header = ["quantity", "value", "standard_error"][: 3 if errors else 2]
        return header, [[key, value, errors.get(key, "")][: len(header)] for key, value in values]

    def to_pandas(self) -> Any:
        """Return a DataFrame with a row for each number. Layers count from 1."""
        import pandas

        header, rows = self._values()
        numbers: dict[str, list[float]] = {}
        for key, *cells in rows:
            if isinstance(cells[0], list):
                numbers |= {f"{key}.{i}": list(each) for i, each in enumerate(zip(*cells), 1)}
            else:
                numbers[key] = cells
        frame = pandas.DataFrame.from_dict(numbers, orient="index", columns=header[1:])
        return frame.rename_axis(header[0])

    def plot(self, *, ax: Any = None) -> Any:
        """Draw the share of each wall and of each layer as bars, and return the axes."""
        return _plot.draw_summary(self, ax)

    def save(self, path: Path) -> None:
        """Write .json, perhaps with .gz, as the program does; or .png, .svg or .pdf."""
        if ending_of(path, (".json", *PICTURES)) == ".json":
            self._save_json(path, self)
        else:
            self._save_picture(path)

    def __repr__(self) -> str:
        return text_table(*self._values(), left=3)

    def _repr_html_(self) -> str:
        return html_table(*self._values())
