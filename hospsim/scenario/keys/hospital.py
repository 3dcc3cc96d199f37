"""All the keys of a hospital scenario."""

from datetime import date, timedelta
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from .building import Admissions, Beds, Patients, Staff, Stays, Ward
from .contacts import Mixing, Network, Rounds
from .controls import Assay, Isolation, Masks, Ppe, Screening, Testing, Tracing, Vaccination
from .fields import REQUIRED, Count, key
from .infection import Community, Disease, Variant
from .prices import Prices
from .settings import Settings

MAX_BEDS = 200_000
MAX_STAFF = 1_000_000
MAX_TICKS = 2_000_000
MAX_LEAD_DAYS = 3650
MINUTES_A_DAY = 1440


class HospitalSettings(Settings):
    has_events: ClassVar[bool] = True
    datable: ClassVar[tuple[str, ...]] = (
        *("masks", "ppe", "screening", "testing", "isolation", "pcr", "lateral_flow", "vaccination.uptake"),
        *("mixing", "disease.transmissibility", "variant", "staff.cohorting", "staff.swap_prob_per_day"),
        *("tracing", "network", "rounds.reproduction_number"),
        *("admissions.scale", "admissions.occupancy", "admissions.other_per_day"),
        *("community.prevalence", "community.staff_scale"),
    )

    model: Literal["hospital"] = key("hospital", "The engine")
    warmup_days: Count = key(0, "Days simulated before those, and not counted", le=MAX_LEAD_DAYS)
    history_days: Count | None = key(
        None,
        "Days simulated before the warm-up and any policy; unset, as the wave or a steady state needs",
        le=MAX_LEAD_DAYS,
    )
    tick_minutes: Count = key(240, "Time step; must divide a shift", ge=1)
    contacts: Literal["mixing", "network", "rounds"] = key(
        REQUIRED, "Who meets whom; the section of that name holds its keys"
    )
    wards: tuple[Ward, ...] = key(REQUIRED, "The ward list", min_length=1)
    beds: Beds = Beds.model_construct()
    staff: Staff
    patients: Patients
    admissions: Admissions
    stays: Stays
    disease: Disease
    variant: Variant = Variant.model_construct()
    community: Community = Community.model_construct()
    vaccination: Vaccination = Vaccination.model_construct()
    pcr: Assay
    lateral_flow: Assay
    testing: Testing = Testing.model_construct()
    screening: Screening = Screening.model_construct()
    tracing: Tracing = Tracing.model_construct()
    isolation: Isolation
    masks: Masks = Masks.model_construct()
    ppe: Ppe = Ppe.model_construct()
    prices: Prices = Prices.model_construct()
    mixing: Mixing | None = None
    network: Network | None = None
    rounds: Rounds | None = None

    @property
    def bed_count(self) -> int:
        return sum(ward.count * ward.beds for ward in self.wards)

    @property
    def ward_count(self) -> int:
        return sum(ward.count for ward in self.wards)

    @property
    def shifts(self) -> int:
        return 24 // self.staff.shift_hours

    @property
    def listed_staff(self) -> int:
        """Ward-based staff that the ward list names."""
        return self.shifts * sum(
            w.count * ((w.nurses_per_shift or 0) + w.doctors_per_shift) for w in self.wards
        )

    @property
    def staff_count(self) -> int:
        return self.listed_staff if self.staff.count is None else self.staff.count

    @property
    def precaution_efficacy(self) -> float:
        given = self.tracing.precaution_efficacy
        return self.ppe.efficacy if given is None else given

    @property
    def ticks_per_day(self) -> int:
        return MINUTES_A_DAY // self.tick_minutes

    @property
    def simulated_days(self) -> int:
        return self.warmup_days + self.days

    @property
    def first_simulated_date(self) -> date:
        return self.start_date - timedelta(self.warmup_days)

    @model_validator(mode="after")
    def _check_time(self) -> Self:
        if self.staff.shift_hours * 60 % self.tick_minutes:
            raise ValueError(
                f"tick_minutes = {self.tick_minutes} does not divide a {self.staff.shift_hours}-hour shift"
            )
        if (ticks := self.simulated_days * self.ticks_per_day) > MAX_TICKS:
            raise ValueError(f"days and tick_minutes give {ticks:,} ticks; the limit is {MAX_TICKS:,}")
        return self

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        if self.bed_count > MAX_BEDS:
            raise ValueError(f"wards hold {self.bed_count:,} beds; the limit is {MAX_BEDS:,}")
        if self.listed_staff > MAX_STAFF:
            raise ValueError(f"wards list {self.listed_staff:,} staff; the limit is {MAX_STAFF:,}")
        listing = {ward.nurses_per_shift is not None for ward in self.wards}
        if len(listing) > 1:
            raise ValueError("give nurses_per_shift for every ward or for none")
        if listing == {False} and self.staff.count is None:
            raise ValueError("give staff.count, or nurses_per_shift for every ward")
        if self.staff_count < self.listed_staff:
            raise ValueError(
                f"staff.count = {self.staff_count} is below the {self.listed_staff} that wards list"
            )
        return self

    @model_validator(mode="after")
    def _check_contacts(self) -> Self:
        if getattr(self, self.contacts) is None:
            raise ValueError(f"contacts = '{self.contacts}' needs a [{self.contacts}] section")
        return self

    @model_validator(mode="after")
    def _check_tracing(self) -> Self:
        if self.tracing.window_days > 0 and self.contacts == "mixing":
            raise ValueError(
                "tracing needs named contacts, and contacts = 'mixing' has only hazards by bay, ward and "
                "hospital. It works with 'network' and 'rounds', as in the masking and utrecht presets"
            )
        return self

    @model_validator(mode="after")
    def _check_rounds(self) -> Self:
        if self.contacts != "rounds" or self.rounds is None:
            return self
        for who in ("nurse", "doctor", "meeting"):
            minutes = getattr(self.rounds, f"{who}_interval_minutes")
            if minutes % self.tick_minutes or (who != "meeting" and self.staff.shift_hours * 60 % minutes):
                raise ValueError(
                    f"rounds.{who}_interval_minutes = {minutes} must be a multiple of tick_minutes "
                    f"({self.tick_minutes}), and a round must divide a shift"
                )
        return self
