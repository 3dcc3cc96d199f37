"""Closing, reopening and cleaning one ward and its bays, for one pathogen."""

import math
from collections import Counter

from .places import Bay


def clean(world, place):
    world.totals["terminal_cleans"] += isinstance(place, Bay)
    for pathogen in world.pathogens:
        place.loads[pathogen] *= 1 - pathogen.settings.environment.terminal_clean_efficacy


class Closures:
    def __init__(self, pathogen, ward):
        self.pathogen, self.ward, self.world = pathogen, ward, pathogen.world
        self.given = pathogen.on(ward, "closures")
        self.cases, self.clear_at, self.closes_at = Counter(), Counter(), math.inf

    def add_case(self, bay, swabbed):
        self.cases[bay] += 1
        self._not_clear_before(bay, swabbed + self.world.ticks(self.given.after_case_days))

    def _not_clear_before(self, bay, tick):
        self.clear_at[bay] = max(self.clear_at[bay], tick)

    def review(self):
        tick, given = self.world.tick, self.given
        for bay in list(self.cases):
            hosts = [patient.hosts[self.pathogen] for patient in bay.patients]
            if not bay.single and any(host.acted_on and host.status != "general" for host in hosts):
                self._not_clear_before(bay, tick + 1 + self.world.ticks(given.after_exposure_days))
            if tick >= self.clear_at[bay]:
                del self.cases[bay]
        if not self.cases:
            self.closes_at = math.inf
        elif 0 < given.ward_bays <= len(self.cases):
            self.closes_at = min(self.closes_at, tick + self.world.ticks(given.ward_delay_days))
        self._set(self.ward, tick >= self.closes_at)
        for bay in self.ward.bays:
            self._set(
                bay, tick >= self.closes_at or (not bay.single and 0 < given.bay_cases <= self.cases[bay])
            )

    def _set(self, place, closed):
        if closed:
            place.closed_for.add(self.pathogen)
        elif self.pathogen in place.closed_for:
            place.closed_for.remove(self.pathogen)
            clean(self.world, place)
