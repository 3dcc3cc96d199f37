"""Replicates of one hospital scenario."""

from collections import deque
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from ...kernels.hospital.codes import Daily
from ...kernels.hospital.tables import Hospital
from ...kernels.random import replicate_key
from ...scenario.catchments import Catchment
from ...scenario.keys.hospital import HospitalSettings
from ...scenario.phases import phases, possible_firings, triggered
from ...scenario.scenario import Scenario, history_days
from ..catchment_order import catchment_of
from ..tables import TABLES, Tables
from . import contacts
from .layout import build_layout, listing_of
from .outputs import Outcome, outcome_bytes, outcome_tables, take_outcome
from .phases import InForce, Phases, Sets
from .running import Step, Steps, run, run_each
from .state import Room, Shape, new_hospital, reusable_hospital
from .triggers import Watch

_Each = list[HospitalSettings]  # by pathogen
_PLANNED_TOGETHER = 32  # replicates
_WORTH_SHARING = 0.2  # of the days. Less saves hardly more than a snapshot costs.


def _with_history(scenario: Any, days: int) -> Any:
    """To the engine, the history is more warm-up."""
    if not days:
        return scenario
    longer = {"warmup_days": scenario.settings.warmup_days + days}
    return replace(scenario, settings=scenario.settings.model_copy(update=longer))


def _swabs_outdated(before: _Each, now: _Each) -> list[bool]:
    return [own is not old and own.testing != old.testing for old, own in zip(before, now, strict=True)]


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
        # A diary of contacts is too large to make for many replicates at once.
        traces = any(phase.settings.tracing.window_days for phase in self._phases)
        self._plans_ahead = not (self._triggered or traces)
        self._sets = Sets(self._phases, self._first_days, settings.contacts)

    def room(self, events: bool) -> Room:
        places = len(self.layout.cell)
        expected_events = (
            8 * places + self.layout.beds * self.settings.simulated_days * len(self.settings.pathogens) // 2
        )
        return Room(unplaced_people=places // 4 + 16, events=expected_events if events else 0)

    def _catchment(self, replicate: int) -> Catchment:
        return self.scenario.catchments[catchment_of(self._weights, replicate)]

    def shape(self, room: Room) -> Shape:
        settings = self.settings
        calendar = settings.simulated_days, settings.ticks_per_day, settings.warmup_days
        return Shape(self.layout, settings.has_cohort_wards, len(settings.pathogens), *calendar, room)

    @cached_property
    def _usual_shape(self) -> Shape:
        return self.shape(self.room(False))

    def _in_force(self) -> InForce:
        """Any that will do for an empty hospital."""
        return self._sets.phases(0, self._catchment(0)).in_force(0, self._catchment(0))

    def _plan(self, hospital: Hospital, replicate: int, ends: list[int]) -> Steps:
        """It leaves the hospital as it is."""
        catchment = self._catchment(replicate)
        built = self._sets.phases(replicate, catchment)
        built.in_force(0, catchment)  # Even if the steps must wait, these are quicker to build now.
        steps = self._steps(hospital, replicate, built, catchment, ends)
        return iter(list(steps)) if self._plans_ahead else steps

    def _steps(
        self, hospital: Hospital, replicate: int, built: Phases, catchment: Catchment, ends: list[int]
    ) -> Steps:
        settings = self._sets.settings(replicate, built)
        contacts_under, earlier = contacts.start(hospital, [each[0] for each in settings]), None
        for phase, end in self._stretches(hospital, partial(built.prevalence, catchment=catchment), ends):
            new = None if phase == earlier else built.in_force(phase, catchment)
            outdated = _swabs_outdated(settings[earlier or 0], settings[phase])
            if new:
                in_use, earlier = contacts_under(settings[phase], new.traits), phase
            yield Step(new, outdated, in_use, end * self.settings.ticks_per_day)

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
        hospital = new_hospital(self._usual_shape, *self._in_force())
        run(hospital, self._plan(hospital, 0, [0]))

    def replicate(self, seed: int, replicate: int, room: Room) -> Hospital:
        """The hospital at the end of a run. One that runs out of room is run again with more."""
        while True:
            hospital = new_hospital(self.shape(room), *self._in_force())
            hospital.key = replicate_key(seed, replicate)
            run(hospital, self._plan(hospital, replicate, self._ends))
            if hospital.out_of_rows:
                room = room.with_more_people()
            elif hospital.log.length > room.events:
                room = Room(room.unplaced_people, hospital.log.length)
            else:
                return hospital

    def _outcome(self, hospital: Hospital, seed: int, replicate: int) -> Outcome:
        if hospital.out_of_rows:
            hospital = self.replicate(seed, replicate, self.room(False).with_more_people())
        region = self._catchment(replicate).name
        return take_outcome(hospital, replicate, region, self.listing, self._each_pathogen)

    @cached_property
    def likeness(self) -> object:
        """All that the empty hospital and the making of its tables depend on."""
        settings = self.settings
        staff = settings.staff_count, settings.staff.replace_absent
        return self._usual_shape, settings.start_date, settings.pathogens, staff, settings.prices

    @cached_property
    def outcome_bytes(self) -> int:
        return outcome_bytes(self._usual_shape)

    def may_begin_as(self, other: "HospitalModel") -> bool:
        """Whether they are worth running together. If they then differ after all, each is run in full."""
        one, another = (each._phases[0].settings for each in (self, other))
        shared = min(self._ends[0], other._ends[0]) / self.settings.simulated_days
        fits = self._usual_shape == other._usual_shape
        return shared >= _WORTH_SHARING and one.contacts != "rounds" and fits and one == another

    def simulate(self, seed: int, replicates: range, events: bool) -> Tables:
        if events:
            room = self.room(True)
            outcomes = [self._outcome(self.replicate(seed, each, room), seed, each) for each in replicates]
        else:
            outcomes = [own for (own,) in self.outcomes(seed, [([self], each) for each in replicates])]
        return self.tabulate(outcomes, TABLES)

    def tabulate(self, outcomes: list[Outcome], kept: Collection[str]) -> Tables:
        return outcome_tables(self.scenario.name, self.settings, self.listing, outcomes, kept)

    def outcomes(
        self, seed: int, runs: Sequence[tuple[Sequence["HospitalModel"], int]]
    ) -> Iterator[list[Outcome]]:
        """Of each replicate under each of its models. The same hospital serves them all in turn.

        A run leaves none of Python in the processor's caches, which makes it several times slower. So many
        runs are planned together beforehand, and tabulated together afterwards.
        """
        reusable = reusable_hospital(self._usual_shape, self._in_force)
        hospital = reusable.hospital
        for first in range(0, len(runs), _PLANNED_TOGETHER):
            together = runs[first : first + _PLANNED_TOGETHER]
            keys = [replicate_key(seed, replicate) for _, replicate in together]
            planned = deque(
                [model._plan(hospital, replicate, model._ends) for model in models]
                for models, replicate in together
            )
            for (models, replicate), key in zip(together, keys, strict=True):
                ended = run_each(reusable, key, planned.popleft())
                found = {number: models[number]._outcome(hospital, seed, replicate) for number in ended}
                yield [found[number] for number in range(len(models))]
