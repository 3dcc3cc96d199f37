"""What all figures share. They are made without pyplot, so they need no display."""

import io
import math
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

import matplotlib
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..wording import printable

# Okabe and Ito 2008, less the yellow. For printing in grey, each has its own dashes, marker and hatching.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DASHES: tuple[Any, ...] = ("-", "--", "-.", ":", (0, (9, 2)), (0, (4, 1.5, 1, 1.5, 1, 1.5)), (0, (2, 4)))
MARKERS = "osD^vP*X<>ph"
HATCHES = ("", "////", "....", "\\\\\\\\", "xxxx", "||||", "oo")
GREY = "#595959"
WIDTH_INCHES, PAPER_INCHES, PHONE_INCHES = 9.0, 7.6, 4.0
_width = ContextVar("width", default=WIDTH_INCHES)


class Plate(NamedTuple):
    name: str
    title: str
    caption: str
    figure: Figure


def plain(text: object, width: int = 36) -> str:
    """A name from a user's file as a label: wrapped, and never read as mathematics."""
    lines = textwrap.wrap(printable(str(text)), width, max_lines=3, placeholder=" ...")
    return "\n".join(lines).replace("$", r"\$")


@contextmanager
def drawn_at(inches: float) -> Iterator[None]:
    """Figures that are begun inside the block have this width."""
    token = _width.set(inches)
    try:
        yield
    finally:
        _width.reset(token)


def on_phone() -> bool:
    return _width.get() <= PHONE_INCHES


def panels(
    count: int = 1, height: float = 2.9, columns: int = 2, **options: Any
) -> tuple[Figure, list[Axes]]:
    """`height` is a row's."""
    columns = 1 if on_phone() else min(count, columns)
    rows = math.ceil(count / columns)
    figure = Figure((_width.get(), height * rows), layout="constrained")
    grid = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for spare in grid[count:]:
        spare.remove()
    for axes in grid[:count]:
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(labelsize=9)
    return figure, grid[:count]


def head(axes: Axes, title: str) -> None:
    axes.set_title(title, loc="left", fontsize=10.5, fontweight="bold")


def legend(figure: Figure, *entries: Any, columns: int = 3) -> None:
    """Above the panels. `entries` are the marks and their labels, unless the marks have their own."""
    columns = min(columns, 2) if on_phone() else columns
    figure.legend(*entries, loc="outside upper center", ncols=columns, frameon=False, fontsize=9)


def filled(number: int) -> dict[str, Any]:
    """The style of a bar or a layer."""
    return {"facecolor": COLOURS[number], "hatch": HATCHES[number], "edgecolor": "white", "linewidth": 0}


def date_axis(axes: Axes, most: int = 7) -> None:
    most = min(most, 5) if on_phone() else most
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
