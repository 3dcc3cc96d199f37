"""The rows of one area's numbers, with their days and their labels."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..columns.cells import Column, groups, splits
from ..dates.time_axis import Days
from ..meaning.labels import PLACES, Adding, kind_of
from .totals import Parts
from .where import Asked


@dataclass(frozen=True)
class Rows:
    """`labels` may show rows to be parts. `others` can only be named as what tells them apart."""

    days: Days
    values: np.ndarray
    labels: list[Column]
    others: list[Column]
    asked: Asked
    places: np.ndarray  # in the table that they were first taken from

    def take(self, rows: np.ndarray) -> "Rows":
        if len(rows) == len(self.values):
            return self
        labels, others = ([column.take(rows) for column in each] for each in (self.labels, self.others))
        return Rows(self.days.take(rows), self.values[rows], labels, others, self.asked, self.places[rows])

    @cached_property
    def given(self) -> "Rows":
        return self.take(np.flatnonzero(~np.isnan(self.values)))

    @cached_property
    def day_codes(self) -> np.ndarray:
        return groups(self.days.numbers - self.days.numbers.min())

    @cached_property
    def dividing(self) -> list[Column]:
        """The labels whose rows may be added, if they differ within a day. Places come last."""
        found = [column for column in self.labels if self._may_add(column) and splits(self.day_codes, column)]
        return sorted(found, key=lambda column: kind_of(column) is PLACES)

    def _may_add(self, column: Column) -> bool:
        adding = kind_of(column).adding if len(column.distinct) > 1 else Adding.NEVER
        return adding is Adding.PARTS or (adding is Adding.IF_ASKED and column.name in self.asked)

    def parts(self, column: Column) -> Parts:
        return Parts(column, self.day_codes, np.nan_to_num(self.values))

    def label(self, name: str) -> Column:
        return next(column for column in self.labels + self.others if column.name == name)
