"""The order of a tick, and the stocks that are taken after it."""

from . import supplies
from .contacts import KERNELS
from .policies import Policies
from .staff import Staff
from .surroundings import expose_outside, expose_to_surfaces, expose_to_visitors


class Hospital(Staff):
    def __init__(self, scenario, seed):
        super().__init__(scenario, seed)
        self.kernels = [KERNELS[self.settings.contacts](self, pathogen) for pathogen in self.pathogens]
        self.policies = Policies(self, scenario)
        supplies.count_doses(self)

    def pass_day(self):
        self.policies.begin_day()
        for _ in range(self.per_day):
            self.step()
        supplies.count_for_wards(self)
        self.policies.end_day()

    def step(self):
        self.discharge()
        for person in self.staff:
            for host in person.hosts.values():
                if host.stage != "susceptible":
                    host.progress()
        self.advance_patients()
        self.admit()
        self.test_patients()
        self.move_patients()
        self.isolate_and_return()
        if self.tick % self.per_day == 0 and not self.settings.staff.cohorting:
            self.swap_wards()
        for pathogen in self.pathogens:
            self.screen(pathogen)
        self.trace(self.kernels[0])
        for kernel in self.kernels:
            kernel.expose()
            for expose in (expose_to_surfaces, expose_to_visitors, expose_outside):
                expose(self, kernel.pathogen)
        cases = [each for each in self.patients if each.cohort != "general"]
        supplies.count_for_cases(self, cases)
        for column, count in self._stocks(cases):
            self.totals[column] += count / self.per_day
        self.tick += 1

    def _stocks(self, cases):
        shut = [bay for bay in self.building.bays if bay.closed_for or bay.cohort_of]
        empty = [bay for bay in shut for bed in bay.beds if not bed.person]
        yield "staff_days_lost", len([person for person in self.staff if person.away])
        yield "room_wait_days", len(self.queue)
        yield "closed_bed_days", sum(bay.closed for bay in empty)
        yield "reserved_bed_days", sum(not bay.closed for bay in empty)
        if self.settings.tracing.window_days:
            traced = len([each for each in self.staff + self.patients if self.tick < each.precautions_until])
            yield "precaution_days", traced
            yield "gowned_visits", 18 * traced
        if self.settings.precautions.with_cases:
            yield "precaution_days", len(cases)
