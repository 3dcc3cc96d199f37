"""Replicates of one hospital scenario."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np

from ...kernels.hospital.codes import Daily
from ...kernels.hospital.rules import Rules
from ...kernels.hospital.tables import Hospital
from ...kernels.random import replicate_key
from ...scenario.keys.hospital import HospitalSettings
from ...scenario.phases import phases, possible_firings, triggered
from ...scenario.scenario import Scenario, history_days, member
from ..catchment_order import catchment_of
from ..tables import Tables
from . import contacts
from .curves import queue
from .layout import build_layout, listing_of
from .outputs import Outcome, outcome_tables, take_outcome
from .rules import build_rules, community_prevalence
from .state import Room, new_hospital
from .triggers import Watch


def _phase_rules(
    scenario: Scenario, stated: Sequence[Scenario], first_days: list[int], catchment: int, row: int
) -> list[Rules]:
    """People's vaccination is planned ahead, so every phase has the whole run's coverage."""
    each = [build_rules(member(phase, row), scenario.catchments[catchment]) for phase in stated]
    if len(each) > 1:
        doses = np.diff([rules.coverage for rules in each], prepend=0)
        days = np.maximum(np.arange(doses.shape[-1]) - each[0].coverage_lead, 0)
        phase_of_day = np.searchsorted(first_days, days, side="right") - 1
        if (doses != doses[0]).any():
            given = np.take_along_axis(doses, phase_of_day[None, None], axis=0)[0]
            each = [rules.replace(**queue(np.minimum(given.cumsum(axis=1), 1))) for rules in each]
    return each


def _with_history(scenario: Any, days: int) -> Any:
    """To the engine, the history is more warm-up."""
    longer = {"warmup_days": scenario.settings.warmup_days + days}
    return replace(scenario, settings=scenario.settings.model_copy(update=longer))


class HospitalModel:
    """Holds only what replicates share and never change, so threads may use one together."""

    def __init__(self, scenario: Scenario) -> None:
        assert isinstance(scenario.settings, HospitalSettings)
        self.scenario = scenario
        self._triggered = triggered(scenario)
        courses = [phases(scenario, fired) for fired in possible_firings(scenario)]
        first_dates = [first for first, _ in courses[0]]
        self._phases = [_with_history(phase, history_days(scenario)) for each in courses for _, phase in each]
        self.settings = settings = self._phases[-1].settings
        self.layout, self.listing = build_layout(settings), listing_of(settings.wards)
        self._first_days = [settings.day_of(first) for first in first_dates]
        self._ends = [*self._first_days[1:], settings.simulated_days]
        self._weights = tuple(catchment.weight for catchment in scenario.catchments)
        # Not a method: the cycle would keep a sweep's spent models in memory.
        self._rules = lru_cache(maxsize=64)(partial(_phase_rules, scenario, self._phases, self._first_days))
        # Contact rates are no part of the rules, so sets that differ only in those share them.
        ensemble = (scenario.past or scenario).ensemble
        in_rules = ensemble and any(not name.startswith(f"{settings.contacts}.") for name in ensemble.keys)
        self._distinct_rules = len(ensemble.rows) if ensemble and in_rules else 1

    def room(self, events: bool) -> Room:
        places = len(self.layout.group)
        expected_events = 8 * places + self.layout.beds * self.settings.simulated_days // 2
        return Room(unplaced_people=places // 4 + 16, events=expected_events if events else 0)

    def _run(self, seed: int, replicate: int, room: Room, ends: list[int]) -> Hospital:
        rules = self._rules(catchment_of(self._weights, replicate), replicate % self._distinct_rules)
        settings = [member(phase, replicate) for phase in self._phases]
        key = replicate_key(seed, replicate)
        hospital = new_hospital(self.layout, rules[0], key, self.settings.warmup_days, room)
        advance = contacts.start(hospital, settings)
        earlier = settings[0]
        for phase, end in self._stretches(hospital, settings, replicate, ends):
            hospital.rules = rules[phase]
            hospital.swabs_outdated = (
                settings[phase] is not earlier and settings[phase].testing != earlier.testing
            )
            advance(earlier := settings[phase], end * self.settings.ticks_per_day)
            if hospital.out_of_rows:
                break
        return hospital

    def _stretches(
        self, hospital: Hospital, settings: list[HospitalSettings], replicate: int, ends: list[int]
    ) -> Iterator[tuple[int, int]]:
        """Each next phase and the day on which it ends, decided once the days before it have been run."""
        if not (self._triggered and any(ends)):
            yield from enumerate(ends)
            return
        catchment = self.scenario.catchments[catchment_of(self._weights, replicate)]
        prevalence = np.zeros(self.settings.simulated_days)
        watch = Watch(self._triggered, self.settings, hospital.daily, prevalence, history_days(self.scenario))
        by_phase = cache(lambda phase: community_prevalence(settings[phase], catchment))
        for period, end in enumerate(ends):
            while (day := hospital.day) < end:
                fired, until = watch.outlook(day, end)
                yield (phase := fired * len(self._ends) + period), until
                prevalence[day:until] = by_phase(phase)[day:until]
                hospital.daily[day:until, Daily.TRIGGERED_DAYS] = fired > 0

    def compile(self) -> None:
        self._run(0, 0, self.room(False), [0])

    def replicate(self, seed: int, replicate: int, room: Room) -> Hospital:
        """The hospital at the end of a run. One that runs out of room is run again with more."""
        while True:
            hospital = self._run(seed, replicate, room, self._ends)
            if hospital.out_of_rows:
                room = Room(4 * room.unplaced_people + 1, room.events)
            elif hospital.log.length > room.events:
                room = Room(room.unplaced_people, hospital.log.length)
            else:
                return hospital

    def simulate(self, seed: int, replicates: range, events: bool) -> Tables:
        room = self.room(events)
        outcomes: list[Outcome] = []
        for replicate in replicates:
            region = self.scenario.catchments[catchment_of(self._weights, replicate)].name
            outcomes.append(
                take_outcome(self.replicate(seed, replicate, room), replicate, region, self.listing)
            )
        return outcome_tables(self.scenario.name, self.settings, outcomes)
