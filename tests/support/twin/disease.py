"""One person and one pathogen: their immunity, and the course of their infection."""

import math
from bisect import bisect

import numpy as np

INFECTIOUS = {"presymptomatic", "symptomatic", "asymptomatic", "convalescent"}
_ELSEWHERE = (None, "infected_on_admission", "staff_community_infections")


def coverage(settings, curve, day):
    """The share of a group who have had a first dose by that day."""
    since = day - settings.day_of(settings.vaccination.start_date)
    rising = curve.ceiling / (1 + math.exp(-curve.rate_per_day * (since - curve.midpoint_day)))
    return min(settings.vaccination.uptake * min(rising, 1), 1) if since >= 0 else 0


class Host:
    stage, course, caught_here, had_symptoms = "susceptible", None, False, False
    recovered_at = symptoms_ended = treated_until = returns = -math.inf
    status, result, retested, known_case, acted_on = "general", None, False, False, False
    noticed_at = reluctance = off_routine = None

    def __init__(self, person, pathogen, admitted_for):
        self.person, self.pathogen, self.admitted_for = person, pathogen, admitted_for
        self.world, self.chance, self.settings = pathogen.world, pathogen.world.chance, pathogen.settings
        disease, self.followed_until = self.settings.disease, 0
        self.exposures = sum(
            self.chance.happens(disease.prior_event_prob) for _ in range(disease.prior_events)
        )
        if self.chance.happens(disease.immune_share):
            self.stage, self.immune_until = "recovered", math.inf
        self.dosed = math.inf if admitted_for else self._first_dose()

    def _first_dose(self):
        given, person, rank = self.settings.vaccination, self.person, self.chance.random()
        if rank < (given.staff_share if person.staff else given.patient_share):
            return -math.inf
        bands = [given.staff] if person.staff else [b for b in given.patients if b.from_age <= person.age]
        if given.start_date and bands and (curve := bands[-1]):
            first = self.settings.day_of(given.start_date)
            days = range(first, self.settings.days if person.staff else self.world.day + 1)
            waited = bisect(days, rank, key=lambda day: coverage(self.settings, curve, day))
            if waited < len(days):
                return days[waited] * self.world.per_day
        return math.inf

    @property
    def doses(self):
        if self.dosed == math.inf:
            return 0
        given, world = self.settings.vaccination, self.world
        since = world.tick - self.dosed - world.ticks(given.protection_delay_days)
        return (since >= 0) + (since >= world.ticks(given.second_dose_days))

    @property
    def treated(self):
        return self.world.tick < self.treated_until

    @property
    def infectious(self):
        return self.stage in INFECTIOUS

    @property
    def susceptibility(self):
        if self.stage != "susceptible":
            return 0
        left = (1 - self.settings.disease.protection_per_event) ** self.exposures
        if doses := self.doses:
            given = self.settings.vaccination
            own = None if self.person.staff else given.patient_efficacy
            two = given.efficacy_two_doses if doses == 2 else None
            left *= 1 - next(each for each in (own, two, given.efficacy_one_dose) if each is not None)
        return left * (self.settings.prophylaxis.infection_left if self.treated else 1)

    @property
    def infectiousness(self):
        if self.stage not in INFECTIOUS:
            return 0
        settings, curve = self.settings, self.pathogen.curve
        return (
            self.shedding
            * (settings.vaccination.infectiousness if self.doses else 1)
            * (settings.variant.transmissibility if self.variant else 1)
            * (settings.disease.asymptomatic_infectiousness if self.course == "asymptomatic" else 1)
            * (curve[self.world.tick - self.infected] if curve else 1)
        )

    def meet(self, hazard, route):
        struck = self.stage == "susceptible" and self.chance.strikes(hazard)
        if struck and self.chance.stays_struck(hazard, self.susceptibility):
            self.infect(route)

    def infect(self, route=None, infector=None, course=None):
        self.response = self.chance.random()  # to an antiviral
        self.course = course or self._draw_course()
        self.variant = infector.variant if infector else self.chance.happens(self.settings.variant.share)
        self.stage, self.infected, self.caught_here = "exposed", self.world.tick, route not in _ELSEWHERE
        self.wants_to_isolate, self.willingness = False, self.chance.random()
        self.exposures += 1
        shape = self.settings.disease.dispersion
        self.shedding = self.chance.gammavariate(shape, 1 / shape) if shape else 1
        self.caught_on = route == "staff_from_patient" and infector.person.place.ward
        self.world.totals["bay_mates_infected"] += self.world.tick < self.followed_until
        self.known_case, self.recovered_at = False, -math.inf
        self._draw_times()
        if route:
            self.pathogen.count(route)
        if self.caught_here:
            self.pathogen.count("staff_infections" if self.person.staff else "patient_infections")

    def _draw_course(self):
        disease, staff = self.settings.disease, self.person.staff
        shows = 1 - (disease.staff_asymptomatic_prob if staff else disease.patient_asymptomatic_prob)
        if not self.chance.happens(shows) or self._is_suppressed:
            return "asymptomatic"
        return "severe" if not staff and self.chance.happens(disease.severe_prob) else "moderate"

    def _draw_times(self):
        """In ticks since infection."""
        disease, world = self.settings.disease, self.world
        self.latent = world.lasting(disease.latent_days)
        self.onset = self.latent + world.lasting(disease.presymptomatic_days)
        recovery = (
            (self.person.staff and disease.staff_recovery_days)
            or (self.course == "severe" and disease.severe_recovery_days)
            or disease.recovery_days
        )
        better = world.lasting(recovery) + (self.onset if disease.recovery_from == "onset" else 0)
        self.better = max(better, self.latent if self.course == "asymptomatic" else self.onset)
        self.end = self.better + world.ticks(disease.infectious_after_days)

    def progress(self):
        """True at the onset of symptoms."""
        tick = self.world.tick
        if self.stage == "recovered" and tick >= self.immune_until:
            self.stage = "susceptible"
        if self.stage in ("susceptible", "recovered"):
            return False
        age = tick - self.infected
        if self.stage == "exposed" and age >= self.latent:
            self.stage = "asymptomatic" if self.course == "asymptomatic" else "presymptomatic"
        if onset := self.stage == "presymptomatic" and age >= self.onset:
            self.stage = "symptomatic"
        if self.stage == "symptomatic" and age >= self.better:
            self.stage, self.symptoms_ended = "convalescent", self.infected + self.better
        if self.stage in INFECTIOUS and age >= self.end:
            immunity = self.settings.disease.immunity_days
            self.stage, self.recovered_at = "recovered", self.infected + self.end
            self.immune_until = tick + self.world.lasting(immunity) if immunity else math.inf
        return onset

    @property
    def _is_suppressed(self):
        return self.treated and self.response >= self.settings.prophylaxis.symptoms_left

    def treat(self):
        given = self.settings.prophylaxis
        self.treated_until = self.world.tick + self.world.ticks(given.course_days)
        if self.stage in ("exposed", "presymptomatic") and self._is_suppressed:
            self.course = "asymptomatic"
            self.stage = "exposed" if self.stage == "exposed" else "asymptomatic"

    def carries(self, name):
        days = 0 if name == "perfect" else getattr(self.settings, name).positive_after_recovery_days
        traces = self.world.tick < self.recovered_at + self.world.ticks(days) and not self.known_case
        return self.infectious or traces

    def tests_positive(self, name):
        if name == "perfect":
            return self.infectious
        rapid, name = name == "rapid" and self.settings.rapid_test, name.replace("rapid", "pcr")
        assay = getattr(self.settings, name)
        if not self.carries(name):
            return not self.chance.happens((rapid or assay).specificity)
        days = (self.world.tick - self.infected) / self.world.per_day
        factor = np.interp(days, *zip(*assay.curve, strict=True)) if assay.curve else 1
        return self.chance.happens(assay.sensitivity * factor * (rapid.relative_sensitivity if rapid else 1))

    @property
    def is_old_infection(self):
        days = self.settings.isolation.ignore_asymptomatic_after_days
        old = days is not None and self.stage == "asymptomatic"
        return old and self.world.tick - self.infected >= self.world.ticks(days)
