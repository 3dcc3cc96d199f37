"""Rows that are totals of other rows, and would count their patients twice."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...names import name_key
from ...regions.england import match_region
from ..columns.cells import Column
from ..columns.vocabulary import TOTAL, means, says

_ROUNDING = 0.02  # Totals often include a few people whom no part does.
_UNPLACED = 0.35  # and sometimes many
_NATIONS = (
    "england|eng|scotland|wales|northernireland|uk|unitedkingdom|greatbritain|us|usa|unitedstates|canada"
    "|australia|bundesgebiet|deutschland|germany|france|italia|italy|espana|spain|nederland|netherlands"
    "|belgium|switzerland|austria|osterreich|ireland|national|nationwide|statewide|citywide|world"
)
_OF_A_WHOLE = (
    r"(sub)?totals?|^all(?! (saints|souls|hallows))|^(any|whole|entire)|^hospital( wide)?$|trust wide"
)
_MOST_CHECKED = 10


@dataclass(frozen=True)
class Parts:
    """A label's values, with the day and the count of each row. A blank counts as 0."""

    column: Column
    days: np.ndarray
    values: np.ndarray

    @cached_property
    def sums(self) -> np.ndarray:
        return np.bincount(self.column.codes, self.values)

    @property
    def largest(self) -> int:
        named = [
            code for code in np.flatnonzero(self.sums == self.sums.max())[:50] if self.is_named_total(code)
        ]
        return int(named[0] if named else self.sums.argmax())

    def is_named_total(self, code: int) -> bool:
        return means(TOTAL, name_key(self.column.distinct[code]))

    def by_day(self, codes: np.ndarray | int) -> np.ndarray:
        return np.bincount(self.days, self.values * np.isin(self.column.codes, codes))

    def others(self, code: int) -> np.ndarray:
        return np.delete(np.arange(len(self.sums)), code)


def proven_total(parts: Parts) -> int | None:
    """The value that is called the total, or that equals the sum of the others day by day."""
    whole = parts.largest
    if parts.is_named_total(whole):
        return whole
    own, others = parts.by_day(whole), parts.others(whole)
    error = np.abs(own - parts.by_day(others)).sum()
    fits = error <= _ROUNDING * own.sum() and 2 * error < _beside_largest(parts.sums[others])
    return whole if fits and np.count_nonzero(own) > 2 else None


def _beside_largest(sums: np.ndarray) -> float:
    """Two like parts are no total and its part: the lesser parts must be needed to make up the sum."""
    return float(sums.sum() - sums.max(initial=0))


def named_whole(parts: Parts) -> int | None:
    """A value whose name says that it holds others: a total of some of them, or a nation among its places."""
    names = parts.column.distinct
    for code, name in enumerate(names[:5000]):
        if parts.is_named_total(code) or says(_OF_A_WHOLE, name):
            return code
    whole = parts.largest
    rest = [name for name in names[:50] if not means(_NATIONS, name_key(name))]
    if (
        rest
        and means(_NATIONS, name_key(names[whole]))
        and not says("country|nation|entity", parts.column.name)
    ):
        return whole if parts.sums[whole] >= 0.3 * parts.sums.sum() or any(map(match_region, rest)) else None
    return None


def likely_total(parts: Parts) -> int | None:
    """A value that follows the sum of others too closely for chance."""
    return next((whole for whole, members in _candidates(parts) if _follows(parts, whole, members)), None)


def outweighs_others(parts: Parts) -> bool:
    """So does a total beside only some of its parts, which nothing else can show."""
    own, others = parts.by_day(parts.largest), parts.others(parts.largest)
    return bool(len(others) > 2 and len(own) >= 14 and np.all(own >= parts.by_day(others)))


def _candidates(parts: Parts) -> Iterator[tuple[int, np.ndarray]]:
    """The largest with all others; and large ones with those whose codes begin with theirs."""
    yield parts.largest, parts.others(parts.largest)
    names = parts.column.distinct
    order = sorted(range(len(names)), key=names.__getitem__)
    in_order = [names[code] for code in order]
    for whole in np.argsort(-parts.sums)[:_MOST_CHECKED].tolist():
        first, end = (bisect_left(in_order, names[whole] + last) for last in ("\0", "\U0010ffff"))
        yield whole, np.array(order[first:end], int)


def _follows(parts: Parts, whole: int, members: np.ndarray) -> bool:
    if len(members) < 2 or not parts.sums[whole] or not parts.sums[members].any():
        return False
    own, summed = parts.by_day(whole), parts.by_day(members)
    levels = max(round(summed.sum() / own.sum()), 1)  # a nation beside both its regions and their districts
    error = np.abs(levels * own - summed).sum()
    if levels > 1:
        return len(members) > 2 * levels and error <= 0.03 * summed.sum()
    never_below = np.mean((own >= summed)[own + summed > 0]) >= 0.95
    close = error <= (_UNPLACED if never_below else 0.05) * summed.sum()
    return bool(close and error < _beside_largest(parts.sums[members]))
