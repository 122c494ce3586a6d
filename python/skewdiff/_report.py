"""What the reports of `check` and `fit` can do alike."""

import html
import io
import json
from dataclasses import dataclass, field
from typing import Any

from . import _core, _plot
from ._display import html_table
from ._problem import Path, Problem, restore_numbers, source_of
from ._results import PICTURES, ending_of


@dataclass(frozen=True)
class Forms:
    """A report as the command writes and draws it."""

    json: str = ""
    text: str = ""
    csv: str = ""
    figure: dict[str, Any] = field(default_factory=dict)
    problem: Problem | Path = ""


def parsed(text: str) -> Any:
    """Read a report's JSON, in which infinities are words."""
    return restore_numbers(json.loads(text))


class Report:
    """Prints as the command does, and shows as a table in a notebook."""

    _forms: Forms

    def _remarks(self) -> str:
        raise NotImplementedError

    def __str__(self) -> str:
        return self._forms.text

    def _repr_html_(self) -> str:
        header, *rows = (line.split(",") for line in self._forms.csv.splitlines())
        cells = [[row[0], *map(float, row[1:])] for row in rows[:24]]
        lines = self._remarks().splitlines()
        remarks = "".join(f"<p>{html.escape(line)}</p>" for line in lines)
        return html_table(header, cells, repr(self)) + remarks

    def plot(self, *, ax: Any = None) -> Any:
        """Draw the data, the law and the residuals with matplotlib, and return the axes."""
        return _plot.draw(self._forms.figure, ax)

    def to_pandas(self) -> Any:
        """Return a DataFrame with a row for each test of a check, or each free key of a fit."""
        import pandas

        frame = pandas.read_csv(io.StringIO(self._forms.csv), float_precision="round_trip")
        return frame.astype({"passed": bool}) if "passed" in frame else frame

    def save(self, path: Path) -> None:
        """Write .json, .csv or .txt as the program does; or draw to .png, .svg or .pdf."""
        ending = ending_of(path, (".json", ".csv", ".txt", *PICTURES))
        if ending in PICTURES:
            _plot.save(self.plot(), path)
        elif ending == ".json":
            sources = json.loads(source_of(self._forms.problem).sources(path))
            _core.write_file(path, json.dumps(json.loads(self._forms.json) | sources) + "\n")
        else:
            _core.write_file(path, self._forms.csv if ending == ".csv" else self._forms.text)
