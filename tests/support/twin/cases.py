"""Swabs of patients, and what follows from their results."""

from collections import defaultdict

from .closures import Closures, clean
from .outbreaks import Outbreaks
from .rooms import Rooms

_STATUSES = ("general", "suspected", "positive")


class Cases(Rooms):
    def __init__(self, scenario, seed):
        super().__init__(scenario, seed)
        panels = defaultdict(list)
        for pathogen in self.pathogens:
            panels[pathogen.settings.testing.panel or pathogen].append(pathogen)
        self.panels = list(panels.values())
        pairs = [(pathogen, ward) for pathogen in self.pathogens for ward in self.building.wards]
        self.outbreaks = {pair: Outbreaks(*pair) for pair in pairs}
        self.closures = {pair: Closures(*pair) for pair in pairs}

    def place(self, patient):
        self.totals["misplaced"] += not self.building.give_bed(patient)
        self.update_queue(patient)

    def swab(self, hosts, assay, suspect=False):
        """One swab, for the pathogens of a panel."""
        hosts = [host for host in hosts if host.status != "positive" and not host.known_case]
        tested = [host for host in hosts if not host.result]
        for host in tested:
            hours = 0 if assay in ("perfect", "rapid") else host.settings.testing.result_delay_hours
            positive = host.tests_positive(assay)
            self.totals["positive_tests"] += positive
            host.result = (self.tick + self.ticks(hours / 24), positive and not host.is_old_infection)
            host.swabbed, host.swabbed_in = self.tick, host.person.place and host.person.place.bay
        self.totals["patient_tests"] += bool(tested)
        self.totals["rapid_tests"] += bool(tested) and assay == "rapid"
        for host in hosts if suspect else ():
            self._believe(host, "suspected")
            if host.settings.cases.on_symptoms and host.person.place:
                self._act_on(host)

    def test_arrival(self, patient, panel, symptoms):
        hosts, settings, draw = (
            [patient.hosts[each] for each in panel],
            panel[0].settings,
            self.chance.random(),
        )
        given = settings.testing
        if symptoms and draw < settings.rapid_test.admission_prob:
            self.swab(hosts, "rapid")
            for host in hosts:
                self._take_result(host)
        elif draw < max(given.admission_other_prob, given.admission_symptomatic_prob * symptoms):
            self.swab(hosts, "pcr", suspect=symptoms)

    def confirm(self, host):
        host.swabbed, host.swabbed_in = self.tick, host.person.place and host.person.place.bay
        self._find(host)

    def test_patients(self):
        transfers = self.tick % max(self.ticks(self.settings.beds.transfer_interval_hours / 24), 1) == 0
        for panel in self.panels:
            for patient in self.patients:
                self._test_inpatient([patient.hosts[each] for each in panel], transfers)
        for pathogen in self.pathogens:
            hosts = [patient.hosts[pathogen] for patient in self.patients]
            for host in hosts:
                if host.result and self.tick >= host.result[0]:
                    self._take_result(host)
            for host in hosts if pathogen.settings.cases.least_days is not None else ():
                if host.status == "positive":
                    self._release(host)
            for ward in self.building.wards:
                self.closures[pathogen, ward].review()

    def _test_inpatient(self, hosts, transfers):
        for host in hosts:
            if host.status == "positive" or host.known_case:
                continue
            if host.had_symptoms and host.settings.testing.symptoms_confirm and transfers:
                self.confirm(host)
            elif (host is hosts[0] and self._is_due_a_routine_swab(host)) | self._symptoms_are_noticed(host):
                self.swab(hosts, "pcr", suspect=host.stage == "symptomatic")

    def _is_due_a_routine_swab(self, host):
        given, stayed = host.settings.testing, self.tick - host.person.arrived
        if given.retest_prob_per_4h and not host.retested:
            in_window = (
                0 <= stayed - self.ticks(given.retest_from_days) < self.ticks(given.retest_window_days)
            )
            if in_window and self.happens_per_4h(given.retest_prob_per_4h):
                host.retested = True
                return True
        if not given.repeat_interval_days:
            return False
        since = stayed - self.ticks(given.repeat_from_days)
        begun = not given.repeat_start_date or self.day >= self.settings.day_of(given.repeat_start_date)
        due = begun and since >= 0 and since % self.ticks(given.repeat_interval_days) == 0
        return due and self.chance.happens(given.repeat_prob)

    def _symptoms_are_noticed(self, host):
        if not host.had_symptoms:
            return False
        given, patient = host.settings.testing, host.person
        if patient.arrived < self.tick == host.infected + host.onset and host.course != "asymptomatic":
            outbreak = self.outbreaks[host.pathogen, patient.place.ward].going_on
            if self.chance.happens(max(given.new_symptoms_prob, given.outbreak_prob * outbreak)):
                return True
        return host.stage == "symptomatic" and self.happens_per_4h(given.symptoms_prob_per_4h)

    def _take_result(self, host):
        (_, positive), host.result = host.result, None
        if positive:
            self._find(host)
        elif host.status != "positive":
            self._believe(host, "general")

    def _day_of_stay(self, host):
        return host.swabbed // self.per_day - host.person.arrived // self.per_day + 1

    def _find(self, host):
        if host.status == "positive":
            return
        host.pathogen.count("new_cases")
        host.pathogen.count("hospital_onset", self._day_of_stay(host) >= host.settings.cases.onset_day)
        host.pathogen.count("hospital_onset_8plus", self._day_of_stay(host) >= 8)
        host.person.needs_icu |= host.had_symptoms and host.course == "severe"
        host.ever_a_case = True
        if host.person.place:
            self._act_on(host)
        self._believe(host, "positive")

    def _believe(self, host, status):
        patient, before = host.person, host.person.cohort
        host.status, host.acted_on = status, host.acted_on and status != "general"
        patient.cohort = max((each.status for each in patient.hosts.values()), key=_STATUSES.index)
        moves = self.building.by_cohort or (
            "positive" in (before, patient.cohort) and self.building.has_covid_wards
        )
        if patient.place and patient.cohort != before and moves and self.building.separates:
            if patient.cohort != "general" or not patient.place.bay.closed:
                self.place(patient)
        self.update_queue(patient)

    def _release(self, host):
        given = host.settings.cases
        ready = max(
            host.swabbed + self.ticks(given.least_days),
            host.symptoms_ended + self.ticks(given.after_symptoms_days),
        )
        if self.tick >= ready and host.stage != "symptomatic":
            host.known_case = host.stage != "susceptible"
            self.clean_room(host.person, [host])
            self._believe(host, "general")

    def clean_room(self, patient, hosts):
        soiled = any(host.status == "positive" and host.settings.environment.rate_per_4h for host in hosts)
        if soiled and patient.place.bay.single:
            clean(self, patient.place.bay)

    def _act_on(self, host):
        patient, bay = host.person, host.swabbed_in
        if not bay and patient.arrived < self.tick:
            exposed = any(
                each.cohort == "general" for each in patient.place.bay.patients if each is not patient
            )
            bay = exposed and patient.place.bay
        if host.acted_on or not bay:
            return
        host.acted_on = True
        if self._day_of_stay(host) >= host.settings.cases.onset_day:
            self.outbreaks[host.pathogen, bay.ward].add_case()
        self.closures[host.pathogen, bay.ward].add_case(bay)
        self._treat_bay_mates(host, bay)

    def _treat_bay_mates(self, case, bay):
        given = case.pathogen.on(bay.ward, "prophylaxis")
        if self.tick - case.swabbed <= self.ticks(given.within_hours / 24):
            for host in [patient.hosts[case.pathogen] for patient in bay.patients]:
                passed_over = host is case or host.ever_a_case or host.treated
                if not passed_over and self.chance.happens(given.coverage):
                    host.treat()
                    self.totals["antiviral_courses"] += 1
