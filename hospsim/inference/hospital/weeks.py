"""A hospital's observed series as weekly means, and how far a simulation may fairly stray from them."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, warn
from ...inputs.streams import counts_events
from ...scenario.design import Measure
from ...scenario.keys.settings import Settings
from ..request import Request
from ..series import Series, counts_around

_Array = NDArray[np.float64]
_PERIODS = 4  # into which a stream is divided: the luck of single weeks would decide which sets are kept


class _Noise(NamedTuple):
    """All are assumed. A drift is the standard deviation of a logarithm."""

    spell_days: float  # for which one person stays in the series
    variation: float  # the coefficient of variation of a week's figure, beyond Poisson's
    drift: float  # of practice: between periods of the fit, and again between the fit and any other time


_OF_BEDS, _OF_CASES, _OF_OTHERS = _Noise(7, 0.1, 0.15), _Noise(1, 0.3, 0.4), _Noise(4, 0.3, 0.4)


def _noise(stream: str) -> _Noise:
    if counts_events(stream):
        return _OF_CASES
    return _OF_BEDS if stream.endswith("_beds") and stream != "closed_beds" else _OF_OTHERS


@dataclass(frozen=True)
class Weeks:
    """`table` has a row for each stream and week: `date`, `days` and the `observed` mean."""

    table: pd.DataFrame

    @property
    def last_date(self) -> date:
        return max(each.end_date for each in self.measures if each.end_date)

    @property
    def measures(self) -> tuple[Measure, ...]:
        return tuple(
            Measure(
                name=f"{name} {day}",
                column=name,
                statistic="mean",
                start_date=day,
                end_date=date.fromordinal(day.toordinal() + days - 1),
            )
            for name, day, days in zip(
                *(self.table[name] for name in ("stream", "date", "days")), strict=True
            )
        )

    def distance(self, simulated: _Array) -> _Array:
        """Mahalanobis's, between the logarithms of each period's people. `simulated` is by set and week."""
        squares = np.zeros(len(simulated))
        for stream, own in self.table.groupby("stream"):
            noise, periods = _noise(str(stream)), np.array_split(own.index, min(_PERIODS, len(own)))
            people = np.array([self.table.index.isin(each) for each in periods]) * self._spells
            seen = people @ self.table["observed"].to_numpy() + 1
            miss = np.log((simulated @ people.T + 1) / seen)
            covariance = noise.drift**2 * (1 + np.eye(len(periods))) + np.diag(1 / seen)
            squares += (miss * np.linalg.solve(covariance, miss.T).T).sum(axis=1)
        return np.sqrt(squares)

    def as_reported(self, simulated: _Array, rng: np.random.Generator) -> _Array:
        variation = np.array([_noise(name).variation for name in self.table["stream"]])
        return counts_around(simulated * self._spells, variation, rng) / self._spells

    @property
    def _spells(self) -> _Array:
        """The people that a mean of one stands for in each week."""
        return np.maximum(
            self.table["days"].to_numpy() / [_noise(name).spell_days for name in self.table["stream"]], 1
        )


def observed_weeks(observed: dict[str, dict[date, float]], settings: Settings, request: Request) -> Weeks:
    first = max(request.fit_from or date.min, settings.start_date)
    last = min(request.fit_to or date.max, settings.last_date)
    rows = []
    for stream, values in observed.items():
        days = Series.daily(values).between(first.toordinal(), last.toordinal())
        if not (request.fit_from or request.fit_to) and (left := len(values) - len(days)):
            warn(f"{left:,} observed day(s) of {stream} lie outside the run, and are not used.")
        weeks = days.in_weeks()
        for start, span, mean in zip(weeks.starts, weeks.spans, weeks.means, strict=True):
            rows.append((stream, date.fromordinal(start), int(span), mean))
    if not rows:
        raise InputError(f"Nothing was observed from {first} to {last}, where the run and the fit overlap.")
    return Weeks(pd.DataFrame(rows, columns=["stream", "date", "days", "observed"]))
