"""The queue for single rooms, cohort bays, and other changes of ward."""

from .places import Place, put
from .world import World


def _case_of(patient):
    """Their pathogen, if they are a case of exactly one."""
    known = [pathogen for pathogen, host in patient.hosts.items() if host.status == "positive"]
    return known[0] if len(known) == 1 else None


class Rooms(World):
    def __init__(self, scenario, seed):
        super().__init__(scenario, seed)
        self.queue = {}  # in order, by patient: the tick at which they joined
        moves = self.settings.beds.moves_per_stay
        self._move_hazard = moves and moves / self.settings.other_stay_days / self.per_day

    def leak(self, patient):
        """The part of their ward route that is left."""
        bay, given = patient.place.bay, self.settings.rooms
        if bay.single and patient.cohort != "general" and given.isolate and self.building.separates:
            return given.ward_route_left
        return 1 - given.own_staff_share if bay.cohort_of else 1

    def update_queue(self, patient):
        given = self.settings.rooms
        if not (self.building.separates and (given.isolate or given.cohort_bays)) or self._is_placed(patient):
            self.queue.pop(patient, None)
        elif patient not in self.queue:
            self.queue[patient] = self.tick
            patient.movable_at = self.tick + self.about(given.wait_hours / 24)

    def _is_placed(self, patient):
        if not patient.place or patient.cohort == "general":
            return True
        bay = patient.place.bay
        on_covid_ward = patient.cohort == "positive" and self.building.is_red(bay.ward)
        return bay.single or on_covid_ward or (bay.cohort_of and bay.cohort_of is _case_of(patient))

    def move_patients(self):
        for bay in self.building.bays:
            if bay.cohort_of:
                self._review_cohort(bay)
        for patient in list(self.queue):
            if patient in self.queue and self._has_waited(patient):
                self._serve(patient)
        for patient in self.patients if self._move_hazard else ():
            for _ in range(self.chance.poisson(self._move_hazard)):
                self._change_ward(patient)

    def _move(self, patient, bed):
        put(patient, bed)
        self.update_queue(patient)

    def _review_cohort(self, bay):
        others = [each for each in bay.patients if each.hosts[bay.cohort_of].status != "positive"]
        if len(others) == len(bay.patients):
            bay.cohort_of = None
            return
        for patient in others:
            if not bay.closed and (beds := self.building.free_beds()):
                self._move(patient, self.chance.choice(beds))

    def _has_waited(self, patient):
        known_on_arrival = patient.cohort == "positive" and patient.arrived == self.tick
        if known_on_arrival:
            patient.movable_at = self.tick
        return self.tick >= patient.movable_at

    def _serve(self, patient):
        given = self.settings.rooms
        if given.isolate and self._take_room(patient):
            return
        if given.cohort_bays and _case_of(patient) and not patient.place.bay.closed:
            self._join_cohort(patient) or self._start_cohort(patient)

    def _take_room(self, patient):
        left = patient.place
        anywhere = self.queue[patient] == patient.arrived and not left.bay.closed
        rooms = [
            bay.beds[0]
            for bay in (self.building.bays if anywhere else left.ward.bays)
            if bay.single and not bay.taken and all(each.cohort == "general" for each in bay.patients)
            if bay.ward is left.ward or (not bay.closed and bay.ward.given.kind == left.ward.given.kind)
            if bay.ward is left.ward or not self.keeps_its_patients(bay.ward)
        ]
        beds = [left]
        if (left.bay.cohort_of or left.bay.closed) and not left.ward.closed_for:
            beds = self.building.free_beds()
        rooms = [room for room in rooms if beds or not room.person]
        if not rooms:
            return False
        room = min(rooms, key=lambda r: (r.ward is not left.ward, bool(r.person), self.chance.random()))
        other, room.person = room.person, None
        self._move(patient, room)
        if other:
            other.place = Place(room.ward)  # in the corridor
            put(other, self.chance.choice(beds))
        return True

    def _join_cohort(self, patient):
        kind, pathogen = patient.place.ward.given.kind, _case_of(patient)
        beds = [
            b for b in self.building.open_beds() if b.bay.cohort_of is pathogen and b.ward.given.kind == kind
        ]
        if beds:
            self._move(patient, self.chance.choice(beds))
        return bool(beds)

    def _start_cohort(self, patient):
        bay, pathogen = patient.place.bay, _case_of(patient)
        if bay.cohort_of or sum(_case_of(each) is pathogen for each in self.queue) < 2:
            return
        others = [each for each in bay.patients if _case_of(each) is not pathogen]
        beds = [bed for bed in self.building.free_beds() if bed.bay is not bay]
        if len(beds) >= len(others) and not self.keeps_its_patients(bay.ward):
            bay.cohort_of = pathogen
            for other, bed in zip(others, self.chance.sample(beds, len(others)), strict=True):
                self._move(other, bed)
            for each in bay.patients:
                self.update_queue(each)

    def _change_ward(self, patient):
        beds = self.building.free_beds(self.building.kind_for(patient))
        if self.building.by_cohort:
            red = set(filter(self.building.is_red, self.building.wards))
            beds = [bed for bed in beds if bed.ward not in red]
        if not beds or patient.cohort != "general" or patient.place.bay.closed:
            return
        ward = patient.place.ward
        if (bed := self.chance.choice(beds)).ward is not ward and not self.keeps_its_patients(ward):
            put(patient, bed)
            self.totals["ward_moves"] += 1
