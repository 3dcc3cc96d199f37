"""Wards, beds and posts, and who is given which bed."""

from collections import Counter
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
    name: str
    beds: list = field(default_factory=list)
    bays: list = field(default_factory=list)
    posts: list = field(default_factory=list)
    loads: Counter = field(default_factory=Counter)
    closed_for: set = field(default_factory=set)
    entries: int = 0

    @property
    def patients(self):
        return [bed.person for bed in self.beds if bed.person]

    @property
    def redness(self):
        return self.given.kind.startswith("covid") + sum(each.cohort != "general" for each in self.patients)


@dataclass(eq=False)
class Bay:
    """Or a single room."""

    ward: Ward
    beds: list = field(default_factory=list)
    loads: Counter = field(default_factory=Counter)
    closed_for: set = field(default_factory=set)
    taken: bool = False
    cohort_of: object = None

    @property
    def patients(self):
        return [bed.person for bed in self.beds if bed.person]

    @property
    def single(self):
        return len(self.beds) == 1

    @property
    def closed(self):
        return bool(self.closed_for)


@dataclass(eq=False)
class Place:
    ward: Ward
    bay: Bay | None = None
    shift: int | None = None
    role: str | None = None  # nurse, doctor or roaming
    person: object = None


def put(patient, bed):
    if patient.place:
        patient.place.person = None
    bed.ward.entries += not patient.place or patient.place.ward is not bed.ward
    bed.person, patient.place = patient, bed


def _build_bays(ward, settings):
    given, taken = ward.given, ward.given.single_rooms * settings.rooms.taken_share
    assert taken.is_integer() or not settings.rooms.isolate
    sizes = [given.beds_per_bay] * given.bays + [given.beds_per_small_bay] * given.small_bays
    while sizes and 1 - sum(sizes) / given.beds < settings.beds.single_room_share:
        sizes.pop()
    for number, size in enumerate(sizes + [1] * (given.beds - sum(sizes))):
        bay = Bay(ward, taken=0 <= number - len(sizes) < taken)
        bay.beds = [Place(ward, bay) for _ in range(size)]
        ward.bays.append(bay)
        ward.beds += bay.beds


class Building:
    """Its wards must list their staff, and share the roaming ones and the taken rooms evenly."""

    def __init__(self, settings, chance):
        self.chance, self.separates = chance, settings.beds.separate_cases
        self.by_cohort = settings.beds.allocation == "cohort" and self.separates
        self.wards = [
            Ward(given, f"{given.name or given.kind} {number + 1}")
            for given in settings.wards
            for number in range(given.count)
        ]
        roaming = (settings.staff_count - settings.listed_staff) / settings.shifts / len(self.wards)
        assert roaming.is_integer()
        for ward in self.wards:
            _build_bays(ward, settings)
            roles = ["nurse"] * ward.given.nurses_per_shift + ["doctor"] * ward.given.doctors_per_shift
            roles += ["roaming"] * int(roaming)
            ward.posts = [
                Place(ward, None, shift, role) for shift in range(settings.shifts) for role in roles
            ]
        self.bays = [bay for ward in self.wards for bay in ward.bays]
        self.beds = [bed for ward in self.wards for bed in ward.beds]
        self.posts = [post for ward in self.wards for post in ward.posts]

    def is_red(self, ward):
        fixed = ward.given.kind.startswith("covid")
        return fixed or (self.by_cohort and any(each.cohort != "general" for each in ward.patients))

    def open_beds(self):
        return [bed for bed in self.beds if not bed.person and not bed.bay.closed_for]

    def free_beds(self, kind=None):
        return [
            bed for bed in self.open_beds() if not bed.bay.cohort_of and kind in (None, bed.ward.given.kind)
        ]

    def give_bed(self, patient):
        """False if it is a fallback."""
        if patient.place:
            patient.place.person, patient.place = None, None
        bed, proper = self._cohort_bed(patient) if self.by_cohort else self._random_bed(patient)
        put(patient, bed)
        return proper

    def kind_for(self, patient):
        apart = patient.cohort == "positive" and self.separates
        kind = "covid-" * apart + ("icu" if patient.needs_icu else "ward")
        return kind if any(ward.given.kind == kind for ward in self.wards) else "ward"

    def _random_bed(self, patient):
        proper = self.free_beds(self.kind_for(patient))
        return self.chance.choice(proper or self.free_beds() or self.open_beds()), bool(proper)

    def _kind(self, bed, red):
        if bed.ward not in red:
            return "green"
        cohorts = {each.cohort for each in bed.bay.patients}
        if bed.bay.single or not cohorts:
            return "single" if bed.bay.single else "empty"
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
            if len(room) >= len(ward.patients) and not any(bay.closed for bay in ward.bays):
                for patient, bed in zip(ward.patients, self.chance.sample(room, len(room)), strict=False):
                    put(patient, bed)
                return {ward}
        return set()
