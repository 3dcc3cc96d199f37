"""Tables with a row per admission."""

import datetime
from dataclasses import dataclass, replace

import numpy as np

from hospsim.errors import InputError
from hospsim.inputs.daily import Days
from hospsim.inputs.numeric import read_numbers, read_whole_numbers
from hospsim.inputs.table import Column, Table

_STAY = r"los(days)?|lengthofstay(days)?|staydays"
_SEVERE = r"icu|severe"
_MAX_COUNT = 1_000
_FLAG_WORDS = {"true": "1", "yes": "1", "y": "1", "false": "0", "no": "0", "n": "0"}


@dataclass(frozen=True)
class Case:
    date: datetime.date
    severe: bool
    stay_days: float


def has_stays(table: Table) -> bool:
    return bool(table.matching(_STAY))


def read_cases(table: Table, days: Days) -> list[list[Case]]:
    """Each row's cases: one, unless a `count` column says otherwise."""
    if not table.matching(_SEVERE):
        raise InputError(
            f"'{table.path}' lists stays, so it also needs a column 'icu' (1 for ICU, 0 for ward)."
        )
    severe = _read_flags(table.named(table.matching(_SEVERE)[0].name))
    stays = _read_stays(table.named(table.matching(_STAY)[0].name))
    counts = (
        read_whole_numbers(table.named("count"), _MAX_COUNT) if table.matching("count") else [1] * len(stays)
    )
    return [
        [Case(datetime.date.fromordinal(day), is_severe, stay)] * count
        for day, is_severe, stay, count in zip(days.numbers.tolist(), severe, stays, counts, strict=True)
    ]


def _read_flags(column: Column) -> list[bool]:
    digits = replace(column, cells=tuple(_FLAG_WORDS.get(cell.lower(), cell) for cell in column.cells))
    flags = read_numbers(digits)
    if (wrong := np.flatnonzero(~np.isin(flags, (0, 1)))).size:
        raise column.error(wrong[0], "is neither 1 (ICU) nor 0 (ward)")
    return [bool(flag) for flag in flags]


def _read_stays(column: Column) -> list[float]:
    stays = read_numbers(column)
    if (blank := np.flatnonzero(np.isnan(stays))).size:
        raise column.error(blank[0], "is not a length of stay")
    return [float(stay) for stay in stays]
