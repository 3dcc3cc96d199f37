"""Timestamps that stand for days. East of Greenwich, a local midnight falls on the day before in UTC."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ..columns.cells import Column
from ..decisions import assume

HOUR, DAY = 3600, 86_400
_USUAL = 0.9  # of the stamps; a few may have been entered by hand


class Clock(NamedTuple):
    seconds: int = 0
    zone: str = ""  # 'utc', 'local', or nothing if the cell does not say


def days_behind(column: Column, clocks: list[Clock]) -> np.ndarray:
    """For each distinct cell, 1 if it is the midnight that begins the next day somewhere, and otherwise 0."""
    zones = {clock.zone for clock in clocks}
    usual = dict(Counter(clock.seconds for clock in clocks).most_common(2))
    late = {seconds for seconds in usual if seconds and seconds % (HOUR // 2) == 0}
    if (
        "local" in zones
        or sum(usual.values()) < _USUAL * len(clocks)
        or not _are_midnights(usual, "utc" in zones)
    ):
        late = set()
    behind = np.array([clock.seconds in late for clock in clocks], int)
    if behind.any():
        assume(
            column.path,
            f"Times such as '{column.distinct[int(behind.argmax())]}' in '{column.name}' were taken for "
            "local midnights written in UTC, so they count for the next day. If they are not, save the dates "
            "without times.",
        )
    return behind


def _are_midnights(times: dict[int, int], in_utc: bool) -> bool:
    """One time of day, or two that are an hour apart for summer time. Noon is a common stand-in for a day."""
    earliest, latest = min(each or DAY for each in times), max(each or DAY for each in times)
    if earliest % (HOUR // 2) or latest - earliest not in (0, HOUR):
        return False
    if not in_utc:
        return latest > earliest >= 22 * HOUR
    return earliest >= 13 * HOUR or (earliest, latest) == (11 * HOUR, 12 * HOUR)
