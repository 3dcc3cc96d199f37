"""The order of a tick, and the stocks that are taken after it."""

from .contacts import KERNELS
from .staff import Staff
from .surroundings import expose_outside, expose_to_surfaces, expose_to_visitors


class Hospital(Staff):
    def __init__(self, scenario, seed):
        super().__init__(scenario, seed)
        self.kernels = [KERNELS[self.settings.contacts](self, pathogen) for pathogen in self.pathogens]

    def step(self):
        self.discharge()
        for person in self.staff:
            for host in person.hosts.values():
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
        for column, count in self._stocks():
            self.totals[column] += count / self.per_day
        self.tick += 1

    def _stocks(self):
        patients, empty = self.patients, [bed.bay for bed in self.building.beds if not bed.person]
        yield "staff_days_lost", sum(bool(person.away) for person in self.staff)
        yield "room_wait_days", len(self.queue)
        yield "closed_bed_days", sum(bay.closed for bay in empty)
        yield "reserved_bed_days", sum(bool(bay.cohort_of) and not bay.closed for bay in empty)
        if self.settings.tracing.window_days:
            yield "precaution_days", sum(self.tick < each.precautions_until for each in self.staff + patients)
        if self.settings.precautions.with_cases:
            yield "precaution_days", sum(each.cohort != "general" for each in patients)
