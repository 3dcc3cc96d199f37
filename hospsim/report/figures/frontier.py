"""What each package of policies costs, against what it averts."""

from string import ascii_uppercase
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from ...results.folder import Folder
from ...results.spending import prices_of
from ..names import Names
from ..optimum import letters, objective_name, shown
from .canvas import COLOURS, GREY, Plate, legend, on_phone, panels, plain, with_commas

_ACROSS, _UP = 1.2, 0.2  # inches between two labels


def plate(folder: Folder, packages: pd.DataFrame, names: Names, height: float = 5.0) -> Plate:
    figure, (axes,) = panels(1, height + on_phone())
    _points(axes, packages)
    if (budget := folder.manifest["budget"]) is not None and budget <= 2 * packages["extra_cost"].max():
        axes.axvline(budget, color=GREY, linestyle="--", linewidth=1, label="Budget")
    axes.margins(x=0.09, y=0.08)
    _labels(axes, folder, shown(packages))
    what = objective_name(folder)
    axes.set_xlabel(plain(f"Extra cost of the controls ({prices_of(folder).currency})", 60))
    axes.set_ylabel(plain(f"{what[0].upper()}{what[1:]} averted", 60))
    axes.locator_params(axis="x", nbins=3 if on_phone() else 6)
    with_commas(axes.xaxis)
    with_commas(axes.yaxis)
    legend(figure, columns=5)
    candidates = zip(ascii_uppercase, folder.manifest["candidate_order"], strict=False)
    key = "; ".join(f"{letter} is {names.cited(name)}" for letter, name in candidates)
    caption = (
        "Higher and further left is better. The line is the most that each sum can buy. Packages that were "
        f"dropped had few replicates, so luck may put some above it. {key}."
    )
    return Plate("frontier", f"Cost against {what} averted", caption, figure)


def _points(axes: Axes, packages: pd.DataFrame) -> None:
    final, frontier = packages["finalist"], packages["frontier"]
    line = {"drawstyle": "steps-post", "linestyle": "-"}
    kinds: list[tuple[str, Any, dict[str, Any]]] = [
        ("Dropped", ~final, {"marker": ".", "color": "#909090"}),
        ("Other finalists", final & ~frontier, {"marker": "o", "color": COLOURS[0], "fillstyle": "none"}),
        ("Frontier", frontier, {"marker": "o", "color": COLOURS[0], **line}),
        ("Best", packages["best"], {"marker": "*", "color": COLOURS[1], "markersize": 16}),
    ]
    for label, which, style in kinds:
        if len(rows := packages[which]):
            axes.plot(rows["extra_cost"], rows["averted"], label=label, **{"linestyle": "", **style})


def _labels(axes: Axes, folder: Folder, rows: pd.DataFrame) -> None:
    """The best has its label first, and one that would cover another is left to the table."""
    (left, right), (low, high) = axes.get_xlim(), axes.get_ylim()
    width, height = (dots / axes.figure.dpi - 0.9 for dots in axes.figure.bbox.size)  # less the margins
    across, up = _ACROSS / width * (right - left), _UP / height * (high - low)
    placed: list[tuple[float, float]] = []
    for row in rows.sort_values("best", ascending=False, kind="stable").to_dict("records"):
        x, y = row["extra_cost"], row["averted"]
        if all(abs(y - b) > up or abs(x - a) > across for a, b in placed):
            placed.append((x, y))
            weight = "bold" if row["best"] else "normal"
            above = 11 if row["best"] else 8
            place: dict[str, Any] = {"xytext": (0, above), "textcoords": "offset points", "ha": "center"}
            box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 1}
            axes.annotate(
                letters(folder, row["package"]), (x, y), size=8, weight=weight, bbox=box, zorder=1.5, **place
            )
