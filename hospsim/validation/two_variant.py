"""Imai et al. 2023."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise

from ..scenario.design import Measure
from ..scenario.keys.two_variant import region_title
from ..scenario.scenario import BASELINE
from .checks import Check, Estimate, Trial, around, mean, ratio

_SOURCE = "Imai et al. 2023"
_REPLICATES = 100
_STARTS = (date(2020, 3, 19), date(2020, 8, 1), date(2020, 12, 8), date(2021, 5, 1), date(2021, 9, 14))
PERIODS = tuple(
    Measure(name=f"from {first}", column="covid_admissions", start_date=first, end_date=end - timedelta(1))
    for first, end in pairwise(_STARTS)
)
# Admissions in each period (NHS England).
OBSERVED = {
    "east_of_england": (10275, 5051, 24621, 4431),
    "london": (24592, 8929, 39230, 9462),
    "midlands": (21681, 18150, 40933, 11216),
    "north_east_and_yorkshire": (16667, 19846, 28279, 12670),
    "north_west": (18809, 17573, 25073, 10573),
    "south_east": (14033, 7531, 31368, 5833),
    "south_west": (6066, 5286, 13884, 5078),
}
# The same from another implementation of the published model, in means, at the published starting values.
AT_START = {
    "east_of_england": (8659, 4177, 21100, 4868),
    "london": (19908, 10649, 40554, 7374),
    "midlands": (19263, 13529, 33049, 14298),
    "north_east_and_yorkshire": (16922, 9865, 24546, 15702),
    "north_west": (15947, 15242, 23843, 11474),
    "south_east": (12361, 6622, 26971, 8554),
    "south_west": (5045, 4423, 12457, 6158),
}
_RATIOS = (("admissions", 1.25, (1.1, 1.4)), ("deaths", 1.18, (1.1, 1.3)))


def _worst_period(
    trial: Trial, region: str, replicates: int, changes: dict[str, str], totals: tuple[int, ...]
) -> tuple[str, int, Estimate]:
    runs = trial.summaries("two-variant", (), replicates, {"region": region, **changes}, PERIODS)[BASELINE]
    found = [
        (period.name, total, mean(runs[period.name])) for period, total in zip(PERIODS, totals, strict=True)
    ]
    return max(found, key=lambda each: abs(each[2].value / each[1] - 1))


def checks(trial: Trial) -> Iterator[Check]:
    start = {"ensemble": "two-variant-start", "mode": "mean"}
    for region, totals in AT_START.items():
        period, total, found = _worst_period(trial, region, 2, start, totals)
        quantity = f"{region_title(region)} at the starting values, worst period ({period})"
        yield Check(quantity, total, "reference solution", found, around(total, 0.1))
    for region, totals in OBSERVED.items():
        period, total, found = _worst_period(trial, region, _REPLICATES, {}, totals)
        quantity = f"{region_title(region)} admissions, worst period ({period})"
        yield Check(quantity, total, "NHS England", found, around(total, 0.15), fitted=True)
    runs = trial.summaries("two-variant", ("three-week-interval",), _REPLICATES)
    for outcome, reference, limits in _RATIOS:
        three, twelve = (
            runs[name][f"{outcome}_since_vaccination"] for name in ("three-week-interval", BASELINE)
        )
        yield Check(
            f"{outcome}, three weeks over twelve",
            reference,
            _SOURCE,
            ratio(three, twelve),
            limits,
            style=".2f",
        )
