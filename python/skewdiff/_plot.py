"""Draws the library's figures with matplotlib, as the program does with gnuplot."""

import io
import math
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _core

# Okabe and Ito's colours, which stay apart under colour blindness.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#7F7F7F")
MARKERS = "os^Dvp*"
DASHES = ("-", "--", ":", "-.")


def axes_for(count: int, ax: Any, columns: int = 2) -> list[Any]:
    """Return `count` axes: those that were given, or those of a new figure."""
    if ax is not None:
        given = list(np.ravel(ax))
        if len(given) < count:
            raise ValueError(f"the plot has {count} panels; give that many axes, or fewer columns")
        return given[:count]
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plots need matplotlib: pip install matplotlib") from error
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = pyplot.figure(figsize=(5.4 * columns, 3.8 * rows), constrained_layout=True)
    return [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def one_or_all(axes: list[Any]) -> Any:
    """Return axes as pyplot.subplots does: one alone, or an array of several."""
    return axes[0] if len(axes) == 1 else np.array(axes)


def plain(text: str) -> str:
    """Keep matplotlib from reading a user's text as mathematics."""
    return text.replace("$", r"\$")


def draw_series(ax: Any, series: Mapping[str, Any], is_log: bool) -> None:
    """Draw a line, points or a band."""
    x, y, errors, index = series["x"], series["y"], series["errors"], series["colour"]
    if is_log:
        y = np.where(y > 0, y, np.nan)
    look = {"color": "black" if index < 0 else PALETTE[index % len(PALETTE)]}
    look["label"] = plain(series["label"])
    if series["style"] == "band":
        ax.fill_between(x, y - errors, y + errors, alpha=0.3, linewidth=0, **look)
    elif series["style"] == "points":
        marker = MARKERS[max(index, 0) % len(MARKERS)]
        ax.errorbar(x, y, errors if errors.size else None, fmt=marker, ms=4, mfc="none", **look)
    else:
        dashes = 1 if series["style"] == "dashed" else max(index, 0) // len(PALETTE)
        ax.plot(x, y, DASHES[dashes % len(DASHES)], **look)


def draw(figure: Mapping[str, Any], ax: Any = None) -> Any:
    """Draw a figure of the library. Return its axes: one, or an array of them."""
    axes = axes_for(len(figure["panels"]), ax, figure["columns"])
    if figure["title"] and ax is None:
        axes[0].figure.suptitle(plain(figure["title"]))
    for own, panel in zip(axes, figure["panels"]):
        for name in "xy":
            scale = "log" if panel[name]["is_log"] else "linear"
            own.set(**{f"{name}scale": scale, f"{name}label": plain(panel[name]["label"])})
        for series in panel["series"]:
            draw_series(own, series, panel["y"]["is_log"])
        if panel["y"]["is_log"] and panel["y"]["low"]:
            # Values far below the floor would otherwise widen the margin above.
            peak = max(np.nanmax(series["y"], initial=0) for series in panel["series"])
            own.set_ylim(top=2 * max(peak, panel["y"]["low"]))
        own.set_xlim(panel["x"]["low"], panel["x"]["high"], auto=None)
        own.set_ylim(panel["y"]["low"], panel["y"]["high"], auto=None)
        for label, x in panel["marks"]:
            own.axvline(x, color="0.4", linestyle=":", linewidth=1)
            own.text(x, 0.03, f" {plain(label)}", transform=own.get_xaxis_transform())
        own.set_title(plain(panel["title"]), fontsize="medium")
        if any(series["label"] for series in panel["series"]):
            own.legend(fontsize="small", edgecolor="none")
    return one_or_all(axes)


def draw_samples(samples: Mapping[str, Any], ax: Any) -> Any:
    """Draw histograms of exit times for each wall, or of positions for each time."""
    (own,) = axes_for(1, ax)
    has_exits = "wall" in samples
    values, keys = (samples[name] for name in (("time", "wall") if has_exits else ("x", "t")))
    if has_exits and values.size and 0 < 30 * values.min() < values.max():
        own.set_xscale("log")
        bins = np.geomspace(values.min(), values.max(), 50)
    else:
        bins = np.histogram_bin_edges(values, 50)
    for key, colour in zip(np.unique(keys), PALETTE):
        label = key if has_exits else f"t = {key:.4g}"
        own.hist(values[keys == key], bins, histtype="step", color=colour, label=label)
    own.set(xlabel="exit time T" if has_exits else "position x", ylabel="walkers in a bin")
    if values.size:
        own.legend(frameon=False, fontsize="small")
    return own


def draw_summary(summary: Mapping[str, Any], ax: Any) -> Any:
    """Draw a bar for each wall and for each layer."""
    panels = {}
    for key, words in (("probability", "exit probability"), ("steady_flux", "steady flux J")):
        walls = summary.get("walls", {}).items()
        panels[words] = {f"{side} wall": wall[key] for side, wall in walls if key in wall}
    for key in ("time_fraction", "stationary_mass", "steady_mass"):
        values = enumerate(summary.get(key, ()), 1)
        panels[key.replace("_", " ")] = {f"layer {i}": value for i, value in values}
    panels = {words: bars for words, bars in panels.items() if bars}
    if not panels:
        raise ValueError("this summary has nothing for each wall or layer; plot one with vary")
    axes = axes_for(len(panels), ax)
    for own, (words, bars) in zip(axes, panels.items()):
        own.bar(list(bars), list(bars.values()), color=PALETTE[0])
        own.set_ylabel(words)
    return one_or_all(axes)


def save(axes: Any, path: str | os.PathLike[str]) -> None:
    """Write the figure of these axes whole or not at all, and close it."""
    from matplotlib import pyplot

    figure, image = np.ravel(axes)[0].figure, io.BytesIO()
    figure.savefig(image, format=os.fspath(path).rpartition(".")[2], dpi=150)
    pyplot.close(figure)
    _core.write_file(path, image.getvalue())
