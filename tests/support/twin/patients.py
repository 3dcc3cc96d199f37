"""Admissions, stays and discharges."""

import math

from .cases import Cases


class Patients(Cases):
    def __init__(self, scenario, seed):
        super().__init__(scenario, seed)
        self.followed, self._returning = [], []
        general = sum(not bed.ward.given.kind.startswith("covid") for bed in self.building.beds)
        for _ in range(round(self.settings.admissions.initial_occupancy * general)):
            self._admit_other(arriving=False)

    def _new_patient(self, icu_prob, admitted_for=None):
        given = self.settings.patients
        age = self.chance.rounded(min(self.chance.draw(given.age_years), given.age_cap_years))
        patient = self.new_person(False, age, admitted_for)
        patient.female, patient.needs_icu = (
            not self.chance.happens(given.male_prob),
            self.chance.happens(icu_prob),
        )
        return patient

    def _draw_stay(self, patient, stay):
        terms = stay.per_year_of_age * patient.age
        terms += patient.female * (stay.female + stay.female_per_year_of_age * patient.age)
        patient.leaves = self.tick + self.lasting(stay, math.exp(terms))

    def _draw_case_stay(self, host):
        stays = host.settings.stays
        severe = host.course == "severe" and stays.severe_days
        self._draw_stay(host.person, severe or stays.covid_days or stays.other_days)

    def _admit_other(self, arriving=True):
        stays, patient = self.settings.stays, self._new_patient(self.settings.admissions.other_icu_prob)
        self._draw_stay(patient, (patient.needs_icu and stays.icu_days) or stays.other_days)
        if arriving:
            self.totals["other_admissions"] += 1
            for host in patient.hosts.values():
                self._infect_before_arrival(host)
                if host.progress():
                    self._fall_ill(host)
            self._test_arrival(patient)
        self.place(patient)

    def _infect_before_arrival(self, host):
        given, pathogen = host.settings.admissions, host.pathogen
        infected = given.infected_per_prevalence * pathogen.prevalence
        infected += given.exposed_prob_per_covid_admission * 1008 * pathogen.admissions_per_bed[self.day]
        if self.chance.happens(infected):
            host.infect("infected_on_admission")
            silent = host.end if host.course == "asymptomatic" else host.onset
            window = silent if given.infection_age == "course" else given.infection_window_days * self.per_day
            host.infected -= self.chance.rounded(window * self.chance.random())

    def _test_arrival(self, patient):
        for panel in self.panels:
            ill = any(patient.hosts[each].stage == "symptomatic" for each in panel)
            alike = self.chance.happens(max(each.settings.admissions.covid_like_prob for each in panel))
            self.test_arrival(patient, panel, panel if ill or alike else [])

    def _admit_case(self, host, counted_as):
        patient = host.person
        if not self.building.open_beds():
            host.pathogen.count("case_turned_away")
            return
        host.pathogen.count(counted_as)
        patient.arrived, host.retested = self.tick, False
        host.had_symptoms = patient.has_been_ill = True
        if host.settings.testing.symptoms_confirm:
            self.confirm(host)
        else:
            self.test_arrival(
                patient, next(each for each in self.panels if host.pathogen in each), [host.pathogen]
            )
        self.place(patient)
        self._draw_case_stay(host)
        if host.caught_here:
            host.pathogen.count("extra_bed_days", (patient.leaves - self.tick) / self.per_day)

    def _admit_for(self, pathogen):
        given = pathogen.settings.admissions
        pathogen.owed += pathogen.admissions_per_bed[self.day] * len(self.building.beds) / self.per_day
        while pathogen.owed >= 1:
            pathogen.owed -= 1
            patient = self._new_patient(given.severe_prob, pathogen)
            host, ill_for = patient.hosts[pathogen], self.about(given.days_with_symptoms)
            host.infect(course="severe" if patient.needs_icu else "moderate")
            host.infected, host.stage = self.tick - host.onset - ill_for, "symptomatic"
            host.better, host.end = host.better + ill_for, host.end + ill_for
            self._admit_case(host, "case_admissions")

    def admit(self):
        for pathogen in self.pathogens:
            for host in self._returning:
                if host.pathogen is pathogen:
                    self._admit_case(host, "readmissions")
            self._admit_for(pathogen)
        given, self._returning = self.settings.admissions, []
        if given.other_at_midnight and self.tick % self.per_day:
            return
        unplanned = self.chance.poisson(
            given.other_per_day / (1 if given.other_at_midnight else self.per_day)
        )
        wanted = round(given.occupancy * len(self.building.beds)) - len(self.patients)
        for number in range(max(unplanned, wanted)):
            if self.building.free_beds(None if self.building.by_cohort else "ward"):
                self._admit_other()
            else:
                self.totals["other_turned_away"] += number < unplanned

    def discharge(self):
        days = self.settings.patients.follow_up_days
        self.followed = [patient for patient in self.followed if self.tick < patient.leaves]
        for patient in [each for each in self.patients if self.tick >= each.leaves]:
            hosts, dies = patient.hosts.values(), self._dies(patient)
            self.totals["discharges"] += not dies
            self.clean_room(patient, hosts)
            patient.place.person, patient.place, patient.cohort = None, None, "general"
            self.update_queue(patient)
            for host in hosts:
                host.result, host.status = None, "general"
                host.acted_on = host.had_symptoms = host.known_case = host.off_routine = False
            if not dies and days and any(host.stage in ("exposed", "presymptomatic") for host in hosts):
                patient.leaves = self.tick + self.ticks(days)
                self.followed.append(patient)

    def _dies(self, patient):
        ill = [host for host in patient.hosts.values() if host.had_symptoms]
        for host in ill:
            disease = host.settings.disease
            added = disease.acquired_death_prob * host.caught_here + disease.admitted_death_prob * (
                host.admitted_for and not host.caught_here
            )
            if self.chance.happens(host.settings.patients.covid_death.at(patient.age) + added):
                host.pathogen.count("deaths")
                return True
        dies = not ill and self.chance.happens(self.settings.patients.other_death.at(patient.age))
        self.totals["other_deaths"] += bool(dies)
        return dies

    def advance_patients(self):
        for patient in self.patients + self.followed:
            for host in patient.hosts.values():
                if host.stage != "susceptible" and host.progress():
                    self._fall_ill(host) if patient.place else self._fall_ill_at_home(host)

    def _fall_ill(self, host):
        patient, stays, before = host.person, host.settings.stays, host.person.leaves
        host.had_symptoms = patient.has_been_ill = True
        self.notice_onset(host)
        if stays.redrawn_at_onset in ("all", host.course):
            self._draw_case_stay(host)
        if stays.extra_days and host.caught_here:
            patient.leaves += self.lasting(stays.extra_days)
        host.pathogen.count("extra_bed_days", host.caught_here * (patient.leaves - before) / self.per_day)

    def _fall_ill_at_home(self, host):
        if host.person in self.followed and self.chance.happens(host.settings.patients.readmission_prob):
            self.followed.remove(host.person)
            host.person.needs_icu = host.course == "severe"
            self._returning.append(host)
