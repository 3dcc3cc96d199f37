"""Rows that are totals of other rows, and would count their patients twice."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...names import name_key
from ...regions.england import match_region
from ..columns.cells import Column
from ..columns.vocabulary import SUBTOTAL, TOTAL, WHOLE, means, says

_ROUNDING = 0.02  # Totals often include a few people whom no part does.
_UNPLACED = 0.35  # and sometimes many
_NATIONS = (
    "england|eng|scotland|wales|northernireland|uk|unitedkingdom|greatbritain|us|usa|unitedstates|canada"
    "|australia|bundesgebiet|deutschland|germany|france|italia|italy|espana|spain|nederland|netherlands"
    "|belgium|switzerland|austria|osterreich|ireland|national|nationwide|statewide|citywide|world"
)
_HOME_NATIONS, _BRITAIN = "england|scotland|wales|northernireland", "uk|unitedkingdom|greatbritain"
_MOST_CHECKED, _MOST_MEMBERS, _MOST_DAYS = 10, 200, 400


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
        if parts.is_named_total(code) or says(SUBTOTAL, name):
            return code
    whole, keys = parts.largest, [name_key(name) for name in names[:500]]
    of_britain = means(_BRITAIN, name_key(names[whole])) and any(means(_HOME_NATIONS, key) for key in keys)
    if of_britain or says(WHOLE, names[whole]):
        return whole
    rest = [name for name in names[:50] if not means(_NATIONS, name_key(name))]
    if (
        rest
        and means(_NATIONS, name_key(names[whole]))
        and not says("country|nation|entity", parts.column.name)
    ):
        return whole if parts.sums[whole] >= 0.3 * parts.sums.sum() or any(map(match_region, rest)) else None
    return None


def likely_total(parts: Parts) -> int | None:
    """A value that follows the sum of all the others, or of some of them, too closely for chance."""
    if _follows(parts, parts.largest, parts.others(parts.largest)):
        return parts.largest
    return _subtotal(parts) if len(parts.sums) > 3 else None


def outweighs_others(parts: Parts) -> bool:
    """So does a total beside only some of its parts, which nothing else can show."""
    own, others = parts.by_day(parts.largest), parts.others(parts.largest)
    return bool(len(others) > 2 and len(own) >= 14 and np.all(own >= parts.by_day(others)))


def _subtotal(parts: Parts) -> int | None:
    """One of the largest values, if each day it is the sum of the same few others."""
    codes, days = np.argsort(-parts.sums)[:_MOST_MEMBERS], np.argsort(-np.bincount(parts.days, parts.values))
    places, rows = np.full(len(parts.sums), _MOST_MEMBERS), np.minimum(np.argsort(days), _MOST_DAYS)
    places[codes] = np.arange(len(codes))
    by_day = np.zeros((_MOST_DAYS + 1, _MOST_MEMBERS + 1))  # The last row and column take what is left over.
    np.add.at(by_day, (rows[parts.days], places[parts.column.codes]), parts.values)
    by_day = by_day[: min(len(days), _MOST_DAYS), : len(codes)]
    for place, own in enumerate(by_day.T[:_MOST_CHECKED]):
        lesser = by_day[:, place + 1 :]
        if _is_sum_of_some(own, lesser[:, np.mean(lesser <= own[:, None], axis=0) >= 0.95]):
            return int(codes[place])
    return None


def _is_sum_of_some(own: np.ndarray, lesser: np.ndarray) -> bool:
    if lesser.shape[1] < 2 or own.sum() < 20:
        return False
    from scipy.optimize import nnls

    members = lesser[:, nnls(lesser, own, maxiter=100 * lesser.shape[1])[0] > 0.5]
    size, error = members.shape[1], np.abs(own - members.sum(axis=1)).sum()
    # Few days, or parts that are multiples of each other, would add up by chance.
    telling = 1 < size <= np.count_nonzero(own) - 2 and np.linalg.matrix_rank(members) == size
    return bool(telling and error <= min(0.01 * own.sum(), _beside_largest(members.sum(axis=0)) / 10))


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
