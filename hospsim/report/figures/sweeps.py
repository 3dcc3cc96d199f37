"""How outcomes vary over a design."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...results.folder import Folder
from ...results.sweeps import Response, levels, point_responses
from ...scenario.scenario import BASELINE
from ..names import Names
from ..wording import number, outcome_name, raised
from .canvas import COLOURS, Plate, filled, legend, on_phone, panels, plain, with_commas

_MOST_RESPONSES, _MOST_KEYS, _LABELLED_CELLS = 8, 6, 100


def _name(outcome: str, scenario: str, names: Names) -> str:
    return outcome_name(outcome) + ("" if scenario == BASELINE else f" averted by {names.cited(scenario)}")


def point_plates(
    folder: Folder, findings: pd.DataFrame, names: Names, most_keys: int = _MOST_KEYS
) -> Iterator[Plate]:
    for index, response in enumerate(point_responses(folder, findings)[:_MOST_RESPONSES], 1):
        name = _name(response.outcome, response.scenario, names)
        keys = response.keys.iloc[:, :most_keys].apply(levels)
        yield _profiles(f"sweep-{index}", name, keys, response, names)
        if keys.shape[1] > 1:
            yield _heat_map(f"heat-map-{index}", name, keys, response, names)


def _profiles(name: str, label: str, keys: pd.DataFrame, response: Response, names: Names) -> Plate:
    figure, grid = panels(keys.shape[1], 3, sharey=True)
    for axes, key in zip(grid, keys, strict=True):
        groups = response.values.groupby(keys[key], observed=True)
        places, means = range(groups.ngroups), groups.mean()
        axes.vlines(places, groups.min(), groups.max(), COLOURS[0], alpha=0.4, linewidth=3)
        axes.plot(places, means, "o-", color=COLOURS[0])
        axes.set_xticks(places, [plain(level, 14) for level in means.index], rotation=30 * (len(means) > 5))
        axes.set(xlabel=plain(raised(names.key(key)), 40), ylabel=plain(label, 30))
        with_commas(axes.yaxis)
    caption = "Dots are means. Where several points share a value or a band, the bar spans their own means."
    return Plate(name, label, caption, figure)


def _heat_map(name: str, label: str, keys: pd.DataFrame, response: Response, names: Names) -> Plate:
    across, up = keys.columns[:2]
    table = response.values.groupby([keys[up], keys[across]], observed=True).mean().unstack()
    figure, (axes,) = panels(height=max(3, 1.3 + 0.33 * len(table)))
    shown = axes.imshow(table, cmap="cividis", origin="lower", aspect="auto", interpolation="none")
    figure.colorbar(shown, label=plain(label, 30))
    axes.set_xticks(range(table.shape[1]), [plain(level, 14) for level in table.columns])
    axes.set_yticks(range(len(table)), [plain(level, 20) for level in table.index])
    axes.set(xlabel=plain(raised(names.key(across)), 60), ylabel=plain(raised(names.key(up)), 30))
    for (row, column), value in np.ndenumerate(table.to_numpy()) if table.size <= _LABELLED_CELLS else ():
        colour = "black" if np.array(shown.norm(value)) > 0.55 else "white"
        axes.text(column, row, _cell(value), ha="center", va="center", color=colour, fontsize=9)
    caption = "The two keys that matter most, averaged over any others. A blank cell has no point."
    return Plate(name, f"{label}, by two keys", caption, figure)


def _cell(value: float) -> str:
    return f"{value:.2g}" if abs(value) < 1 else number(value)


def sobol_plates(findings: pd.DataFrame, names: Names, most_keys: int | None = None) -> Iterator[Plate]:
    tables: Any = findings.dropna(subset="total").groupby(["outcome", "scenario"], sort=False)
    for index, ((outcome, scenario), table) in enumerate(tables, 1):
        table = table.sort_values("total").tail(most_keys or len(table))
        figure, (axes,) = panels(height=1.5 + 0.5 * len(table))
        for style, (shift, order) in enumerate(((0.2, "total"), (-0.2, "first_order"))):
            places = np.arange(len(table)) + shift
            label = "With its interactions (total)" if order == "total" else "Alone (first order)"
            axes.barh(places, table[order], 0.38, label=label, **filled(style))
            axes.hlines(places, table[f"{order}_low"], table[f"{order}_high"], "black", linewidth=1)
        axes.set_yticks(
            range(len(table)),
            [plain(raised(names.key(key)), 22 if on_phone() else 36) for key in table["factor"]],
        )
        axes.set_xlabel(plain("Share of the variance (Sobol index)", 22 if on_phone() else 36))
        legend(figure, columns=1 if on_phone() else 2)
        caption = "A longer bar matters more. The lines are 95% confidence intervals."
        yield Plate(f"sobol-{index}", f"{_name(outcome, scenario, names)}: what drives it", caption, figure)
