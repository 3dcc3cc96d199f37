"""Timestamps that stand for days. East of Greenwich, a local midnight falls on the day before in UTC."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ..columns.cells import Column
from ..decisions import assume

HOUR, DAY = 3600, 86_400
_REPORTING_HOURS = {hour * HOUR for hour in range(17, 21)}  # likelier a daily count in the West
_USUAL = 0.9  # of the stamps; a few may have been entered by hand


class Clock(NamedTuple):
    seconds: int = 0
    zone: str = ""  # 'utc', 'local', or nothing if the cell does not say


def days_behind(column: Column, clocks: list[Clock]) -> np.ndarray:
    """For each distinct cell, 1 if it is the midnight that begins the next day somewhere, and otherwise 0."""
    zones = {clock.zone for clock in clocks}
    usual = dict(Counter(clock.seconds for clock in clocks).most_common(2))
    regular = "local" not in zones and sum(usual.values()) >= _USUAL * len(clocks)
    late = set(usual) - {0} if regular and _are_midnights(usual, "utc" in zones) else set()
    behind = np.array([clock.seconds in late for clock in clocks], int)
    if not late:
        return behind
    times = f"Times such as '{column.distinct[int(behind.argmax())]}' in '{column.name}'"
    if late & _REPORTING_HOURS:
        assume(
            column.path, f"{times} count for their own date. If they are local midnights, save plain dates."
        )
        return 0 * behind
    why = "were taken for local midnights written in UTC, so they count for the next day"
    assume(column.path, f"{times} {why}. If they are not, save plain dates.")
    return behind


def _are_midnights(times: dict[int, int], in_utc: bool) -> bool:
    """One time of day, or two that are an hour apart for summer time. Noon is a common stand-in for a day."""
    earliest, latest = min(each or DAY for each in times), max(each or DAY for each in times)
    if earliest % (HOUR // 2) or latest - earliest not in (0, HOUR):
        return False
    if not in_utc:
        return latest > earliest >= 22 * HOUR
    return earliest >= 13 * HOUR or (earliest, latest) == (11 * HOUR, 12 * HOUR)
