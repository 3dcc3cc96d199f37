"""What an answer most depends on, in words."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ..results.drivers import FEWEST_SETS
from ..results.folder import Folder, experiment_of
from ..results.uncertainty import sets_of
from .names import Names
from .notes import with_n
from .text_table import Blocks, Table
from .wording import number, setting

_WHO = {"patient_infections": "patients", "staff_infections": "staff"}


def two_figures(value: float) -> str:
    return setting(float(f"{value:.2g}"))


def _kind(row: Any) -> str:
    return "assumed" if row.assumed else "fitted"


def driver_blocks(folder: Folder, found: pd.DataFrame, names: Names) -> Blocks:
    if not experiment_of(folder).scenarios[0].origin.assumed and found.empty:
        return
    if min(sets_of(folder).count, folder.manifest["replicates"]) < FEWEST_SETS:
        yield f"It takes {FEWEST_SETS} replicates and as many sets to tell which assumptions matter most."
        return
    if found.empty:
        more = f"More replicates ({with_n(folder)}) may show one."
        yield f"No single assumption stands out as driving these answers. {more}"
        return
    for name, rows in found.groupby("scenario", sort=False):
        lines = [
            (
                *(
                    names.key(row.key),
                    _kind(row),
                    _WHO[row.outcome],
                    f"{two_figures(row.low)} / {two_figures(row.high)}",
                ),
                f"{number(row.averted_at_low)} / {number(row.averted_at_high)}",
            )
            for row in _rows(rows)
        ]
        yield Table(
            (f"{names.policy(name)} depends most on", "", "among", "low / high", "averted"), lines, left=3
        )
    yield (
        "Low and high are the key's means in the lowest and highest third of the sets, beside the infections "
        "averted there. A fitted rate carries the range of the figure that it was fitted to. If you know an "
        "assumed value, give it with --set."
    )


def _rows(table: pd.DataFrame) -> list[Any]:
    return list(table.itertuples())


def driver_sentence(found: pd.DataFrame, name: str, names: Names) -> Iterator[str]:
    rows = _rows(found[found["scenario"] == name])
    if row := next((each for each in rows if each.assumed), None):
        yield (
            f"The assumption that matters most is {names.key(row.key)}: at about {two_figures(row.low)} "
            f"it spares {number(row.averted_at_low)} {_WHO[row.outcome]}, and at {two_figures(row.high)}, "
            f"{number(row.averted_at_high)}."
        )
