"""Staff, tracing, protection and the order of a tick."""

import math

from .disease import INFECTIOUS
from .patients import Patients


class Hospital(Patients):
    def __init__(self, scenario, seed):
        super().__init__(scenario, seed)
        self.staff, self._index_cases = [], []
        for post in self.building.posts:
            self._hire(post)

    @property
    def shift(self):
        return self.tick % self.per_day * self.settings.shifts // self.per_day

    def at_work(self, posts):
        shift = self.shift
        return [post.person for post in posts if post.shift == shift and not post.person.isolation]

    def step(self, kernel):
        self.discharge()
        for person in self.staff:
            self.progress(person)
        for patient in self.patients + self.followed:
            self.advance(patient)
        self.admit()
        self.test_patients()
        self._isolate_and_return()
        if self.tick % self.per_day == 0 and not self.settings.staff.cohorting:
            self._swap_wards()
        self._screen()
        self._trace(kernel)
        kernel.expose()
        self._expose_outside()
        self.totals["staff_days_lost"] += sum(bool(person.isolation) for person in self.staff) / self.per_day
        careful = sum(self.tick < person.precautions_until for person in self.staff + self.patients)
        self.totals["precaution_days"] += careful / self.per_day
        self.tick += 1

    def _hire(self, post):
        person = self.new_person(True, self.settings.vaccination.staff)
        person.takes_part = self.chance.happens(self.settings.screening.compliance)
        person.place, post.person = post, person
        self.staff.append(person)

    def _isolate(self, person, reason):
        given, tracing = self.settings.isolation, self.settings.tracing
        person.post, person.known_case = person.place, person.known_case or reason != "false_positive"
        if reason == "symptoms":
            person.wants_to_isolate = None
        with_symptoms = reason != "false_positive" and person.course != "asymptomatic"
        if tracing.window_days and (with_symptoms or tracing.asymptomatic_index):
            self._index_cases.append(person)
        cured = {"always": ("symptoms", "true_positive"), "after-test": ("true_positive",), "never": ()}
        if reason in cured[given.return_recovered] and person.stage in INFECTIOUS:
            days = given.recovered_after_days or {"always": 7, "after-test": 10}[given.return_recovered]
            person.end = min(person.end, self.tick + self.ticks(days) - person.infected)
        if ticks := self.chance.rounded(getattr(given, f"{reason}_days") * self.per_day):
            self._send_home(person, reason, ticks)

    def _send_home(self, person, reason, ticks):
        person.isolation, person.returns, person.precautions_until = reason, self.tick + ticks, -1
        if self.settings.staff.replace_absent:
            self._hire(person.post)
            person.place = None
            self.totals["replacement_staff"] += 1

    def _return(self, person):
        person.isolation = None
        if not person.place:
            post = person.post
            team = [each for each in post.ward.posts if (each.shift, each.role) == (post.shift, post.role)]
            order = {"susceptible": 0, "recovered": 2}
            freed = min(team, key=lambda each: order.get(each.person.stage, 1) + self.chance.random())
            self.staff.remove(freed.person)
            freed.person.place, freed.person, person.place = None, person, freed

    def _isolate_and_return(self):
        """Once someone has stayed home for an infection, `wants_to_isolate` is None."""
        for person in [each for each in self.staff if each.isolation and self.tick >= each.returns]:
            self._return(person)
        for person in [each for each in self.staff if each.stage in ("presymptomatic", "symptomatic")]:
            if person.wants_to_isolate is False:
                person.wants_to_isolate = self.happens_per_4h(self.settings.isolation.symptoms_prob_per_4h)
            if person.wants_to_isolate and person.stage == "symptomatic" and not person.isolation:
                self._isolate(person, "symptoms")

    def _swap_wards(self):
        for post in self.building.posts:
            if post.role != "roaming" and self.chance.happens(self.settings.staff.swap_prob_per_day):
                ward = self.chance.choice([each for each in self.building.wards if each is not post.ward])
                other = self.chance.choice([each for each in ward.posts if each.role == post.role])
                if not post.person.isolation and not other.person.isolation:
                    post.person, other.person = other.person, post.person
                    post.person.place, other.person.place = post, other

    def _test_staff(self, person, assay, awaited=False):
        if self.tests_positive(person, assay) and (awaited or not self.is_old_infection(person)):
            self._isolate(person, "true_positive" if self.carries(person, assay) else "false_positive")

    def _screen(self):
        given = self.settings.screening
        interval, first = self.ticks(given.interval_days), given.start_date or self.settings.start_date
        if interval and self.day >= self.settings.day_of(first):
            for number, post in enumerate(self.building.posts):
                due = (
                    self.tick - self.settings.day_of(first) * self.per_day - number * given.staggered
                ) % interval == 0
                if due and post.person.takes_part and not post.person.isolation:
                    self._test_staff(post.person, given.test)

    def _test_contact(self, person, awaited):
        if person.traced_test != self.tick:
            person.traced_test = self.tick
            if person.staff:
                self._test_staff(person, self.settings.tracing.test, awaited)
            elif not person.result and person.cohort != "positive":
                self.swab(person, self.settings.tracing.test)

    def _trace(self, kernel):
        def reachable(person):
            present = person.place and not person.isolation
            return present and not (person.cohort == "positive" and self.building.is_red(person.place.ward))

        given = self.settings.tracing
        for person in self.patients + self.staff if given.window_days else ():
            if person.traced_until == self.tick and reachable(person):
                self._test_contact(person, awaited=True)
        while self._index_cases:
            for person, last_met in kernel.contacts_of(self._index_cases.pop()).items():
                recent = last_met >= self.tick - self.ticks(given.window_days)
                stays = person.staff or last_met + self.ticks(given.test_after_days) < person.leaves
                self.totals["traced_contacts"] += recent and bool(person.place or person.isolation) and stays
                if recent and reachable(person) and person.traced_until <= self.tick:
                    if (due := last_met + self.ticks(given.test_after_days)) > self.tick:
                        person.traced_until = person.precautions_until = due
                    else:
                        self._test_contact(person, awaited=False)

    def _expose_outside(self):
        given, shifts = self.settings.community, self.settings.shifts
        hazard = given.staff_scale * self.prevalence / given.infectious_days
        hazard *= self.settings.disease.transmissibility
        if given.staff_at_midnight and self.tick % self.per_day:
            return
        hazard /= 1 if given.staff_at_midnight else self.per_day * (shifts - 1) / shifts
        for person in self.staff:
            outside = not person.isolation and (given.staff_at_midnight or person.place.shift != self.shift)
            if outside and self.chance.happens(-math.expm1(-hazard * self.susceptibility(person))):
                self.infect(person, "staff_community_infections")

    def protection(self, source, target):
        masks, ppe = self.settings.masks, self.settings.ppe
        careful = [person for person in (source, target) if self.tick < person.precautions_until]
        care = self.settings.tracing.precaution_efficacy or ppe.efficacy
        if source.staff and target.staff:
            worn = masks.adherence_with_staff
            masked = (1 - masks.efficacy_from_wearer * worn) * (1 - masks.efficacy_to_wearer * worn)
            left = masks.break_room_share + (1 - masks.break_room_share) * masked
            return left * (1 - care * bool(careful))
        shielded = sum(not each.staff and not self.building.is_red(each.place.ward) for each in careful)
        if not source.staff and not target.staff:
            return (1 - care) ** shielded
        ward = (target if source.staff else source).place.ward
        in_ppe = ppe.wards == "all" or (ppe.wards == "covid" and self.building.is_red(ward))
        efficacy = masks.efficacy_from_wearer if source.staff else masks.efficacy_to_wearer
        worn = max(ppe.efficacy * in_ppe, care * any(each.staff for each in careful))
        return (1 - worn) * (1 - care) ** shielded * (1 - efficacy * masks.adherence_with_patients)
