"""Closing, reopening and cleaning one ward and its bays, for one pathogen."""

import math
from collections import Counter


def clean(world, *places):
    world.totals["terminal_cleans"] += 1
    for place in places:
        for pathogen in world.pathogens:
            place.loads[pathogen] *= 1 - pathogen.settings.environment.terminal_clean_efficacy


class Closures:
    def __init__(self, pathogen, ward):
        self.pathogen, self.ward, self.world = pathogen, ward, pathogen.world
        self.given = pathogen.on(ward, "closures")
        self.cases, self.clear_at, self.closes_at = Counter(), Counter(), math.inf

    def add_case(self, bay):
        self.cases[bay] += 1
        self._not_clear_for(bay, self.given.after_case_days)

    def _not_clear_for(self, bay, days):
        self.clear_at[bay] = max(self.clear_at[bay], self.world.tick + self.world.ticks(days))

    def review(self):
        for bay in list(self.cases):
            self._review_bay(bay)
        if 0 < self.given.ward_bays <= len(self.cases):
            self.closes_at = min(
                self.closes_at, self.world.tick + self.world.ticks(self.given.ward_delay_days)
            )
        if not self.cases:
            self.closes_at = math.inf
            self._reopen(self.ward, *self.ward.bays)
        elif self.world.tick >= self.closes_at:
            self.ward.closed_for.add(self.pathogen)

    def _review_bay(self, bay):
        if not bay.single and any(each.hosts[self.pathogen].acted_on for each in bay.patients):
            self._not_clear_for(bay, self.given.after_exposure_days + 1 / self.world.per_day)
        if self.world.tick >= self.clear_at[bay]:
            del self.cases[bay]
            self._reopen(bay)
        elif not bay.single and 0 < self.given.bay_cases <= self.cases[bay]:
            bay.closed_for.add(self.pathogen)

    def _reopen(self, place, *within):
        if self.pathogen in place.closed_for:
            place.closed_for.remove(self.pathogen)
            clean(self.world, place, *within)
