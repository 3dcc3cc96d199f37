"""Wards, beds and posts, and who is given which bed."""

from dataclasses import dataclass, field

_CHOICES = {
    "general": ["green", "general", "empty", "single", "suspected", "mixed", "positive"],
    "suspected": ["single", "suspected", "empty", "mixed", "general", "green", "positive"],
    "positive": ["positive", "empty", "single", "mixed", "suspected", "general", "green"],
}
_PROPER = {"general": 1, "suspected": 3, "positive": 3}


@dataclass(eq=False)
class Ward:
    given: object
    beds: list = field(default_factory=list)
    posts: list = field(default_factory=list)

    @property
    def patients(self):
        return [bed.person for bed in self.beds if bed.person]

    @property
    def redness(self):
        return self.given.kind.startswith("covid") + sum(each.cohort != "general" for each in self.patients)


@dataclass(eq=False)
class Place:
    ward: Ward
    bay: list | None = None
    shift: int | None = None
    role: str | None = None  # nurse, doctor or roaming
    person: object = None


class Building:
    """Its wards must list their staff, and share the roaming ones evenly."""

    def __init__(self, settings, chance):
        self.chance, self.by_cohort = chance, settings.beds.allocation == "cohort"
        self.wards = [Ward(given) for given in settings.wards for _ in range(given.count)]
        roaming = (settings.staff_count - settings.listed_staff) / settings.shifts / len(self.wards)
        assert roaming.is_integer()
        for ward in self.wards:
            given = ward.given
            for size in [given.beds_per_bay] * given.bays + [1] * given.single_rooms:
                bay = []
                bay += [Place(ward, bay) for _ in range(size)]
                ward.beds += bay
            team = {
                "nurse": given.nurses_per_shift,
                "doctor": given.doctors_per_shift,
                "roaming": int(roaming),
            }
            roles = [role for role, count in team.items() for _ in range(count)]
            ward.posts = [
                Place(ward, None, shift, role) for shift in range(settings.shifts) for role in roles
            ]
        self.beds = [bed for ward in self.wards for bed in ward.beds]
        self.posts = [post for ward in self.wards for post in ward.posts]

    def is_red(self, ward):
        fixed = ward.given.kind.startswith("covid")
        return fixed or (self.by_cohort and any(each.cohort != "general" for each in ward.patients))

    def free_beds(self, kind=None):
        return [bed for bed in self.beds if not bed.person and kind in (None, bed.ward.given.kind)]

    def give_bed(self, patient):
        """False if it is a fallback."""
        if patient.place:
            patient.place.person = None
        bed, proper = self._cohort_bed(patient) if self.by_cohort else self._random_bed(patient)
        bed.person, patient.place = patient, bed
        return proper

    def _random_bed(self, patient):
        kind = "covid-" * (patient.cohort == "positive") + ("icu" if patient.needs_icu else "ward")
        kind = kind if any(ward.given.kind == kind for ward in self.wards) else "ward"
        return self.chance.choice(self.free_beds(kind) or self.free_beds()), bool(self.free_beds(kind))

    def _kind(self, bed, red):
        if bed.ward not in red:
            return "green"
        cohorts = {each.person.cohort for each in bed.bay if each.person}
        if len(bed.bay) == 1 or not cohorts:
            return "single" if len(bed.bay) == 1 else "empty"
        return cohorts.pop() if len(cohorts) == 1 else "mixed"

    def _cohort_bed(self, patient):
        red, choices = set(filter(self.is_red, self.wards)), _CHOICES[patient.cohort]

        def rank(bed):
            return choices.index(self._kind(bed, red))

        if patient.cohort != "general" and min(map(rank, self.free_beds())) >= _PROPER[patient.cohort]:
            red |= self._open_ward(red)
        best = min(map(rank, self.free_beds()))
        seen = self.chance.choices([bed for bed in self.free_beds() if rank(bed) == best], k=8)
        bed = seen[0] if patient.cohort == "general" else max(seen, key=lambda each: each.ward.redness)
        return bed, rank(bed) < _PROPER[patient.cohort]

    def _open_ward(self, red):
        for ward in sorted(
            (w for w in self.wards if w not in red), key=lambda w: len(w.patients) + self.chance.random()
        ):
            room = [bed for bed in self.free_beds() if bed.ward not in red and bed.ward is not ward]
            if len(room) >= len(ward.patients):
                for patient, bed in zip(ward.patients, self.chance.sample(room, len(room)), strict=False):
                    patient.place.person, bed.person, patient.place = None, patient, bed
                return {ward}
        return set()
