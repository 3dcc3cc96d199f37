"""A calibration beside its data, and what it says of each parameter."""

from collections.abc import Iterator

import pandas as pd

from ...results.folder import Folder, has_table
from ..names import Names
from ..wording import outcome_name, raised
from .canvas import COLOURS, GREY, Plate, date_axis, head, panels, plain, with_commas

_POSITIVES = ("pillar2", "variant", "react", "euroimmun", "roche")


def plates(
    folder: Folder, parameters: pd.DataFrame, names: Names, most_panels: int | None = None
) -> Iterator[Plate]:
    if has_table(folder, "fit"):
        table = folder.table("fit")
        for index, (region, rows) in enumerate(table.groupby(table.get("region", lambda _: ""), sort=False)):
            yield _against_data(f"fit-{index + 1}", str(region), rows, most_panels)
    if "share_of_range" in parameters and len(parameters):
        yield _narrowing(parameters.sort_values("share_of_range", ascending=False), names)


def _against_data(name: str, region: str, table: pd.DataFrame, most_panels: int | None) -> Plate:
    streams = list(table.groupby("stream", sort=False))[:most_panels]
    figure, grid = panels(len(streams), 2.6)
    for axes, (stream, rows) in zip(grid, streams, strict=True):
        axes.fill_between(rows["date"], rows["low"], rows["high"], color=COLOURS[0], alpha=0.3, linewidth=0)
        axes.plot(rows["date"], rows["median"], color=COLOURS[0], linewidth=1)
        axes.plot(rows["date"], rows["observed"], ".", color="black", markersize=2 if len(rows) > 60 else 5)
        head(axes, outcome_name(str(stream)))
        unit = "Positive tests a day" if stream in _POSITIVES else "People a day"
        axes.set(ylabel="Occupied beds" if "beds" in str(stream) else unit, ylim=(0, None))
        date_axis(axes)
        with_commas(axes.yaxis)
    caption = (
        "Dots are observed. The line is the median of the accepted sets, and the band holds 90% of them."
    )
    return Plate(name, f"The fit against the data{f': {region}' * bool(region)}", caption, figure)


def _narrowing(parameters: pd.DataFrame, names: Names) -> Plate:
    figure, (axes,) = panels(height=1.1 + 0.26 * len(parameters))
    colours = [COLOURS[0] if constrained else "white" for constrained in parameters["constrained"]]
    axes.barh(range(len(parameters)), 100 * parameters["share_of_range"], color=colours, edgecolor=GREY)
    axes.set_yticks(range(len(parameters)), [plain(raised(names.key(key)), 75) for key in parameters["key"]])
    axes.set(xlabel="Part of its range that 90% of the accepted sets span (%)", xlim=(0, 100))
    caption = "A short, solid bar is a parameter that the fit pins down. It says little of the hollow ones."
    return Plate("parameters", "What the fit pins down", caption, figure)
