"""People, and the course of their infections."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from .chance import Chance

INFECTIOUS = ("presymptomatic", "symptomatic", "asymptomatic")


@dataclass(eq=False)
class Person:
    staff: bool
    arrived: int
    exposures: int
    place: object = None
    stage: str = "susceptible"
    dosed: float = math.inf
    isolation: str | None = None
    wants_to_isolate: bool = False
    cohort: str = "general"
    needs_icu: bool = False
    had_symptoms: bool = False
    result: tuple | None = None  # when it comes, the swab's tick, and whether it is positive
    retested: bool = False
    traced_until: int = -1
    traced_test: int = -1
    precautions_until: int = -1
    recovered_at: float = -math.inf
    known_case: bool = False


class Disease:
    def __init__(self, scenario, seed):
        self.settings, (self.catchment,) = scenario.settings, scenario.catchments
        self.chance, self.per_day = Chance(seed), self.settings.ticks_per_day
        self.tick, self.totals = 0, Counter()
        self._protection_delay = self.ticks(self.settings.vaccination.protection_delay_days)
        self._second_dose = self.ticks(self.settings.vaccination.second_dose_days)
        curve = self.settings.disease.generation_days
        self._curve = curve and curve.density(np.arange(100 * self.per_day) / self.per_day).tolist()

    @property
    def day(self):
        return self.tick // self.per_day

    @property
    def prevalence(self):
        given, admissions = self.settings.community, self.catchment.admissions_per_bed[self.day]
        return (
            given.prevalence
            + given.prevalence_per_admission * admissions
            + self.catchment.prevalence[self.day]
        )

    def ticks(self, days):
        return round(days * self.per_day)

    def lasting(self, distribution, factor=1):
        return self.chance.rounded(self.chance.draw(distribution) * factor * self.per_day)

    def happens_per_4h(self, probability):
        return self.chance.happens(1 - (1 - probability) ** (6 / self.per_day))

    def new_person(self, staff, coverage):
        disease, vaccination = self.settings.disease, self.settings.vaccination
        earlier = sum(self.chance.happens(disease.prior_event_prob) for _ in range(disease.prior_events))
        person = Person(staff, self.tick, earlier)
        if vaccination.start_date and coverage:
            first, rank = self.settings.day_of(vaccination.start_date), self.chance.random()
            for day in range(first, self.settings.days if staff else self.day + 1):
                rising = coverage.ceiling / (
                    1 + math.exp(-coverage.rate_per_day * (day - first - coverage.midpoint_day))
                )
                if vaccination.uptake * min(rising, 1) > rank:
                    person.dosed = day * self.per_day
                    break
        return person

    def doses(self, person):
        since = self.tick - person.dosed - self._protection_delay
        return (since >= 0) + (since >= self._second_dose)

    def susceptibility(self, person):
        if person.stage != "susceptible":
            return 0
        one, two = self.settings.vaccination.efficacy_one_dose, self.settings.vaccination.efficacy_two_doses
        efficacy = (0, one, one if two is None else two)[self.doses(person)]
        return (1 - efficacy) * (1 - self.settings.disease.protection_per_event) ** person.exposures

    def infectiousness(self, person):
        if person.stage not in INFECTIOUS:
            return 0
        settings = self.settings
        return (
            (settings.vaccination.infectiousness if self.doses(person) else 1)
            * (settings.variant.transmissibility if person.variant else 1)
            * (settings.disease.asymptomatic_infectiousness if person.course == "asymptomatic" else 1)
            * (self._curve[self.tick - person.infected] if self._curve else 1)
        )

    def infect(self, person, route=None, infector=None, course=None):
        disease, chance = self.settings.disease, self.chance
        silent = disease.staff_asymptomatic_prob if person.staff else disease.patient_asymptomatic_prob
        severe = not person.staff and chance.happens(disease.severe_prob)
        person.course = course or (
            "asymptomatic" if chance.happens(silent) else "severe" if severe else "moderate"
        )
        person.variant = infector.variant if infector else chance.happens(self.settings.variant.share)
        person.stage, person.infected, person.wants_to_isolate = "exposed", self.tick, False
        person.exposures += 1
        person.known_case, person.recovered_at = False, -math.inf
        person.latent = self.lasting(disease.latent_days)
        person.onset = person.latent + self.lasting(disease.presymptomatic_days)
        recovery = (person.course == "severe" and disease.severe_recovery_days) or disease.recovery_days
        end = self.lasting(recovery) + (person.onset if disease.recovery_from == "onset" else 0)
        person.end = max(end, person.latent if person.course == "asymptomatic" else person.onset)
        self.totals[route] += 1

    def progress(self, person):
        """True at the onset of symptoms."""
        if person.stage == "recovered" and self.tick >= person.immune_until:
            person.stage = "susceptible"
        if person.stage in ("susceptible", "recovered"):
            return False
        age = self.tick - person.infected
        if person.stage == "exposed" and age >= person.latent:
            person.stage = "asymptomatic" if person.course == "asymptomatic" else "presymptomatic"
        if onset := person.stage == "presymptomatic" and age >= person.onset:
            person.stage = "symptomatic"
        if person.stage in INFECTIOUS and age >= person.end:
            self.recover(person)
        return onset

    def recover(self, person):
        immunity = self.settings.disease.immunity_days
        person.stage, person.recovered_at = "recovered", person.infected + person.end
        person.immune_until = self.tick + self.lasting(immunity) if immunity else math.inf

    def carries(self, person, name):
        days = 0 if name == "perfect" else getattr(self.settings, name).positive_after_recovery_days
        traces = self.tick < person.recovered_at + self.ticks(days) and not person.known_case
        return person.stage in INFECTIOUS or traces

    def tests_positive(self, person, name):
        if name == "perfect":
            positive = person.stage in INFECTIOUS
        elif self.carries(person, name):
            assay, days = getattr(self.settings, name), (self.tick - person.infected) / self.per_day
            factor = np.interp(days, *zip(*assay.curve, strict=True)) if assay.curve else 1
            positive = self.chance.happens(assay.sensitivity * factor)
        else:
            positive = not self.chance.happens(getattr(self.settings, name).specificity)
        self.totals["staff_tests" if person.staff else "patient_tests"] += 1
        self.totals["positive_tests"] += positive
        return positive

    def is_old_infection(self, person):
        days = self.settings.isolation.ignore_asymptomatic_after_days
        return (
            days is not None
            and person.stage == "asymptomatic"
            and self.tick - person.infected >= self.ticks(days)
        )
