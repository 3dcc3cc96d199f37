"""Who infects whom: by route, and person by person."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...results.folder import Folder, has_table
from ...results.summaries import by_scenario, model_of
from ...results.transmissions import REPLICATES, infections, largest_outbreak
from ..names import Names
from ..wording import number
from .canvas import COLOURS, GREY, Plate, date_axis, filled, legend, panels, plain, with_commas

_MOST_SCENARIOS = len(COLOURS)
_MOST_CASES = 150
_ROUTES = {
    "patient_from_bay": "Patient to bay mate",
    "patient_indirect": "Patient to another patient",
    "patient_from_staff": "Staff to patient",
    "patient_from_visitor": "Visitor to patient",
    "patient_from_environment": "Surfaces to patient",
    "staff_from_patient": "Patient to staff",
    "staff_from_staff": "Staff to colleague",
    "staff_from_environment": "Surfaces to staff",
    "staff_community_infections": "Staff, outside the hospital",
}


def plates(folder: Folder, names: Names) -> Iterator[Plate]:
    if model_of(folder) == "hospital":
        yield _routes(dict(list(by_scenario(folder).items())[:_MOST_SCENARIOS]), names)
    if has_table(folder, "events") and ((table := infections(folder))["parent"] >= 0).any():
        yield _tree(largest_outbreak(table), folder.manifest["scenarios"][0]["settings"]["start_date"])
        if len(days := table["generation_days"].dropna()):
            yield _generations(days)


def _routes(runs: dict[str, pd.DataFrame], names: Names) -> Plate:
    stored = [route for route in _ROUTES if route in next(iter(runs.values()))]
    used = [route for route in stored if any(each[route].any() for each in runs.values())] or stored
    figure, (axes,) = panels(height=1.2 + len(used) * (0.15 + 0.15 * len(runs)))
    thickness = 0.8 / len(runs)
    bars: list[Any] = []
    for index, summary in enumerate(runs.values()):
        means = summary[used].mean()
        places = np.arange(len(means)) - 0.4 + thickness * (index + 0.5)
        bars.append(axes.barh(places, means, thickness, **filled(index)))
        axes.bar_label(bars[-1], list(map(number, means)), padding=3, fontsize=8.5)
    axes.set_yticks(range(len(used)), [_ROUTES[route] for route in used])
    axes.invert_yaxis()
    axes.set(xlabel="People infected in a run (mean)", xlim=(0, 1.05 * max(axes.get_xlim()[1], 1)))
    with_commas(axes.xaxis)
    if len(runs) > 1:
        legend(figure, bars, [plain(names.policy(name)) for name in runs])
    caption = "Each infection is put down to one route. Routes that never occur are left out."
    return Plate("routes", "Who infects whom", caption, figure)


def _heights(outbreak: pd.DataFrame) -> pd.Series:
    """Depth first, so that branches do not cross."""
    order, waiting = [], [outbreak.index[0]]
    while waiting:
        order.append(waiting.pop())
        waiting += outbreak.index[outbreak["parent"] == order[-1]].tolist()
    return pd.Series(range(len(order)), order)


def _tree(whole: pd.DataFrame, start: str) -> Plate:
    outbreak = whole.head(_MOST_CASES)
    when: Any = pd.Timestamp(start) + pd.to_timedelta(outbreak["time"], "D")
    height, parents = _heights(outbreak)[outbreak.index], outbreak["parent"].iloc[1:]
    figure, (axes,) = panels(height=float(np.clip(0.05 * len(outbreak), 3, 6)))
    axes.vlines(when[parents], height[parents], height[parents.index], GREY, linewidth=0.5)
    axes.hlines(height[parents.index], when[parents], when[parents.index], GREY, linewidth=0.5)
    for colour, marker, role in zip(COLOURS, "os", ("patient", "staff"), strict=False):
        own = outbreak.index[outbreak["role"] == role]
        axes.scatter(when[own], height[own], 16, colour, marker=marker, label=role.capitalize(), zorder=3)
    axes.set(yticks=[], ylabel="A row for each person")
    axes.invert_yaxis()
    legend(figure)
    date_axis(axes)
    caption = (
        f"The largest outbreak of one run: {len(whole):,} infections from a single introduction"
        f"{f', of which the first {_MOST_CASES} are drawn' * (len(whole) > _MOST_CASES)}. "
        "A line leads to each person from whoever infected them."
    )
    return Plate("tree", "One outbreak, person by person", caption, figure)


def _generations(days: pd.Series) -> Plate:
    figure, (axes,) = panels(height=2.6)
    axes.hist(days, np.arange(days.max() + 2).tolist(), color=COLOURS[0], edgecolor="white")
    axes.set(xlabel="From the infector's infection to the next (days)", ylabel="Transmissions")
    with_commas(axes.yaxis)
    caption = (
        f"The mean is {days.mean():.1f} days, over {len(days):,} transmissions in at most {REPLICATES} runs. "
        "Infectors who arrived already infected are left out."
    )
    return Plate("generation-times", "Generation times", caption, figure)
