"""Replicates of one hospital scenario."""

from functools import cache

from ...kernels.hospital.rules import Rules
from ...kernels.hospital.tables import Hospital
from ...kernels.random import replicate_key
from ...scenario.scenario import Scenario
from ..catchment_order import catchment_of
from ..tables import Tables
from .contacts import advance
from .layout import build_layout
from .outputs import Outcome, outcome_tables, take_outcome
from .rules import build_rules
from .state import Room, new_hospital


class HospitalModel:
    """Holds only what replicates share and never change, so threads may use one together."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.settings = scenario.settings
        self.layout = build_layout(self.settings)
        self.ticks = self.settings.simulated_days * self.settings.ticks_per_day
        self._weights = tuple(catchment.weight for catchment in scenario.catchments)
        self._rules = cache(self._build_rules)

    def _build_rules(self, catchment: int) -> Rules:
        return build_rules(self.settings, self.scenario.catchments[catchment])

    def room(self, events: bool) -> Room:
        places = len(self.layout.group)
        expected_events = 8 * places + self.layout.beds * self.settings.simulated_days // 2
        return Room(unplaced_people=places // 4 + 16, events=expected_events if events else 0)

    def open(self, seed: int, replicate: int, room: Room) -> Hospital:
        rules = self._rules(catchment_of(self._weights, replicate))
        return new_hospital(
            self.layout, rules, replicate_key(seed, replicate), self.settings.warmup_days, room
        )

    def compile(self) -> None:
        advance(self.settings, self.open(0, 0, self.room(False)), 0)

    def replicate(self, seed: int, replicate: int, room: Room) -> Hospital:
        """The hospital at the end of a run. One that runs out of room is run again with more."""
        while True:
            hospital = self.open(seed, replicate, room)
            advance(self.settings, hospital, self.ticks)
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
            outcomes.append(take_outcome(self.replicate(seed, replicate, room), replicate, region))
        return outcome_tables(self.scenario, outcomes)
