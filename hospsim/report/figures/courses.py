"""Courses over time: fan charts, and infections by ward and week."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from ...results.courses import FAN_REPLICATES, daily_quantiles, ward_weeks
from ...results.folder import Folder, has_table, table_columns
from ...results.headlines import called, pathogens_in
from ...results.summaries import model_of, pooled_positivity, positivity
from ..names import Names
from .canvas import COLOURS, DASHES, MARKERS, Plate, date_axis, head, legend, panels, plain, with_commas

_MOST_SCENARIOS = len(COLOURS)
_NAMED_WARDS, _MARKS = 45, 7
_HOSPITAL = {
    "patient_infections": ("Patients infected in hospital", "Patients a day (7-day mean)"),
    "staff_infections": ("Staff infected in hospital", "Staff a day (7-day mean)"),
    "staff_absent": ("Staff off work", "Staff"),
    "patient_prevalence": ("Prevalence among patients", "Infected now"),
    "staff_prevalence": ("Prevalence among staff", "Infected now"),
}
_COMMUNITY = {
    "covid_admissions": ("COVID admissions", "Patients a day"),
    "covid_beds": ("COVID beds", "Occupied beds"),
    "deaths": ("Deaths", "People a day"),
    "infections": ("Infections", "People a day"),
}


def plates(folder: Folder, names: Names) -> Iterator[Plate]:
    if has_table(folder, "daily"):
        yield wave(folder, names)
        yield from _positivity(folder, names) if model_of(folder) == "hospital" else ()
    if has_table(folder, "wards") and (weeks := ward_weeks(folder)).to_numpy().any():
        yield _wards(weeks, names.cited(folder.manifest["scenarios"][0]["name"]))


def _fan(axes: Axes, days: Any, quantiles: Any, number: int, count: int) -> Any:
    """Several share the ink of one band, so that their lines show in grey too."""
    colour, (low, lower, median, upper, high) = COLOURS[number], quantiles
    if count == 1:
        axes.fill_between(days, low, high, color=colour, alpha=0.15, linewidth=0)
    axes.fill_between(days, lower, upper, color=colour, alpha=0.3 / count, linewidth=0)
    step = len(days) // _MARKS + 1
    marks = {"marker": MARKERS[number], "markersize": 4, "markevery": (number * step // count, step)}
    style: dict[str, Any] = marks if count > 1 or len(days) == 1 else {}
    return axes.plot(days, median, color=colour, linestyle=DASHES[number], linewidth=1.3, **style)[0]


def _hospital_labels(folder: Folder) -> dict[str, tuple[str, str]]:
    each = pathogens_in(folder.manifest["scenarios"][0]["settings"]).items()
    beds = [(f"{name}_beds", (plain(f"Beds with {called(own)}"), "Occupied beds")) for name, own in each]
    usual = list(_HOSPITAL.items())
    return dict([*usual[:3], *beds, *usual[3:]])


def wave(folder: Folder, names: Names, most_panels: int | None = None) -> Plate:
    labels = _hospital_labels(folder) if model_of(folder) == "hospital" else _COMMUNITY
    stored = table_columns(folder, "daily")
    labels = dict([(column, words) for column, words in labels.items() if column in stored][:most_panels])
    scenarios = [scenario["name"] for scenario in folder.manifest["scenarios"]]
    smoothed = [column for column, (_, unit) in labels.items() if "7-day" in unit]
    days, found = daily_quantiles(folder, scenarios[:_MOST_SCENARIOS], list(labels), smoothed)
    figure, grid = panels(len(labels))
    for axes, (column, (title, unit)) in zip(grid, labels.items(), strict=True):
        lines = [_fan(axes, days, each[column], n, len(found)) for n, each in enumerate(found.values())]
        head(axes, title)
        share = column.endswith("prevalence")
        axes.set(ylabel=unit, ylim=(0, max(axes.get_ylim()[1], 0.001 if share else 1)))
        date_axis(axes)
        with_commas(axes.yaxis)
        if share:
            axes.yaxis.set_major_formatter(PercentFormatter(1))
    caption = "The line is each day's median; the dark band holds half of the runs, and the pale band 95%."
    if len(found) > 1:
        legend(figure, lines, [plain(names.policy(name)) for name in found])
        caption = "Each line is a day's median, and its band holds half of the runs."
    caption += f" The first {_MOST_SCENARIOS} scenarios are drawn." * (len(scenarios) > _MOST_SCENARIOS)
    if folder.manifest["replicates"] > FAN_REPLICATES:
        caption += f" It is drawn from the first {FAN_REPLICATES:,} runs."
    return Plate("course", "How the wave unfolds", caption, figure)


def _positivity(folder: Folder, names: Names) -> Iterator[Plate]:
    daily = pooled_positivity(folder, by_date=True)
    if not daily["tests"].any():
        return
    figure, (axes,) = panels()
    lines = {}
    for number, (name, rows) in enumerate(list(daily.groupby("scenario", sort=False))[:_MOST_SCENARIOS]):
        weeks = rows.resample("7D", on="date")[["positives", "tests"]].sum()
        if weeks["tests"].any():
            found, colour = positivity(weeks["positives"], weeks["tests"]), COLOURS[number]
            axes.fill_between(found.index, found["low"], found["high"], color=colour, alpha=0.15, linewidth=0)
            (lines[name],) = axes.plot(
                found["positivity"],
                color=colour,
                linestyle=DASHES[number],
                marker=MARKERS[number],
                markersize=4,
            )
    axes.set(ylabel="Tests that are positive", ylim=(0, None))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    date_axis(axes)
    if daily["scenario"].nunique() > 1:
        legend(figure, lines.values(), [plain(names.policy(name)) for name in lines])
    caption = "Each week's tests of patients and staff, in all replicates together, with a 95% interval."
    yield Plate("positivity", "Positive tests over time", caption, figure)


def _wards(weeks: pd.DataFrame, scenario: str) -> Plate:
    figure, (axes,) = panels(height=float(np.clip(1.4 + 0.13 * len(weeks), 2.6, 7)))
    first, last = dates.date2num(weeks.columns[[0, -1]])
    extent = (first, last + 7, len(weeks) - 0.5, -0.5)
    shown = axes.imshow(weeks, cmap="Blues", vmin=0, aspect="auto", extent=extent, interpolation="none")
    figure.colorbar(shown, label="Infections a week (mean)")
    step = len(weeks) // _NAMED_WARDS + 1
    axes.set_yticks(range(0, len(weeks), step), [plain(name) for name in weeks.index[::step]], fontsize=8)
    axes.set_ylabel("Ward")
    date_axis(axes)
    caption = f"Patients and ward staff infected in hospital ({scenario}), averaged over at most 100 runs."
    return Plate("wards", "Where and when infections happen", caption, figure)
