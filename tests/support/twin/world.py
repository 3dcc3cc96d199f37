"""The clock, the pathogens and the people, which every other part builds on."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from .chance import Chance
from .disease import Host
from .places import Building


@dataclass(eq=False)
class Person:
    staff: bool
    arrived: int
    age: int = 0
    hosts: dict = field(default_factory=dict)  # by pathogen
    place: object = None
    away: set = field(default_factory=set)  # the pathogens that they are off work for
    cohort: str = "general"  # the highest of their statuses
    needs_icu: bool = False
    has_been_ill: bool = False
    traced_until: int = -1
    traced_test: int = -1
    precautions_until: int = -1


class Pathogen:
    def __init__(self, world, name, catchment):
        self.world, self.name, self.settings = world, name, world.settings.of(name)
        scale = self.settings.admissions.scale * self.settings.admissions.curve_scale
        self.admissions_per_bed = [scale * each for each in catchment.admissions_per_bed]
        self.prevalences = [self._prevalence(day) + known for day, known in enumerate(catchment.prevalence)]
        self.owed = world.chance.random()
        curve, per_day = self.settings.disease.generation_days, world.per_day
        self.curve = curve and curve.density(np.arange(100 * per_day) / per_day).tolist()
        self._by_ward = {}

    def adopt(self, settings):
        self.settings, self._by_ward = settings, {}

    def _prevalence(self, day):
        given, admissions = self.settings.community, self.admissions_per_bed
        later = admissions[min(day + round(given.admission_lag_days), len(admissions) - 1)]
        infections = given.infections_per_admission * later / given.people_per_bed
        following = given.prevalence_per_admission * admissions[day] + infections * given.infectious_days
        return given.prevalence + following

    @property
    def prevalence(self):
        return self.prevalences[self.world.day]

    def on(self, ward, section):
        """That section of the settings, as it is on this ward."""
        if (ward, section) not in self._by_ward:
            given = getattr(self.settings, section)
            for name, changes in self.settings.on_wards.items():
                if name in (ward.name, ward.given.name or ward.given.kind):
                    own = changes.get(section, {}) | changes.get(self.name, {}).get(section, {})
                    given = given.model_copy(update=own)
            self._by_ward[ward, section] = given
        return self._by_ward[ward, section]

    def count(self, column, amount=1):
        self.world.totals[column] += amount
        self.world.totals[f"{self.name}_{column.removeprefix('case_')}"] += amount


class World:
    def __init__(self, scenario, seed):
        self.settings, (catchment,) = scenario.settings, scenario.catchments
        self.chance, self.per_day = Chance(seed), self.settings.ticks_per_day
        self.tick, self.totals = 0, Counter()
        self.building = Building(self.settings, self.chance)
        self.pathogens = [
            Pathogen(self, *each) for each in zip(self.settings.pathogens, catchment.each, strict=True)
        ]

    @property
    def day(self):
        return self.tick // self.per_day

    @property
    def patients(self):
        return [bed.person for bed in self.building.beds if bed.person]

    def wears_ppe(self, ward):
        wards = self.settings.ppe.wards
        return wards == "all" or (wards == "covid" and self.building.is_red(ward))

    def ticks(self, days):
        return round(days * self.per_day)

    def about(self, days):
        """In ticks, rounded at random."""
        return self.chance.rounded(days * self.per_day)

    def lasting(self, distribution, factor=1):
        return self.about(self.chance.draw(distribution) * factor)

    def happens_per_4h(self, probability):
        return probability > 0 and self.chance.happens(1 - (1 - probability) ** (6 / self.per_day))

    def new_person(self, staff, age=0, admitted_for=None):
        person = Person(staff, self.tick, age)
        person.hosts = {each: Host(person, each, each is admitted_for) for each in self.pathogens}
        return person
