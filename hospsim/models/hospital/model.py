"""Replicates of one hospital scenario."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np

from ...kernels.hospital.codes import Daily
from ...kernels.hospital.tables import Hospital
from ...kernels.random import replicate_key
from ...scenario.catchments import Catchment
from ...scenario.keys.hospital import HospitalSettings
from ...scenario.phases import phases, possible_firings, triggered
from ...scenario.scenario import Scenario, history_days, member
from ..catchment_order import catchment_of
from ..tables import Tables
from . import contacts
from .layout import build_layout, listing_of
from .outputs import Outcome, outcome_tables, take_outcome
from .phases import Phases
from .state import Room, new_hospital
from .triggers import Watch

_BUILT_KEPT = 8


def _phases(
    stated: list[Scenario], first_days: list[int], catchments: tuple[Catchment, ...], catchment: int, row: int
) -> Phases:
    return Phases(stated, first_days, catchments[catchment], row)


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
        self.layout, self.listing = (
            build_layout(settings),
            listing_of(settings.wards, settings.beds.single_room_share),
        )
        self._first_days = [settings.day_of(first) for first in first_dates]
        self._ends = [*self._first_days[1:], settings.simulated_days]
        self._weights = tuple(catchment.weight for catchment in scenario.catchments)
        # Not a method: the cycle would keep a sweep's spent models in memory.
        build = partial(_phases, self._phases, self._first_days, scenario.catchments)
        self._built = lru_cache(maxsize=_BUILT_KEPT)(build)
        # Contact rates are no part of the rules, so sets that differ only in those share them.
        drawn = [phase.ensemble for phase in self._phases if phase.ensemble]
        in_rules = [
            each for each in drawn if any(not k.startswith(f"{settings.contacts}.") for k in each.keys)
        ]
        self._distinct_rules = len(in_rules[0].rows) if in_rules else 1

    def room(self, events: bool) -> Room:
        places = len(self.layout.group)
        expected_events = (
            8 * places + self.layout.beds * self.settings.simulated_days * len(self.settings.pathogens) // 2
        )
        return Room(unplaced_people=places // 4 + 16, events=expected_events if events else 0)

    def _run(self, seed: int, replicate: int, room: Room, ends: list[int]) -> Hospital:
        built = self._built(catchment_of(self._weights, replicate), replicate % self._distinct_rules)
        shares_rules = self._distinct_rules == 1
        settings = [member(phase, replicate) for phase in self._phases] if shares_rules else built.settings
        rules, traits = built[0]
        key = replicate_key(seed, replicate)
        hospital = new_hospital(self.layout, rules, traits, key, self.settings.warmup_days, room)
        advance, earlier = contacts.start(hospital, settings), settings[0]
        for phase, end in self._stretches(hospital, built, ends):
            hospital.rules, traits = built[phase]
            before, now = earlier.each_pathogen, settings[phase].each_pathogen
            for number, pathogen in enumerate(hospital.pathogens):
                pathogen.traits = traits[number]
                pathogen.swabs_outdated = now[number].testing != before[number].testing
            advance(earlier := settings[phase], end * self.settings.ticks_per_day)
            if hospital.out_of_rows:
                break
        return hospital

    def _stretches(self, hospital: Hospital, built: Phases, ends: list[int]) -> Iterator[tuple[int, int]]:
        """Each next phase and the day on which it ends, decided once the days before it have been run."""
        if not (self._triggered and any(ends)):
            yield from enumerate(ends)
            return
        prevalence = np.zeros((len(hospital.pathogens), self.settings.simulated_days))
        watch = Watch(self._triggered, self.settings, hospital, prevalence, history_days(self.scenario))
        by_phase = cache(lambda phase: np.array(built.prevalence(phase)))
        for period, end in enumerate(ends):
            while (day := hospital.day) < end:
                fired, until = watch.outlook(day, end)
                yield (phase := fired * len(self._ends) + period), until
                prevalence[:, day:until] = by_phase(phase)[:, day:until]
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
            hospital = self.replicate(seed, replicate, room)
            outcomes.append(take_outcome(hospital, replicate, region, self.listing, self.settings))
        return outcome_tables(self.scenario.name, self.settings, outcomes)
