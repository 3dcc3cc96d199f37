"""Replicates of one hospital scenario."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from ...kernels.hospital.codes import Daily
from ...kernels.hospital.engine import run_until
from ...kernels.hospital.tables import Hospital
from ...kernels.random import replicate_key
from ...kernels.structs import Snapshot
from ...scenario.catchments import Catchment
from ...scenario.keys.hospital import HospitalSettings
from ...scenario.phases import phases, possible_firings, triggered
from ...scenario.scenario import Scenario, history_days
from ..catchment_order import catchment_of
from ..tables import Tables
from . import contacts
from .layout import build_layout, listing_of
from .outputs import outcome_tables, take_outcome
from .phases import InForce, Sets
from .state import Room, new_hospital
from .triggers import Watch

_Each = list[HospitalSettings]  # by pathogen
_WORTH_REUSING = 3  # replicates


def _with_history(scenario: Any, days: int) -> Any:
    """To the engine, the history is more warm-up."""
    longer = {"warmup_days": scenario.settings.warmup_days + days}
    return replace(scenario, settings=scenario.settings.model_copy(update=longer))


def _change_rules(hospital: Hospital, new: InForce, before: _Each, now: _Each) -> None:
    hospital.rules, hospital.rules_are_new = new.rules, True
    for pathogen, traits, old, own in zip(hospital.pathogens, new.traits, before, now, strict=True):
        pathogen.traits, pathogen.swabs_outdated = traits, own is not old and own.testing != old.testing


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
        self._each_pathogen = settings.each_pathogen
        self.layout, self.listing = (
            build_layout(settings),
            listing_of(settings.wards, settings.beds.single_room_share),
        )
        self._first_days = [settings.day_of(first) for first in first_dates]
        self._ends = [*self._first_days[1:], settings.simulated_days]
        self._weights = tuple(catchment.weight for catchment in scenario.catchments)
        self._sets = Sets(self._phases, self._first_days, settings.contacts)

    def room(self, events: bool) -> Room:
        places = len(self.layout.group)
        expected_events = (
            8 * places + self.layout.beds * self.settings.simulated_days * len(self.settings.pathogens) // 2
        )
        return Room(unplaced_people=places // 4 + 16, events=expected_events if events else 0)

    def _catchment(self, replicate: int) -> Catchment:
        return self.scenario.catchments[catchment_of(self._weights, replicate)]

    def _empty(self, replicate: int, room: Room) -> Hospital:
        catchment = self._catchment(replicate)
        rules, traits = self._sets.phases(replicate, catchment).in_force(0, catchment)
        return new_hospital(self.layout, rules, traits, self.settings.warmup_days, room)

    def _run(self, hospital: Hospital, seed: int, replicate: int, ends: list[int]) -> None:
        catchment = self._catchment(replicate)
        built = self._sets.phases(replicate, catchment)
        settings = self._sets.settings(replicate, built)
        hospital.key = replicate_key(seed, replicate)
        contacts_under, earlier = contacts.start(hospital, [each[0] for each in settings]), None
        for phase, end in self._stretches(hospital, partial(built.prevalence, catchment=catchment), ends):
            if phase != earlier:
                in_force = built.in_force(phase, catchment)
                _change_rules(hospital, in_force, settings[earlier or 0], settings[phase])
                in_use, earlier = contacts_under(settings[phase]), phase
            run_until(hospital, in_use, end * self.settings.ticks_per_day)
            if hospital.out_of_rows:
                break

    def _stretches(
        self, hospital: Hospital, prevalence_in: Callable[[int], Any], ends: list[int]
    ) -> Iterator[tuple[int, int]]:
        """Each next phase and the day on which it ends, decided once the days before it have been run."""
        if not (self._triggered and any(ends)):
            yield from enumerate(ends)
            return
        prevalence = np.zeros((len(hospital.pathogens), self.settings.simulated_days))
        watch = Watch(self._triggered, self.settings, hospital, prevalence, history_days(self.scenario))
        by_phase = cache(lambda phase: np.array(prevalence_in(phase)))
        for period, end in enumerate(ends):
            while (day := hospital.day) < end:
                fired, until = watch.outlook(day, end)
                yield (phase := fired * len(self._ends) + period), until
                prevalence[:, day:until] = by_phase(phase)[:, day:until]
                hospital.daily[day:until, Daily.TRIGGERED_DAYS] = fired > 0

    def compile(self) -> None:
        self._run(self._empty(0, self.room(False)), 0, 0, [0])

    def replicate(self, seed: int, replicate: int, room: Room) -> Hospital:
        """The hospital at the end of a run. One that runs out of room is run again with more."""
        while True:
            self._run(hospital := self._empty(replicate, room), seed, replicate, self._ends)
            if hospital.out_of_rows:
                room = Room(4 * room.unplaced_people + 1, room.events)
            elif hospital.log.length > room.events:
                room = Room(room.unplaced_people, hospital.log.length)
            else:
                return hospital

    def _hospitals(self, seed: int, replicates: range, room: Room) -> Iterator[Hospital]:
        """Without a log, the same tables serve each replicate in turn."""
        if room.events or len(replicates) < _WORTH_REUSING:
            yield from (self.replicate(seed, replicate, room) for replicate in replicates)
            return
        hospital = self._empty(replicates[0], room)
        empty = Snapshot(hospital)
        for replicate in replicates:
            empty.restore()
            self._run(hospital, seed, replicate, self._ends)
            yield self.replicate(seed, replicate, room) if hospital.out_of_rows else hospital

    def simulate(self, seed: int, replicates: range, events: bool) -> Tables:
        hospitals = self._hospitals(seed, replicates, self.room(events))
        outcomes = [
            take_outcome(
                hospital, replicate, self._catchment(replicate).name, self.listing, self._each_pathogen
            )
            for replicate, hospital in zip(replicates, hospitals, strict=True)
        ]
        return outcome_tables(self.scenario.name, self.settings, outcomes)
