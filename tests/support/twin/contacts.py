"""The three contact kernels, one pair of people at a time."""

from collections import defaultdict

from .protection import protection


def _route(source, target, bay=False):
    if source.staff or target.staff:
        return f"{'staff' if target.staff else 'patient'}_from_{'staff' if source.staff else 'patient'}"
    return "patient_from_bay" if bay else "patient_indirect"


class _Kernel:
    def __init__(self, hospital, pathogen):
        self.h, self.building, self.chance = hospital, hospital.building, hospital.chance
        self.pathogen, self.given = pathogen, getattr(pathogen.settings, hospital.settings.contacts)
        self.scale = pathogen.settings.disease.transmissibility * 6 / hospital.per_day

    def shed(self, person):
        return person.hosts[self.pathogen].infectiousness

    def passes(self, source, target, route):
        open_to = target.hosts[self.pathogen].susceptibility
        return open_to and open_to * protection(self.pathogen, source, target, route)

    def infect(self, source, target, route):
        target.hosts[self.pathogen].infect(route, source.hosts[self.pathogen])


class Mixing(_Kernel):
    """Each source makes a Poisson number of infectious contacts with each group, in a random order."""

    def expose(self):
        patients, staff = defaultdict(list), defaultdict(list)
        for patient in self.h.patients:
            patients["all"].append(patient)
            patients[patient.place.ward].append(patient)
        for person in self.h.at_work(self.building.posts):
            staff["all"].append(person)
            staff[self.h.team_of(person) or "roaming"].append(person)
        contacts = [
            (source, self.chance.choice(group), route)
            for source in patients["all"] + staff["all"]
            if (shed := self.shed(source))
            for group, rate, route in (self._of_staff if source.staff else self._of_patient)(
                source, patients, staff
            )
            for _ in range(self.chance.poisson(self.scale * shed * rate * len(group)))
        ]
        self.chance.shuffle(contacts)
        for source, target, route in contacts:
            if self.chance.happens(self.passes(source, target, route)):
                self.infect(source, target, route)

    def _of_patient(self, source, patients, staff):
        given, ward = self.given, source.place.ward
        yield source.place.bay.patients, given.bay_rate_per_4h, "patient_from_bay"
        yield patients[ward], given.ward_rate_per_4h, "patient_indirect"
        yield patients["all"], given.indirect_rate_per_4h, "patient_indirect"
        visits = given.visits_made_per_shift * 4 / self.h.settings.staff.shift_hours
        for team, visited in ((ward, ward), ("roaming", "all")):
            rate = given.patient_to_staff_per_visit * visits / len(patients[visited])
            yield staff[team], rate, "staff_from_patient"

    def _of_staff(self, source, patients, staff):
        given, team = self.given, self.h.team_of(source)
        met = given.colleagues_met_per_4h / len(staff["all"])
        yield staff["all"], given.staff_to_staff_per_contact * met, "staff_from_staff"
        based = self.h.settings.listed_staff / self.h.settings.staff_count
        rate = (
            given.staff_to_patient_per_visit
            * given.visits_received_per_day
            / 6
            / len(staff[team or "roaming"])
        )
        for ward in [team] if team else self.building.wards:
            share, others = (based, staff["roaming"]) if team else (1 - based, staff[ward])
            yield patients[ward], rate * (share if others else 1), "patient_from_staff"


class Network(_Kernel):
    def __init__(self, hospital, pathogen):
        super().__init__(hospital, pathogen)
        self.links, given, shifts = defaultdict(list), self.given, hospital.settings.shifts
        for bed in self.building.beds:
            self.links[bed] += [
                (other, given.bay_rate_per_4h, True) for other in bed.bay.beds if other is not bed
            ]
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
        everyone = self.h.patients + self.h.at_work(self.building.posts)
        present = set(everyone)
        for source, shed in [(each, shed) for each in everyone if (shed := self.shed(each))]:
            for place, rate, bay in self.links[source.place]:
                hazard = self.scale * rate * shed
                if (target := place.person) in present and self.chance.strikes(hazard):
                    route = _route(source, target, bay)
                    if self.chance.stays_struck(hazard, self.passes(source, target, route)):
                        self.infect(source, target, route)

    def contacts_of(self, index):
        h = self.h
        worked = [
            t for t in range(h.tick) if t % h.per_day * h.settings.shifts // h.per_day == index.post.shift
        ]
        listed = [place.person for place, _, _ in self.links[index.post] if place.person]
        return {person: worked[-1] for person in listed if worked and person.arrived <= worked[-1]}


class Rounds(_Kernel):
    def __init__(self, hospital, pathogen):
        super().__init__(hospital, pathogen)
        self.planned, self.met = defaultdict(list), defaultdict(dict)

    def expose(self):
        minute = self.h.tick * self.h.settings.tick_minutes
        for role in ("nurse", "doctor"):
            if minute % (interval := getattr(self.given, f"{role}_interval_minutes")) == 0:
                for ward in self.building.wards:
                    self._plan(ward, role, minute, interval)
        for post, bed, at_risk in self.planned.pop(self.h.tick, ()):
            if bed.person and not post.person.away:
                self._meet(post.person, bed.person, at_risk)
        for ward in self.building.wards if minute % self.given.meeting_interval_minutes == 0 else ():
            if len(staff := self.h.at_work(ward.posts)) > 1:
                self._meet(*self.chance.sample(staff, 2), True)

    def _plan(self, ward, role, minute, interval):
        everyone, patients = self.h.at_work(ward.posts), ward.patients
        staff = [person for person in everyone if (person.place.role == "doctor") == (role == "doctor")]
        at_risk = any(person.hosts[self.pathogen].infectious for person in everyone + patients)
        self.chance.shuffle(staff)
        self.chance.shuffle(patients)
        for number, patient in enumerate(
            patients[: len(staff) * getattr(ward.given, f"patients_per_{role}")]
        ):
            if (after := number // len(staff) * self.given.visit_minutes) < interval:
                visit = (staff[number % len(staff)].place, patient.place, at_risk)
                self.planned[(minute + after) // self.h.settings.tick_minutes].append(visit)

    def _meet(self, one, other, at_risk):
        each = self.pathogen.settings.disease.transmissibility
        each *= self.given.reproduction_number / self.given.contact_rate
        for source, target in ((one, other), (other, one)):
            self.met[source][target] = self.h.tick
            if at_risk and (shed := self.shed(source)):
                route = _route(source, target)
                if self.chance.happens(each * shed * self.passes(source, target, route)):
                    self.infect(source, target, route)

    def contacts_of(self, index):
        return self.met[index]


KERNELS = {"mixing": Mixing, "network": Network, "rounds": Rounds}
