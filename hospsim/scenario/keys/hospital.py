"""All the keys of a hospital scenario."""

from datetime import date, timedelta
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from .building import Beds, Staff, Ward
from .contacts import Network, Rounds
from .controls import Masks, Ppe, Tracing
from .fields import REQUIRED, Count, key
from .pathogen import PUBLISHED_PATHOGEN, Pathogen
from .prices import Prices
from .settings import Settings
from .ward_controls import Air, Precautions, Rooms, Visitors

MAX_BEDS = 200_000
MAX_STAFF = 1_000_000
MAX_TICKS = 2_000_000
MAX_LEAD_DAYS = 3650
MINUTES_A_DAY = 1440


class HospitalSettings(Pathogen, Settings):
    has_events: ClassVar[bool] = True
    datable: ClassVar[tuple[str, ...]] = (
        *("masks", "ppe", "screening", "testing", "isolation", "pcr", "lateral_flow", "vaccination.uptake"),
        *("mixing", "disease.transmissibility", "variant", "staff.cohorting", "staff.swap_prob_per_day"),
        *("tracing", "network", "rounds.reproduction_number"),
        *("admissions.scale", "admissions.occupancy", "admissions.other_per_day"),
        *("community.prevalence", "community.staff_scale"),
        *(
            "rapid_test",
            "closures",
            "prophylaxis.coverage",
            "precautions",
            "cases.precaution_efficacy",
            "air",
        ),
        *("visitors", "rooms", "beds.moves_per_stay", "on_wards"),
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
    pathogens: tuple[str, ...] = key(
        (PUBLISHED_PATHOGEN,), "Shipped pathogens' names, or your own files", min_length=1, max_length=16
    )
    season: Literal["usual", "hard"] = key("usual", "Which winter the shipped seasonal curves are of")
    wards: tuple[Ward, ...] = key(REQUIRED, "The ward list", min_length=1)
    beds: Beds = Beds.model_construct()
    staff: Staff
    tracing: Tracing = Tracing.model_construct()
    masks: Masks = Masks.model_construct()
    ppe: Ppe = Ppe.model_construct()
    precautions: Precautions = Precautions.model_construct()
    rooms: Rooms = Rooms.model_construct()
    air: Air = Air.model_construct()
    visitors: Visitors = Visitors.model_construct()
    prices: Prices = Prices.model_construct()
    network: Network | None = None
    rounds: Rounds | None = None
    on_wards: dict[str, dict[str, Any]] = key({}, "By a ward's name: the controls that differ there")
    others: dict[str, Pathogen] = key({}, "The sections of each pathogen after the first")

    @property
    def pathogen_names(self) -> tuple[str, ...]:
        return self.pathogens

    def of(self, pathogen: str) -> Self:
        """The settings as they would be with this pathogen alone."""
        own = {} if pathogen == self.pathogens[0] else vars(self.others[pathogen])
        alone = {"pathogens": (pathogen,), "others": {}}
        return self.model_copy(update=own | alone) if self.others else self

    @property
    def each_pathogen(self) -> list[Self]:
        return [self.of(name) for name in self.pathogens]

    @property
    def other_stay_days(self) -> float:
        """The mean, over ages and sexes."""
        patients, stay = self.patients, self.stays.other_days
        ages = np.minimum(patients.age_years.quantiles((np.arange(64) + 0.5) / 64), patients.age_cap_years)
        by_sex = stay.factors(ages).mean(axis=1)
        return stay.average() * float(
            np.average(by_sex, weights=[patients.male_prob, 1 - patients.male_prob])
        )

    @property
    def isolates(self) -> bool:
        return self.rooms.isolate and self.beds.separate_cases

    @property
    def has_bays(self) -> bool:
        return self.single_rooms < self.bed_count

    @property
    def has_cohort_wards(self) -> bool:
        return self.beds.allocation == "cohort" and self.beds.separate_cases

    @property
    def single_rooms(self) -> int:
        share = self.beds.single_room_share
        return sum(ward.count * ward.bay_sizes(share).count(1) for ward in self.wards)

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
    def _check_pathogens(self) -> Self:
        if tuple(self.others) != self.pathogens[1:]:
            raise ValueError(f"the pathogens {', '.join(self.pathogens)} do not each have their sections")
        if self.others and self.contacts != "mixing":
            raise ValueError(f"contacts = '{self.contacts}' takes one pathogen; several need 'mixing'")
        if missing := [name for name, own in self.others.items() if own.mixing is None]:
            raise ValueError(f"{missing[0]} needs a [mixing] section")
        return self

    @model_validator(mode="after")
    def _check_controls(self) -> Self:
        if self.has_cohort_wards and (self.rooms.isolate or self.rooms.cohort_bays):
            raise ValueError(
                "rooms.isolate and rooms.cohort_bays need beds.allocation = 'random'; 'cohort' has red "
                "wards, with rules of their own for rooms and bays"
            )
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
