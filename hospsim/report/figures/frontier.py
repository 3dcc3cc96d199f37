"""What each package of policies costs, against what it averts."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from ...results.folder import Folder
from ...results.spending import prices_of
from ..optimum import letters, objective_name, shown
from .canvas import COLOURS, GREY, Plate, panels, plain, with_commas

_APART = 0.045  # of the axes' height, between two labels


def plate(folder: Folder, packages: pd.DataFrame) -> Plate:
    figure, (axes,) = panels(1, 5.0)
    _points(axes, packages)
    if (budget := folder.manifest["budget"]) is not None and budget <= 2 * packages["extra_cost"].max():
        axes.axvline(budget, color=GREY, linestyle="--", linewidth=1, label="Budget")
    axes.margins(x=0.09, y=0.08)
    _labels(axes, folder, shown(packages))
    what = objective_name(folder)
    axes.set_xlabel(plain(f"Extra cost of the controls ({prices_of(folder).currency})", 60))
    axes.set_ylabel(plain(f"{what[0].upper()}{what[1:]} averted", 60))
    axes.locator_params(axis="x", nbins=6)
    with_commas(axes.xaxis)
    with_commas(axes.yaxis)
    figure.legend(loc="outside upper center", ncols=5, frameon=False)
    names = folder.manifest["search"]["packages"]
    key = "; ".join(
        f"{letters(folder, name)} is {name}" for name in folder.manifest["candidate_order"] if name in names
    )
    caption = (
        "Higher and further left is better. The line is the most that each sum can buy. Packages that were "
        f"dropped had few replicates, so luck may put some above it. {key}."
    )
    return Plate("frontier", f"Cost against {what} averted", caption, figure)


def _points(axes: Axes, packages: pd.DataFrame) -> None:
    final, frontier = packages["finalist"], packages["frontier"]
    line = {"drawstyle": "steps-post", "linestyle": "-"}
    kinds: list[tuple[str, Any, dict[str, Any]]] = [
        ("Dropped", ~final, {"marker": ".", "color": "#b0b0b0"}),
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
    placed: list[tuple[float, float]] = []
    for row in rows.sort_values("best", ascending=False, kind="stable").to_dict("records"):
        x, y = row["extra_cost"], row["averted"]
        if all(
            abs(y - b) > _APART * (high - low) or abs(x - a) > 4 * _APART * (right - left) for a, b in placed
        ):
            placed.append((x, y))
            weight = "bold" if row["best"] else "normal"
            place: dict[str, Any] = {"xytext": (0, 8), "textcoords": "offset points", "ha": "center"}
            box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 1}
            axes.annotate(
                letters(folder, row["package"]), (x, y), size=8, weight=weight, bbox=box, zorder=1.5, **place
            )
