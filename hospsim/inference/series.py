"""An observed series as means over days or weeks, and the noise with which it is reported."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

WEEK = 7


@dataclass(frozen=True)
class Series:
    """Each value is the daily mean over `spans` days that end on the date whose ordinal is in `ends`."""

    ends: NDArray[np.int64]
    spans: NDArray[np.int64]
    means: NDArray[np.float64]

    @classmethod
    def daily(cls, values: Mapping[date, float]) -> Self:
        days = sorted(values)
        ends = np.array([day.toordinal() for day in days], np.int64)
        return cls(ends, np.ones_like(ends), np.array([values[day] for day in days], float))

    def __len__(self) -> int:
        return len(self.ends)

    @property
    def starts(self) -> NDArray[np.int64]:
        return self.ends - self.spans + 1

    def take(self, rows: Any) -> Self:
        return type(self)(self.ends[rows], self.spans[rows], self.means[rows])

    def between(self, first: int, last: int) -> Self:
        return self.take((self.starts >= first) & (self.ends <= last))

    def in_weeks(self) -> Self:
        """Counted back from the last day. A gap cuts a week short."""
        weeks: list[tuple[int, int, float]] = []
        for end, span, mean in zip(self.ends[::-1], self.spans[::-1], self.means[::-1], strict=True):
            if weeks and weeks[-1][0] - weeks[-1][1] == end and weeks[-1][1] + span <= WEEK:
                last, days, total = weeks[-1]
                weeks[-1] = (last, days + span, total + mean * span)
            else:
                weeks.append((end, span, mean * span))
        ends, spans, totals = np.array(weeks[::-1]).reshape(-1, 3).T
        return type(self)(ends.astype(np.int64), spans.astype(np.int64), totals / spans)

    def averaging(self, days: NDArray[np.int64]) -> NDArray[np.float64]:
        """The matrix that turns a value for each of `days` into what this series measures."""
        return ((days >= self.starts[:, None]) & (days <= self.ends[:, None])) / self.spans[:, None]


def counts_around(
    means: NDArray[np.float64], variation: NDArray[np.float64] | float, rng: np.random.Generator
) -> NDArray[np.float64]:
    """Negative binomial: Poisson, about a mean that itself has this coefficient of variation."""
    shape = 1 / np.square(variation)
    return rng.poisson(rng.gamma(shape, means / shape)).astype(float)
