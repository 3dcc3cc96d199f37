"""Staff: their absence, swaps, screening and tracing."""

from .patients import Patients


class Staff(Patients):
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
        return [post.person for post in posts if post.shift == shift and not post.person.away]

    def team_of(self, person):
        """Their ward, unless they roam."""
        return person.place.ward if person.place.role != "roaming" or self.settings.staff.cohorting else None

    def _hire(self, post):
        person = self.new_person(True)
        person.reluctance = self.chance.random()
        person.place, post.person = post, person
        self.staff.append(person)

    def _isolate(self, host, reason):
        person, given, tracing = host.person, host.settings.isolation, self.settings.tracing
        person.post, infected = person.place or person.post, reason != "false_positive"
        ward = infected and (host.caught_on if person.post.role == "roaming" else person.post.ward)
        if ward and not host.known_case:
            self.outbreaks[host.pathogen, ward].add_staff()
        host.known_case |= infected
        if tracing.window_days and (
            (infected and host.course != "asymptomatic") or tracing.asymptomatic_index
        ):
            self._index_cases.append(person)
        cured = {"always": ("symptoms", "true_positive"), "after-test": ("true_positive",), "never": ()}
        if reason in cured[given.return_recovered] and host.infectious:
            days = given.recovered_after_days or {"always": 7, "after-test": 10}[given.return_recovered]
            host.end = min(host.end, self.tick + self.ticks(days) - host.infected)
            host.better = min(host.better, host.end)
        host.returns = self.tick + self.about(getattr(given, f"{reason}_days"))
        if reason == "symptoms" and given.after_symptoms_days is not None:
            host.returns = max(
                host.returns, host.infected + host.better + self.ticks(given.after_symptoms_days)
            )
        if host.returns > self.tick:
            self._send_home(person, host.pathogen)

    def _send_home(self, person, pathogen):
        if self.settings.staff.replace_absent and not person.away:
            self._hire(person.post)
            person.place = None
            self.totals["replacement_staff"] += 1
        person.away.add(pathogen)
        person.precautions_until = -1

    def _return(self, person):
        person.away = {each for each in person.away if self.tick < person.hosts[each].returns}
        if not person.away and not person.place:
            post, order = person.post, {"susceptible": 0, "recovered": 2}
            team = [each for each in post.ward.posts if (each.shift, each.role) == (post.shift, post.role)]
            first = self.pathogens[0]
            freed = min(team, key=lambda p: order.get(p.person.hosts[first].stage, 1) + self.chance.random())
            self.staff.remove(freed.person)
            freed.person.place, freed.person, person.place = None, person, freed

    def isolate_and_return(self):
        for person in [each for each in self.staff if each.away]:
            self._return(person)
        for host in [host for person in self.staff for host in person.hosts.values()]:
            if host.stage in ("presymptomatic", "symptomatic", "convalescent") and self._goes_off(host):
                host.wants_to_isolate = None
                self._isolate(host, "symptoms")

    def _goes_off(self, host):
        """Once someone has stayed home for an infection, `wants_to_isolate` is None."""
        given, ill_for = host.settings.isolation, self.tick - host.infected - host.onset
        if host.wants_to_isolate is False:
            host.wants_to_isolate = self.happens_per_4h(given.symptoms_prob_per_4h)
        if ill_for == 0:
            host.leave_after = self.about(self.chance.random() * given.sick_leave_hours / 24)
            host.off_after = self.about(given.goes_off_after_days)
        if ill_for < 0 or host.wants_to_isolate is None or host.pathogen in host.person.away:
            return False
        if host.returns >= host.infected + host.better:  # Their symptoms ended while they were away.
            return False
        willing = host.wants_to_isolate and host.willingness < given.goes_off_prob
        prompt = host.willingness < given.sick_leave_prob and ill_for >= host.leave_after
        return prompt or (willing and ill_for >= host.off_after and host.onset + host.off_after < host.better)

    def swap_wards(self):
        for post in self.building.posts:
            if post.role != "roaming" and self.chance.happens(self.settings.staff.swap_prob_per_day):
                ward = self.chance.choice([each for each in self.building.wards if each is not post.ward])
                other = self.chance.choice([each for each in ward.posts if each.role == post.role])
                if not post.person.away and not other.person.away:
                    post.person, other.person = other.person, post.person
                    post.person.place, other.person.place = post, other

    def _test_staff(self, host, assay, awaited=False, counted=True):
        positive = host.tests_positive(assay)
        if counted:
            self.count_test("staff_tests", assay)
        self.totals["positive_tests"] += positive
        if positive and (awaited or not host.is_old_infection):
            self._isolate(host, "true_positive" if host.carries(assay) else "false_positive")

    def screen(self, pathogen):
        given = pathogen.settings.screening
        interval, first_of_panel = (
            self.ticks(given.interval_days),
            any(pathogen is each[0] for each in self.panels),
        )
        first = self.settings.day_of(given.start_date or self.settings.start_date)
        for number, post in enumerate(self.building.posts) if interval and self.day >= first else ():
            due = (self.tick - first * self.per_day - number * given.staggered) % interval == 0
            if due and post.person.reluctance < given.compliance and not post.person.away:
                self._test_staff(post.person.hosts[pathogen], given.test, counted=first_of_panel)

    def _test_contact(self, person, awaited):
        if person.traced_test != self.tick:
            person.traced_test, (host,) = self.tick, person.hosts.values()
            if person.staff:
                self._test_staff(host, self.settings.tracing.test, awaited)
            else:
                self.swab([host], self.settings.tracing.test)

    def _is_reachable(self, person):
        present = person.place and not person.away
        return present and not (person.cohort == "positive" and self.building.is_red(person.place.ward))

    def trace(self, kernel):
        given = self.settings.tracing
        for person in self.patients + self.staff if given.window_days else ():
            if person.traced_until == self.tick and self._is_reachable(person):
                self._test_contact(person, awaited=True)
        while self._index_cases:
            for person, last_met in kernel.contacts_of(self._index_cases.pop()).items():
                if last_met >= self.tick - self.ticks(given.window_days):
                    self._follow_up(person, last_met + self.ticks(given.test_after_days))

    def _follow_up(self, person, due):
        stays = person.staff or due < person.leaves
        self.totals["traced_contacts"] += bool(person.place or person.away) and stays
        if self._is_reachable(person) and person.traced_until <= self.tick:
            if due > self.tick:
                person.traced_until = person.precautions_until = due
            else:
                self._test_contact(person, awaited=False)
