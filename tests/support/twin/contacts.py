"""The three contact kernels, one pair of people at a time."""

import math
from collections import defaultdict


def _route(source, target, bay=False):
    if source.staff or target.staff:
        return f"{'staff' if target.staff else 'patient'}_from_{'staff' if source.staff else 'patient'}"
    return "patient_from_bay" if bay else "patient_indirect"


class _Kernel:
    def __init__(self, hospital):
        self.h, self.building, self.chance = hospital, hospital.building, hospital.chance
        self.given = getattr(hospital.settings, hospital.settings.contacts)
        self.scale = hospital.settings.disease.transmissibility * 6 / hospital.per_day

    def risk(self, source, target):
        return (
            self.h.infectiousness(source) * self.h.protection(source, target) * self.h.susceptibility(target)
        )


class Mixing(_Kernel):
    def expose(self):
        patients, staff = self.h.patients, self.h.at_work(self.building.posts)
        sources = {person: shed for person in patients + staff if (shed := self.h.infectiousness(person))}
        groups = defaultdict(int)
        for person in patients + staff:
            groups[person.staff, None] += 1
            groups[person.staff, self._area(person) if person.staff else person.place.ward] += 1
        for target in patients + staff:
            open_to = self.h.susceptibility(target)
            risks = [
                (self.scale * rate * shed * self.h.protection(source, target) * open_to, route, source)
                for source, shed in (sources.items() if open_to else ())
                for rate, route in self._rates(source, target, groups)
            ]
            if self.chance.happens(-math.expm1(-sum(risk[0] for risk in risks))):
                _, route, source = self.chance.choices(risks, [risk[0] for risk in risks])[0]
                self.h.infect(target, route, source)

    def _area(self, person):
        roams = person.place.role == "roaming" and not self.h.settings.staff.cohorting
        return "roaming" if roams else person.place.ward

    def _rates(self, source, target, groups):
        given, route, settings = self.given, _route(source, target), self.h.settings
        if source.staff and target.staff:
            yield given.staff_to_staff_per_contact * given.colleagues_met_per_4h / groups[True, None], route
        elif source.staff and (area := self._area(source)) in ("roaming", target.place.ward):
            based = settings.listed_staff / settings.staff_count
            share, other = (1 - based, target.place.ward) if area == "roaming" else (based, "roaming")
            visits = given.visits_received_per_day / 6 * (share if groups[True, other] else 1)
            yield given.staff_to_patient_per_visit * visits / groups[True, area], route
        elif target.staff and (area := self._area(target)) in ("roaming", source.place.ward):
            visits = given.visits_made_per_shift * 4 / settings.staff.shift_hours
            yield (
                given.patient_to_staff_per_visit
                * visits
                / groups[False, None if area == "roaming" else area],
                route,
            )
        elif not source.staff and not target.staff:
            yield given.indirect_rate_per_4h, route
            if source.place.bay is target.place.bay:
                yield given.bay_rate_per_4h, _route(source, target, bay=True)


class Network(_Kernel):
    def __init__(self, hospital):
        super().__init__(hospital)
        self.links, given, shifts = defaultdict(list), self.given, hospital.settings.shifts
        for bed in self.building.beds:
            self.links[bed] += [(other, given.bay_rate_per_4h, True) for other in bed.bay if other is not bed]
        for ward in self.building.wards:
            self._ring(ward.beds, given.ward_contacts, given.ward_rate_per_4h)
        for shift in range(shifts):
            posts = [post for post in self.building.posts if post.shift == shift]
            teams = [
                (
                    ward.beds,
                    [p for p in posts if p.ward is ward and p.role != "roaming"],
                    given.ward_staff_per_patient,
                )
                for ward in self.building.wards
            ]
            roaming = [post for post in posts if post.role == "roaming"]
            for beds, team, each in [*teams, (self.building.beds, roaming, given.roaming_staff_per_patient)]:
                self._ring(team, given.colleagues, given.staff_rate_per_4h)
                steps = self.chance.sample(range(len(team)), each // shifts)
                for number, bed in enumerate(beds):
                    for step in steps:
                        post = team[(number * len(team) // len(beds) + step) % len(team)]
                        self._link(bed, post, given.staff_patient_rate_per_4h)

    def _link(self, one, other, rate):
        self.links[one].append((other, rate, False))
        self.links[other].append((one, rate, False))

    def _ring(self, places, each, rate):
        ring = self.chance.sample(places, len(places))
        for step in self.chance.sample(range(1, (len(ring) + 1) // 2), each // 2):
            for number, place in enumerate(ring):
                self._link(place, ring[number - step], rate)

    def expose(self):
        present = self.h.patients + self.h.at_work(self.building.posts)
        for source in filter(self.h.infectiousness, present):
            for place, rate, bay in self.links[source.place]:
                target = place.person
                if target in present and self.chance.happens(
                    -math.expm1(-self.scale * rate * self.risk(source, target))
                ):
                    self.h.infect(target, _route(source, target, bay), source)

    def contacts_of(self, index):
        h = self.h
        worked = [
            t for t in range(h.tick) if t % h.per_day * h.settings.shifts // h.per_day == index.post.shift
        ]
        listed = [place.person for place, _, _ in self.links[index.post] if place.person]
        return {person: worked[-1] for person in listed if worked and person.arrived <= worked[-1]}


class Rounds(_Kernel):
    def __init__(self, hospital):
        super().__init__(hospital)
        self.planned, self.met = defaultdict(list), defaultdict(dict)

    def expose(self):
        minute = self.h.tick * self.h.settings.tick_minutes
        for role in ("nurse", "doctor"):
            if minute % (interval := getattr(self.given, f"{role}_interval_minutes")) == 0:
                for ward in self.building.wards:
                    self._plan(ward, role, minute, interval)
        for post, bed, at_risk in self.planned.pop(self.h.tick, ()):
            if bed.person and not post.person.isolation:
                self._meet(post.person, bed.person, at_risk)
        for ward in self.building.wards if minute % self.given.meeting_interval_minutes == 0 else ():
            if len(staff := self.h.at_work(ward.posts)) > 1:
                self._meet(*self.chance.sample(staff, 2), True)

    def _plan(self, ward, role, minute, interval):
        everyone, patients = self.h.at_work(ward.posts), ward.patients
        staff = [person for person in everyone if (person.place.role == "doctor") == (role == "doctor")]
        at_risk = any(person.stage.endswith("symptomatic") for person in everyone + patients)
        self.chance.shuffle(staff)
        self.chance.shuffle(patients)
        for number, patient in enumerate(
            patients[: len(staff) * getattr(ward.given, f"patients_per_{role}")]
        ):
            if (after := number // len(staff) * self.given.visit_minutes) < interval:
                visit = (staff[number % len(staff)].place, patient.place, at_risk)
                self.planned[(minute + after) // self.h.settings.tick_minutes].append(visit)

    def _meet(self, one, other, at_risk):
        each = (
            self.h.settings.disease.transmissibility
            * self.given.reproduction_number
            / self.given.contact_rate
        )
        for source, target in ((one, other), (other, one)):
            self.met[source][target] = self.h.tick
            if (
                at_risk
                and self.h.infectiousness(source)
                and self.chance.happens(each * self.risk(source, target))
            ):
                self.h.infect(target, _route(source, target), source)

    def contacts_of(self, index):
        return self.met[index]


KERNELS = {"mixing": Mixing, "network": Network, "rounds": Rounds}
