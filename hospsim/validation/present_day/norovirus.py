"""Norovirus: its criteria, the beds that it closes, and one study."""

from collections.abc import Iterator
from datetime import date

import pandas as pd

from ...scenario.design import Measure
from ..checks import Check, Trial, around, ratio, ratio_of_ratios
from . import logs
from .targets import LOGGED, REPLICATES, criteria_checks, criteria_runs, generation_time

_MARGIN = 0.5  # for figures that were not fitted, and come with no range of their own
_MEASURES = tuple(
    Measure(
        name=f"midwinter_{column}",
        column=column,
        statistic="mean",
        start_date=date(2023, 12, 1),
        end_date=date(2024, 2, 29),
    )
    for column in ("closed_beds", "closed_bed_days")
)
_LOPMAN = "Lopman et al. 2004"


def checks(trial: Trial) -> Iterator[Check]:
    runs = criteria_runs(trial, "norovirus", _MEASURES)
    yield from criteria_checks("norovirus", runs)
    yield generation_time(trial, "norovirus", 2.3, (1.8, 3.6))
    closed, empty = (runs[measure.name] for measure in _MEASURES)
    # Usual practice was chosen with these in view, so they are no independent evidence.
    for quantity, reference, source, estimate, style in (
        (
            "bed-days lost in an outbreak",
            24,
            _LOPMAN,
            ratio(runs["closed_bed_days"], runs["outbreaks"]),
            ".0f",
        ),
        ("share of closed beds that is empty", 0.22, "NHS England", ratio(empty, closed), ".2f"),
    ):
        yield Check(quantity, reference, source, estimate, around(reference, _MARGIN), True, style)
    yield from _prompt_closure(trial)


def _prompt_closure(trial: Trial) -> Iterator[Check]:
    delays = tuple(f"close-wards+closures.ward_delay_days={days}" for days in (2, 6))
    runs = trial.summaries("norovirus", delays, REPLICATES)
    lengths = pd.concat(
        [runs[each][["outbreak_days", "outbreaks"]] for each in delays], axis=1, ignore_index=True
    )
    (sorted_by_delay,) = trial.from_events(
        "norovirus",
        (),
        LOGGED,
        {"closures.ward_bays": 2, "closures.ward_delay_days": 1},
        logs.by_closing_delay,
    )
    for quantity, table in (
        ("outbreak's length, closing after 2 days over 6", lengths),
        ("the same, sorting one policy's outbreaks by delay", sorted_by_delay),
    ):
        yield Check(quantity, 0.51, _LOPMAN, ratio_of_ratios(table), (0.33, 0.79), style=".2f")
