"""Keys for the hospital itself: its wards, staff and patients."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, model_validator

from ...inputs.choices import as_conditions
from .distributions import Distribution, Quadratic, Stay
from .fields import REQUIRED, Count, Days, Factor, NonNegative, Positive, Probability, Section, Switch, key

MAX_AGE = 120


class Ward(Section):
    kind: Literal["ward", "icu", "covid-ward", "covid-icu"] = key("ward", "Whom it takes")
    name: str = key("", "For your own reference")
    count: Count = key(1, "Number of wards like this", ge=1, le=10_000)
    bays: Count = key(0, "Shared bays")
    beds_per_bay: Count = key(6, "Beds in each shared bay", ge=1, le=1000)
    single_rooms: Count = key(0, "Single rooms")
    nurses_per_shift: Count | None = key(None, "Ward-based nurses; give it for every ward or for none")
    doctors_per_shift: Count = key(0, "Ward-based doctors; needs nurses_per_shift")
    patients_per_nurse: Count | None = key(None, "Most that one sees in a round; unset, as time allows", ge=1)
    patients_per_doctor: Count | None = key(None, "The same for a doctor", ge=1)
    small_bays: Count = key(0, "Shared bays of a second size")
    beds_per_small_bay: Count = key(4, "Beds in each of those", ge=1, le=1000)

    @property
    def beds(self) -> int:
        return self.bays * self.beds_per_bay + self.small_bays * self.beds_per_small_bay + self.single_rooms

    def bay_sizes(self, single_share: float = 0) -> list[int]:
        """With the single rooms last, and enough bays rebuilt to give them this share of the beds."""
        bays = [self.beds_per_bay] * self.bays + [self.beds_per_small_bay] * self.small_bays
        while bays and self.beds - sum(bays) < single_share * self.beds - 1e-9:
            bays.pop()
        return bays + [1] * (self.beds - sum(bays))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.beds == 0:
            raise ValueError("a ward needs at least one bed: give bays or single_rooms")
        if self.doctors_per_shift and self.nurses_per_shift is None:
            raise ValueError("doctors_per_shift needs nurses_per_shift")
        return self


class Beds(Section):
    allocation: Literal["cohort", "random"] = key(
        "cohort", "Cohort bays on red and green wards, or any free bed on a ward of the right kind"
    )
    transfer_interval_hours: NonNegative = key(0.0, "Patients diagnosed on symptoms move at these intervals")
    separate_cases: Switch = key(
        True, "Suspects and cases are moved at all: to red wards, rooms or cohort bays"
    )
    single_room_share: Probability = key(
        0.0, "Bays are rebuilt until each ward has this share of single rooms"
    )
    moves_per_stay: Factor = key(
        0.0, "Changes of ward in a stay of the mean length, for reasons other than infection"
    )


class Staff(Section):
    count: Count | None = key(None, "All staff. If wards list theirs, the rest roam; unset, none do")
    ward_based_share: Probability = key(1.0, "Share tied to one ward, unless wards list their staff")
    shift_hours: Literal[4, 6, 8, 12] = key(12, "Everyone works one shift every day")
    replace_absent: Switch = key(False, "A susceptible newcomer fills the post of anyone isolating")
    swap_prob_per_day: Probability = key(0.0, "One who is ward-based swaps posts with a peer on another ward")
    cohorting: Switch = key(False, "Staff keep to their own ward: nobody roams or swaps")


class Patients(Section):
    age_years: Distribution = key(REQUIRED, "Age on admission")
    age_cap_years: Count = key(105, "Older patients count as this old", le=MAX_AGE)
    male_prob: Probability = key(0.5, "A patient is male")
    care_home_prob: Probability = key(0.0, "A patient comes from a care home; recorded, with no effect")
    covid_death: Quadratic = key(
        Quadratic.model_construct(), "Death at the end of a stay with symptoms; also called case_death"
    )
    other_death: Quadratic = key(Quadratic.model_construct(), "Death at the end of any other stay")
    follow_up_days: Days = key(0.0, "Patients who leave while incubating are followed for this long")
    readmission_prob: Probability = key(0.0, "Symptoms during follow-up lead to readmission")


Conditions = Annotated[tuple[str, ...] | None, BeforeValidator(lambda given: as_conditions(given) or None)]


class Bell(Section):
    per_100k: NonNegative = key(REQUIRED, "Adults admitted in a year, for each 100,000 people")
    peak: date = key(REQUIRED, "The day of the peak, in any year")
    spread_days: Positive = key(REQUIRED, "The standard deviation of the days of admission", ge=1, le=365)


class Admissions(Section):
    curve: str | None = key(None, "Admissions for the infection: 'regions', or another shipped curve's name")
    bell: Bell | None = key(None, "The same as a bell-shaped season, in place of a curve")
    curve_scale: Factor = key(1.0, "Multiplies the curve or the bell, but neither a file nor the prevalence")
    curve_beds: Positive | None = key(None, "Beds of the hospital that a named curve describes")
    file: str | None = key(None, "The same from a file instead (--admissions)")
    area: str | None = key(None, "Area to take from the file (--area)")
    column: str | None = key(None, "The file's column of admissions (--column)")
    date_column: str | None = key(None, "The file's column of dates (--date-column)")
    date_order: Literal["dmy", "mdy"] | None = key(None, "Where its dates leave that open (--date-order)")
    sheet: str | None = key(None, "The workbook's sheet (--sheet)")
    where: Conditions = key(None, "Rows of the file to keep, each as COLUMN=VALUE (--where)")
    week_dates: Literal["first", "last"] | None = key(
        None, "A weekly row's date is that day of its week (--week-dates)"
    )
    file_beds: Positive | None = key(None, "Beds that the file's counts belong to (--beds)")
    scale: Factor = key(1.0, "Multiplies those admissions, and the prevalence that follows from them")
    severe_prob: Probability = key(0.0, "One of them is severe, unless a line list says")
    days_with_symptoms: Days = key(0.0, "They have had symptoms for this long when they arrive")
    initial_occupancy: Probability = key(0.0, "Share of beds outside COVID wards that is full at the start")
    occupancy: Probability = key(0.0, "Other admissions fill this share of all beds")
    other_per_day: NonNegative = key(0.0, "Mean of other admissions that come however full it is (Poisson)")
    other_at_midnight: Switch = key(False, "Other admissions come once a day, not every tick")
    other_queue: Switch = key(False, "Other admissions wait for a bed instead of being turned away")
    other_icu_prob: Probability = key(0.0, "Another admission needs intensive care")
    covid_like_prob: Probability = key(
        0.0, "Another admission has the symptoms without the infection; also called lookalike_prob"
    )
    exposed_prob_per_covid_admission: Probability = key(
        0.0, "Another admission is infected, for each of the day's COVID admissions per 1,008 beds"
    )
    infected_per_prevalence: Factor = key(0.0, "The same, as a multiple of community prevalence; the two add")
    infection_age: Literal["window", "course"] = key(
        "window", "They were infected within the window, or at any time of their course without symptoms"
    )
    infection_window_days: Days = key(0.0, "That window")


class Stays(Section):
    other_days: Stay = key(REQUIRED, "Stay of a patient admitted for another reason")
    icu_days: Stay | None = key(None, "The same in intensive care; unset, as other_days")
    covid_days: Stay | None = key(
        None, "Stay of one admitted for the infection, also called case_days; unset, as other_days"
    )
    severe_days: Stay | None = key(None, "The same if it is severe; unset, as covid_days")
    extra_days: Distribution | None = key(
        None, "Added to the stay that remains, at the onset of an infection caught here"
    )
    redrawn_at_onset: Literal["all", "severe", "none"] = key(
        "none", "Whose remaining stay is replaced by covid_days when symptoms begin"
    )
