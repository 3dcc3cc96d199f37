"""Swabs of patients, and what follows from their results."""

from collections import defaultdict

from .closures import Closures, clean
from .outbreaks import Outbreaks
from .rooms import Rooms

_STATUSES = ("general", "suspected", "positive")


def _is_open_question(host):
    return host.status != "positive" and not host.known_case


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

    def keeps_its_patients(self, ward):
        return any(
            each.settings.closures.hold_transfers and self.closures[each, ward].cases
            for each in self.pathogens
        )

    def place(self, patient):
        self.totals["misplaced"] += not self.building.give_bed(patient)
        self.update_queue(patient)

    def swab(self, hosts, assay):
        """One swab, for the pathogens of a panel."""
        hosts, positives = [host for host in hosts if _is_open_question(host) and not host.result], []
        for host in hosts:
            hours = 0 if assay in ("perfect", "rapid") else host.settings.testing.result_delay_hours
            positives.append(host.tests_positive(assay))
            host.result = (self.tick + self.ticks(hours / 24), positives[-1] and not host.is_old_infection)
            self._note_swab(host)
        if hosts:
            self.count_test("patient_tests", assay)
            self.totals["positive_tests"] += any(positives)

    def count_test(self, column, assay):
        self.totals.update(
            {column: 1, "rapid_tests": assay == "rapid", "strip_tests": assay == "lateral_flow"}
        )

    def _note_swab(self, host):
        host.swabbed = self.tick
        host.swabbed_in = host.person.arrived < self.tick and host.person.place.bay

    def test_arrival(self, patient, panel, suspects):
        """Those are the pathogens that their symptoms suggest."""
        settings, draw, hosts = (
            panel[0].settings,
            self.chance.random(),
            [patient.hosts[each] for each in panel],
        )
        given = settings.testing
        if suspects and draw < settings.rapid_test.admission_prob:
            self.swab(hosts, "rapid")
        elif draw < max(given.admission_other_prob, given.admission_symptomatic_prob * bool(suspects)):
            self.swab(hosts, "pcr")
            for pathogen in suspects:
                self._believe(patient.hosts[pathogen], "suspected")

    def confirm(self, host):
        self._note_swab(host)
        self._find(host)

    def test_patients(self):
        transfers = self.tick % max(self.ticks(self.settings.beds.transfer_interval_hours / 24), 1) == 0
        for panel in self.panels:
            given = panel[0].settings.testing
            has_routine = given.retest_prob_per_4h or given.repeat_interval_days
            for patient in self.patients:
                if has_routine or patient.has_been_ill:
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
                if self.closures[pathogen, ward].cases:
                    self.closures[pathogen, ward].review()

    def _test_inpatient(self, panel, transfers):
        hosts = list(filter(_is_open_question, panel))
        routine = hosts and self._is_due_a_routine_swab(panel[0])
        for host in hosts:
            if host.had_symptoms and host.settings.testing.symptoms_confirm and transfers:
                self.confirm(host)
            elif (routine and not host.off_routine) or self._symptoms_are_noticed(host):
                if not host.result:
                    self.swab(hosts, "pcr")
                if host.stage == "symptomatic":
                    self._suspect(host)

    def _suspect(self, host):
        patient = host.person
        inpatient = patient.arrived < self.tick
        for mate in patient.place.bay.patients if inpatient and patient.cohort == "general" else ():
            if mate is not patient:
                self._follow(mate.hosts[host.pathogen])
        if host.settings.cases.on_symptoms and inpatient:
            self._act_on(host, self.tick, patient.place.bay, inpatient=True)
        self._believe(host, "suspected")

    def _follow(self, mate):
        if mate.stage != "recovered" and not mate.acted_on and self.tick >= mate.followed_until:
            mate.followed_until = self.tick + self.ticks(14)
            self.totals.update(bay_mates_exposed=1, bay_mates_infected=int(mate.stage != "susceptible"))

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

    def notice_onset(self, host):
        given, patient = host.settings.testing, host.person
        if patient.arrived < self.tick:
            outbreak = self.outbreaks[host.pathogen, patient.place.ward].going_on
            if self.chance.happens(max(given.new_symptoms_prob, given.outbreak_prob * outbreak)):
                host.noticed_at = self.tick

    def _symptoms_are_noticed(self, host):
        if host.noticed_at == self.tick:
            return True
        return host.stage == "symptomatic" and self.happens_per_4h(host.settings.testing.symptoms_prob_per_4h)

    def _take_result(self, host):
        (_, positive), host.result = host.result, None
        if positive:
            self._find(host)
        elif host.status != "positive":
            host.off_routine = False
            self._believe(host, "general")

    def _day_of_stay(self, host, tick):
        return tick // self.per_day - host.person.arrived // self.per_day + 1

    def _find(self, host):
        if host.status == "positive":
            return
        day = self._day_of_stay(host, host.swabbed)
        host.pathogen.count("new_cases")
        host.pathogen.count("hospital_onset", day >= host.settings.cases.onset_day)
        host.pathogen.count("hospital_onset_8plus", day >= 8)
        host.person.needs_icu |= host.had_symptoms and host.course == "severe"
        host.case_since, host.off_routine = host.swabbed, True
        bay = host.swabbed_in or self._bay_shared_since_arrival(host.person)
        self._act_on(host, host.swabbed, bay, inpatient=bool(host.swabbed_in))
        self._believe(host, "positive")

    def _bay_shared_since_arrival(self, patient):
        mates = patient.place.bay.patients if patient.arrived < self.tick else ()
        return any(each.cohort == "general" for each in mates if each is not patient) and patient.place.bay

    def _believe(self, host, status):
        patient, before, host.status = host.person, host.person.cohort, status
        patient.cohort = max((each.status for each in patient.hosts.values()), key=_STATUSES.index)
        if patient.place and patient.cohort != before and self._needs_another_bed(patient):
            self.place(patient)
        self.update_queue(patient)

    def _needs_another_bed(self, patient):
        building, bed = self.building, patient.place
        if bed.bay.closed and (patient.cohort == "general" or not building.open_beds()):
            return False
        return building.by_cohort or building.kind_for(patient) != bed.ward.given.kind

    def _release(self, host):
        given = host.settings.cases
        ready = max(
            host.case_since + self.ticks(given.least_days),
            host.symptoms_ended + self.ticks(given.after_symptoms_days),
        )
        if self.tick >= ready and host.stage != "symptomatic":
            host.known_case, host.acted_on = True, False
            self.clean_room(host.person, [host])
            self._believe(host, "general")

    def clean_room(self, patient, hosts):
        soiled = any(host.status == "positive" and host.settings.environment.rate_per_4h for host in hosts)
        if soiled and patient.place.bay.single:
            clean(self, patient.place.bay)

    def _act_on(self, host, found, bay, inpatient):
        if not host.acted_on and bay:
            run = self.outbreaks[host.pathogen, bay.ward]
            hospital_onset = self._day_of_stay(host, found) >= host.settings.cases.onset_day
            if hospital_onset or (inpatient and found - run.last <= run.gap):
                run.add_case(found)
            self.closures[host.pathogen, bay.ward].add_case(bay, found)
            self._treat_bay_mates(host, found, bay)
        host.acted_on = True

    def _treat_bay_mates(self, case, found, bay):
        given = case.pathogen.on(bay.ward, "prophylaxis")
        if bay.single or self.tick - found > self.ticks(given.within_hours / 24):
            return
        for host in [patient.hosts[case.pathogen] for patient in bay.patients]:
            if host is not case and _is_open_question(host) and not host.acted_on and not host.treated:
                host.reluctance = host.reluctance or self.chance.random()
                if host.reluctance < given.coverage:
                    host.treat()
                    self.totals["antiviral_courses"] += 1
