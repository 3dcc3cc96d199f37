"""Runs of cases on one ward, dated by their swabs."""

import math
from collections import Counter


class Outbreaks:
    def __init__(self, pathogen, ward):
        self.pathogen, self.ward, self.world = pathogen, ward, pathogen.world
        self.gap = self.world.ticks(pathogen.settings.cases.outbreak_gap_days)
        self.last, self.cases, self.uncounted = -math.inf, 0, Counter()

    @property
    def going_on(self):
        return self.cases > 1 and self.world.tick - self.last <= self.gap

    def add_case(self, swabbed):
        if swabbed - self.last <= self.gap:
            self.uncounted["outbreak_days"] += max(swabbed - self.last, 0) / self.world.per_day
            self.uncounted["outbreak_at_risk"] += self.ward.entries - self.entries
        else:
            self.cases, self.uncounted = 0, Counter(outbreaks=1, outbreak_at_risk=len(self.ward.patients))
        self.cases, self.last, self.entries = self.cases + 1, max(self.last, swabbed), self.ward.entries
        self.uncounted["outbreak_patients"] += 1
        while self.cases > 1 and self.uncounted:
            self.pathogen.count(*self.uncounted.popitem())

    def add_staff(self):
        if self.going_on:
            self.pathogen.count("outbreak_staff")
        else:
            self.uncounted["outbreak_staff"] += 1
