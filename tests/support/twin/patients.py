"""Admission, tests and discharge."""

import math

from .disease import Disease
from .places import Building


class Patients(Disease):
    def __init__(self, scenario, seed):
        super().__init__(scenario, seed)
        self.building, self.followed, self._covid_owed = (
            Building(self.settings, self.chance),
            [],
            self.chance.random(),
        )
        general = sum(not bed.ward.given.kind.startswith("covid") for bed in self.building.beds)
        for _ in range(round(self.settings.admissions.initial_occupancy * general)):
            self._admit_other(arriving=False)

    @property
    def patients(self):
        return [bed.person for bed in self.building.beds if bed.person]

    def _new_patient(self, needs_icu, vaccinated):
        given = self.settings.patients
        age = self.chance.rounded(min(self.chance.draw(given.age_years), given.age_cap_years))
        bands = [band for band in self.settings.vaccination.patients if vaccinated and band.from_age <= age]
        patient = self.new_person(False, bands and bands[-1])
        patient.age, patient.female, patient.needs_icu = (
            age,
            not self.chance.happens(given.male_prob),
            needs_icu,
        )
        return patient

    def _draw_stay(self, patient, stay):
        terms = stay.per_year_of_age * patient.age
        terms += patient.female * (stay.female + stay.female_per_year_of_age * patient.age)
        patient.leaves = self.tick + self.lasting(stay, math.exp(terms))

    def _draw_covid_stay(self, patient):
        stays = self.settings.stays
        self._draw_stay(
            patient,
            (patient.course == "severe" and stays.severe_days) or stays.covid_days or stays.other_days,
        )

    def _place(self, patient):
        self.totals["misplaced"] += not self.building.give_bed(patient)

    def _admit_other(self, arriving=True):
        given, stays = self.settings.admissions, self.settings.stays
        patient = self._new_patient(self.chance.happens(given.other_icu_prob), vaccinated=True)
        ill = arriving and self._arrives_infected(patient)
        symptoms = ill or (arriving and self.chance.happens(given.covid_like_prob))
        tested = arriving and self._is_swabbed_on_arrival(symptoms)
        patient.cohort = "suspected" if symptoms and tested else "general"
        self._place(patient)
        self._draw_stay(patient, (patient.needs_icu and stays.icu_days) or stays.other_days)
        self.totals["other_admissions"] += arriving
        self.advance(patient)
        if tested:
            self.swab(patient, "pcr")

    def _arrives_infected(self, patient):
        """True only if they have symptoms already."""
        given = self.settings.admissions
        infected = given.infected_per_prevalence * self.prevalence
        infected += (
            given.exposed_prob_per_covid_admission * 1008 * self.catchment.admissions_per_bed[self.day]
        )
        if not self.chance.happens(infected):
            return False
        self.infect(patient, "infected_on_admission")
        silent = patient.end if patient.course == "asymptomatic" else patient.onset
        window = silent if given.infection_age == "course" else given.infection_window_days * self.per_day
        patient.infected -= self.chance.rounded(window * self.chance.random())
        return (
            patient.course != "asymptomatic" and patient.onset <= self.tick - patient.infected < patient.end
        )

    def _is_swabbed_on_arrival(self, symptoms):
        testing = self.settings.testing
        return self.chance.happens(
            max(testing.admission_other_prob, testing.admission_symptomatic_prob * symptoms)
        )

    def _admit_case(self, patient, counted_as):
        if not self.building.free_beds():
            self.totals["covid_turned_away"] += 1
            return
        self.totals[counted_as] += 1
        patient.arrived, patient.had_symptoms, patient.retested = self.tick, True, False
        if self.settings.testing.symptoms_confirm:
            patient.cohort = "positive"
            self.totals["new_cases"] += 1
        elif self._is_swabbed_on_arrival(True):
            patient.cohort = "suspected"
            self.swab(patient, "pcr")
        self._place(patient)
        self._draw_covid_stay(patient)

    def admit(self):
        given, beds = self.settings.admissions, len(self.building.beds)
        self._covid_owed += self.catchment.admissions_per_bed[self.day] * beds / self.per_day
        while self._covid_owed >= 1:
            self._covid_owed -= 1
            patient = self._new_patient(self.chance.happens(given.severe_prob), vaccinated=False)
            self.infect(patient, course="severe" if patient.needs_icu else "moderate")
            patient.infected, patient.stage = self.tick - patient.onset, "symptomatic"
            self._admit_case(patient, "covid_admissions")
        if not given.other_at_midnight or self.tick % self.per_day == 0:
            unplanned = self.chance.poisson(
                given.other_per_day / (1 if given.other_at_midnight else self.per_day)
            )
            for _ in range(max(unplanned, round(given.occupancy * beds) - len(self.patients))):
                if self.building.free_beds(None if self.building.by_cohort else "ward"):
                    self._admit_other()

    def discharge(self):
        given = self.settings.patients
        self.followed = [patient for patient in self.followed if self.tick < patient.leaves]
        for patient in [each for each in self.patients if self.tick >= each.leaves]:
            death = "covid_death" if patient.had_symptoms else "other_death"
            dies = self.chance.happens(getattr(given, death).at(patient.age))
            self.totals[f"{death}s" if dies else "discharges"] += 1
            patient.place.person, patient.place, patient.result, patient.cohort = None, None, None, "general"
            if not dies and given.follow_up_days and patient.stage in ("exposed", "presymptomatic"):
                patient.leaves = self.tick + self.ticks(given.follow_up_days)
                self.followed.append(patient)

    def advance(self, patient):
        if not self.progress(patient):
            return
        if patient.place:
            patient.had_symptoms = True
            if self.settings.stays.redrawn_at_onset in ("all", patient.course):
                self._draw_covid_stay(patient)
        elif self.chance.happens(self.settings.patients.readmission_prob):
            self.followed.remove(patient)
            patient.needs_icu = patient.course == "severe"
            self._admit_case(patient, "readmissions")

    def swab(self, patient, assay):
        delay = 0 if assay == "perfect" else self.ticks(self.settings.testing.result_delay_hours / 24)
        positive = self.tests_positive(patient, assay) and not self.is_old_infection(patient)
        patient.result = (self.tick + delay, self.tick, positive)

    def _believe(self, patient, cohort, found=None):
        if patient.cohort in (cohort, "positive"):
            return
        patient.cohort = cohort
        if cohort == "positive":
            self.totals["new_cases"] += 1
            self.totals["hospital_onset_8plus"] += (
                found // self.per_day - patient.arrived // self.per_day + 1 >= 8
            )
            patient.needs_icu |= patient.had_symptoms and patient.course == "severe"
        if self.building.by_cohort or cohort == "positive":
            self._place(patient)

    def _is_due_a_swab(self, patient):
        testing = self.settings.testing
        since = self.tick - patient.arrived - self.ticks(testing.retest_from_days)
        in_window = 0 <= since < self.ticks(testing.retest_window_days) and not patient.retested
        if in_window and self.happens_per_4h(testing.retest_prob_per_4h):
            patient.retested = True
            return True
        since, interval = (
            self.tick - patient.arrived - self.ticks(testing.repeat_from_days),
            self.ticks(testing.repeat_interval_days),
        )
        begun = not testing.repeat_start_date or self.day >= self.settings.day_of(testing.repeat_start_date)
        if (
            interval
            and begun
            and since >= 0
            and since % interval == 0
            and self.chance.happens(testing.repeat_prob)
        ):
            return True
        return patient.stage == "symptomatic" and self.happens_per_4h(testing.symptoms_prob_per_4h)

    def test_patients(self):
        transfers = self.tick % max(self.ticks(self.settings.beds.transfer_interval_hours / 24), 1) == 0
        for patient in self.patients:
            if self.settings.testing.symptoms_confirm and patient.had_symptoms and transfers:
                self._believe(patient, "positive", self.tick)
            elif patient.cohort != "positive" and self._is_due_a_swab(patient):
                if not patient.result:
                    self.swab(patient, "pcr")
                if patient.stage == "symptomatic":
                    self._believe(patient, "suspected")
        for patient in self.patients:
            if patient.result and self.tick >= patient.result[0]:
                (_, swabbed, positive), patient.result = patient.result, None
                self._believe(patient, "positive" if positive else "general", swabbed)
