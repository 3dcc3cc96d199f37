"""A forecast as fans over the weeks that were observed."""

from collections.abc import Iterator
from datetime import datetime

import pandas as pd
from matplotlib.axes import Axes

from ...inputs.streams import counts_events
from ...results.folder import Folder, has_table
from ..forecast import target_name
from .canvas import COLOURS, GREY, Plate, date_axis, head, panels, plain, with_commas

_BANDS = ((0.05, 0.95), (0.1, 0.9), (0.25, 0.75))


def plates(folder: Folder, weeks: pd.DataFrame) -> Iterator[Plate]:
    yield coming_weeks(folder, weeks)
    if has_table(folder, "backtest"):
        yield _earlier(folder.table("backtest"))


def _finish(axes: Axes, target: str, note: str = "") -> None:
    head(axes, plain(target_name(target) + note, 48))
    axes.set(ylabel="In the week" if counts_events(target) else "Week's mean", ylim=(0, None))
    date_axis(axes)
    axes.set_xlabel("Week ending")
    with_commas(axes.yaxis)


def coming_weeks(folder: Folder, weeks: pd.DataFrame, height: float = 2.9) -> Plate:
    bases, seen, hub = (
        weeks.groupby("target", sort=False)["basis"].first(),
        folder.table("observed"),
        folder.table("forecast"),
    )
    figure, grid = panels(len(bases), height, sharex=True)
    origin = datetime.fromisoformat(folder.manifest["reference_date"])
    lone_beds = [name for name in bases.index if name.endswith("_beds") and name != "closed_beds"]
    for axes, (target, basis) in zip(grid, bases.items(), strict=True):
        own = seen[seen["target"] == target].set_index("target_end_date")["observed"]
        fan = hub[hub["target"] == target].pivot_table("value", "target_end_date", "output_type_id")
        if origin in own.index:
            fan.loc[origin] = own[origin]
        fan, colour = fan.sort_index(), GREY if basis == "model" else COLOURS[0]
        for low, high in _BANDS:
            axes.fill_between(fan.index, fan[low], fan[high], color=colour, alpha=0.2, linewidth=0)
        axes.plot(fan.index, fan[0.5], ".-", color=colour)
        axes.plot(own.index, own, "o", color="black", markersize=4)
        if [target] == lone_beds and (threshold := folder.manifest["request"]["threshold"]) is not None:
            axes.axhline(
                threshold, color=COLOURS[1], linestyle="--", linewidth=1, label=f"{threshold:,g} beds"
            )
            axes.legend(frameon=False, loc="upper left", fontsize=9)
        axes.tick_params(labelbottom=True)
        _finish(axes, str(target), {"model": ", not observed", "given": ", as given"}.get(basis, ""))
    caption = (
        "Black dots are observed. The line is the median, and the bands hold 50%, 80% and 90% of the "
        "forecast."
    )
    if (bases == "model").any():
        caption += " A series marked 'not observed' is not in your files, so its level is the model's guess."
    return Plate("forecast", "The coming weeks", caption, figure)


def _earlier(scored: pd.DataFrame) -> Plate:
    scored = scored.assign(end=scored["reference_date"] + pd.to_timedelta(7 * scored["horizon"], unit="D"))
    targets = scored.groupby("target", sort=False)
    figure, grid = panels(targets.ngroups)
    for axes, (target, own) in zip(grid, targets, strict=True):
        for _, made in own.groupby("reference_date"):
            axes.fill_between(
                made["end"], made["low"], made["high"], color=COLOURS[0], alpha=0.12, linewidth=1
            )
            axes.vlines(made["end"], made["low"], made["high"], color=COLOURS[0], alpha=0.3, linewidth=1)
            axes.plot(made["end"], made["median"], ".-", color=COLOURS[0], linewidth=1, markersize=3)
        axes.plot(own["end"], own["observed"], "o", color="black", markersize=4)
        _finish(axes, str(target))
    caption = "Each line is an earlier forecast's median, with its 90% interval. Black dots are observed."
    return Plate("backtest", "How earlier forecasts did", caption, figure)
