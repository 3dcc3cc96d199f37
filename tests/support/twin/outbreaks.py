"""Runs of hospital-onset cases on one ward."""

import math


class Outbreaks:
    def __init__(self, pathogen, ward):
        self.pathogen, self.ward, self.world = pathogen, ward, pathogen.world
        self.last, self.cases, self.pending = -math.inf, 0, {}

    @property
    def _recent(self):
        return self.world.tick - self.last <= self.world.ticks(self.pathogen.settings.cases.outbreak_gap_days)

    @property
    def going_on(self):
        return self._recent and self.cases > 1

    def add_case(self):
        if self._recent:
            self._add("outbreak_days", (self.world.tick - self.last) / self.world.per_day)
            self._add("outbreak_at_risk", self.ward.entries - self.entries)
        else:
            self.cases, self.pending = 0, {"outbreaks": 1, "outbreak_at_risk": len(self.ward.patients)}
        self.cases, self.last, self.entries = self.cases + 1, self.world.tick, self.ward.entries
        self._add("outbreak_patients", 1)

    def add_staff(self):
        if self._recent:
            self._add("outbreak_staff", 1)

    def _add(self, column, amount):
        """Nothing counts until there is a second case."""
        self.pending[column] = self.pending.get(column, 0) + amount
        while self.cases > 1 and self.pending:
            self.pathogen.count(*self.pending.popitem())
