"""What all figures share. They are made without pyplot, so they need no display."""

import io
import math
import textwrap
import warnings
from typing import Any, NamedTuple

import matplotlib
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..wording import printable

# Okabe and Ito 2008, less the yellow. Lines differ in their dashes too, for printing in grey.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DASHES = ("-", "--", "-.", ":")
GREY = "#595959"
WIDTH_INCHES = 9.0


class Plate(NamedTuple):
    name: str
    title: str
    caption: str
    figure: Figure


def plain(text: object, width: int = 36) -> str:
    """A name from a user's file as a label: wrapped, and never read as mathematics."""
    lines = textwrap.wrap(printable(str(text)), width, max_lines=3, placeholder=" ...")
    return "\n".join(lines).replace("$", r"\$")


def panels(
    count: int = 1, height: float = 2.9, columns: int = 2, **options: Any
) -> tuple[Figure, list[Axes]]:
    """`height` is a row's."""
    columns = min(count, columns)
    rows = math.ceil(count / columns)
    figure = Figure((WIDTH_INCHES, height * rows), layout="constrained")
    grid = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for spare in grid[count:]:
        spare.remove()
    for axes in grid[:count]:
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(labelsize=9)
    return figure, grid[:count]


def head(axes: Axes, title: str) -> None:
    axes.set_title(title, loc="left", fontsize=10.5, fontweight="bold")


def date_axis(axes: Axes, most: int = 7) -> None:
    locator = dates.AutoDateLocator(minticks=most // 2, maxticks=most)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    axes.set_xlabel("Date")


def with_commas(axis: Any) -> None:
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:,.10g}"))


def image(figure: Figure, kind: str) -> bytes:
    """In an SVG, text stays text, and the viewer's fonts supply the letters that Matplotlib's lack."""
    written = io.BytesIO()
    with (
        warnings.catch_warnings(),
        matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "hospsim"}),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing|AutoDateLocator|Matplotlib currently does not")
        figure.savefig(written, format=kind, dpi=130, metadata={"Date": None} if kind == "svg" else None)
    return written.getvalue()
