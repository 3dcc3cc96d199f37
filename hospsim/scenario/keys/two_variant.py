"""All the keys of the two-variant model. Symbols in brackets are those of Imai et al. 2023."""

from datetime import date
from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from ...errors import unknown
from ...names import name_key
from ...regions.england import find_region, match_region, regions
from .fields import REQUIRED, Count, Factor, NonNegative, Positive, Probability, Section, key
from .settings import Settings

DAY_ZERO = date(2019, 12, 31)


def _dated(knots: dict[str, float]) -> dict[str, float]:
    for day in knots:
        try:
            date.fromisoformat(day)
        except ValueError:
            raise ValueError(f"'{day}' is not a date such as 2020-03-16") from None
    return knots


_KNOTS = (Field(min_length=1), AfterValidator(_dated))
ProbabilityKnots = Annotated[dict[str, Probability], *_KNOTS]
FactorKnots = Annotated[dict[str, Positive], *_KNOTS]
ByGroup = Annotated[tuple[Probability, ...], Field(min_length=19, max_length=19)]
ByStratum = Annotated[tuple[Probability, ...], Field(min_length=3, max_length=3)]
_People = Annotated[int, Field(strict=True, ge=1, le=100_000_000)]
_ContactRow = Annotated[tuple[NonNegative, ...], Field(min_length=15, max_length=15)]


class Region(Section):
    population: tuple[_People, ...] = key(REQUIRED, "In 17 age bands", min_length=17, max_length=17)
    care_home_beds: NonNegative = key(REQUIRED, "Care homes' beds")
    doses_as: str | None = key(None, "The NHS region whose doses per head it has; unset, that of its name")
    beta: ProbabilityKnots = key(REQUIRED, "Transmission for each contact, by date (β)")
    alpha_seed_day: NonNegative = key(REQUIRED, "Seeding begins, in days from 31 December 2019")
    delta_seed_day: NonNegative = key(REQUIRED, "The same for Delta")
    delta_transmissibility: Factor = key(REQUIRED, "Relative to Alpha's (sigma)")
    delta_severity: Factor = key(REQUIRED, "Multiplies the chance of severe disease (π_H)")
    delta_icu: Factor = key(REQUIRED, "Multiplies the chance of intensive care (π_ICU)")
    delta_mortality: Factor = key(REQUIRED, "Multiplies each chance of death (π_D)")
    resident_mixing: Probability = key(REQUIRED, "Residents' contact with the public, over that at 80+ (ε)")
    worker_rate_per_day: Probability = key(REQUIRED, "Between a worker and anyone in care homes (m_CHW)")
    resident_rate_per_day: Probability = key(REQUIRED, "Between two residents (m_CHR)")
    severe_prob: ProbabilityKnots = key(REQUIRED, "Given symptoms, in the worst group, by date (h_H)")
    icu_prob: ProbabilityKnots = key(REQUIRED, "Given admission, likewise (h_ICU)")
    ward_death_prob: Probability = key(REQUIRED, "At first, in the worst group (p_HD)")
    icu_death_prob: Probability = key(REQUIRED, "Likewise (p_ICUD)")
    step_down_death_prob: Probability = key(REQUIRED, "Likewise (p_WD)")
    summer_mortality: Factor = key(REQUIRED, "Multiplies those three from June 2020 (μ_D1)")
    winter_mortality: Factor = key(REQUIRED, "The same from mid-December to mid-January (μ_D2)")
    community_death_prob: Probability = key(REQUIRED, "A severe case dies outside hospital (p_GD)")
    care_home_death_prob: Probability = key(REQUIRED, "The same for a resident")
    stay_factor: FactorKnots = key(REQUIRED, "Multiplies stays outside intensive care, by date (mu_gamma)")
    weekday_test_prob: Probability = key(REQUIRED, "Someone without COVID seeks a test in a day (p_NC)")
    weekend_test_prob: Probability = key(REQUIRED, "The same at weekends")
    pillar2_dispersion: Probability = key(REQUIRED, "Of positive tests (rho)")
    hospital_dispersion: Probability = key(REQUIRED, "Of admissions and beds (alpha_H)")
    hospital_death_dispersion: Probability = key(REQUIRED, "Of deaths in hospital")
    other_death_dispersion: Probability = key(REQUIRED, "Of deaths elsewhere (alpha_D)")
    bed_correlation: Probability = key(0.0, "In a fit, of the error in beds from one day to the next", lt=1)
    delta_share_floor: Probability | None = key(None, "Of other cases, taken for Delta; unset, it is fitted")
    converged: bool | None = key(None, "Whether the chains of its fit did; `calibrate` sets it")


class Durations(Section):
    latent_days: Positive = key(REQUIRED, "Two stages (E)")
    asymptomatic_days: Positive = key(REQUIRED, "(I_A)")
    presymptomatic_days: Positive = key(REQUIRED, "(I_P)")
    symptomatic_days: Positive = key(REQUIRED, "Still infectious (I_C1)")
    convalescent_days: Positive = key(REQUIRED, "No longer infectious (I_C2)")
    dying_outside_days: Positive = key(REQUIRED, "Two stages (G_D)")
    ward_recovery_days: Positive = key(REQUIRED, "(H_R)")
    ward_death_days: Positive = key(REQUIRED, "Two stages (H_D)")
    triage_days: Positive = key(REQUIRED, "Before intensive care (ICU_pre)")
    icu_death_days: Positive = key(REQUIRED, "Two stages (ICU_D)")
    icu_recovery_days: Positive = key(REQUIRED, "(ICU_WR)")
    icu_before_step_down_death_days: Positive = key(REQUIRED, "(ICU_WD)")
    step_down_recovery_days: Positive = key(REQUIRED, "Two stages (W_R)")
    step_down_death_days: Positive = key(REQUIRED, "(W_D)")
    confirmation_days: Positive = key(REQUIRED, "Of an inpatient's diagnosis")
    immunity_days: Positive = key(REQUIRED, "After infection")
    before_pcr_days: Positive = key(REQUIRED, "From infection to a positive PCR")
    pcr_days: Positive = key(REQUIRED, "Positive by PCR")
    before_antibodies_days: Positive = key(REQUIRED, "From infectiousness to seroconversion")
    euroimmun_days: Positive = key(REQUIRED, "Seropositive by EuroImmun")
    roche_days: Positive = key(REQUIRED, "Seropositive by Roche N")


class Profiles(Section):
    """By the 17 age bands, then care-home workers and residents."""

    symptoms: ByGroup = key(REQUIRED, "Chance of symptoms (p_C)")
    severe: ByGroup = key(REQUIRED, "Relative chance of severe disease (ψ_H)")
    icu: ByGroup = key(REQUIRED, "Of intensive care (ψ_ICU)")
    ward_death: ByGroup = key(REQUIRED, "Of death on the ward (ψ_HD)")
    icu_death: ByGroup = key(REQUIRED, "Of death in intensive care (ψ_ICUD)")
    step_down_death: ByGroup = key(REQUIRED, "Of death after it (ψ_WD)")


class Infection(Section):
    asymptomatic_infectivity: Factor = key(REQUIRED, "Relative to a case with symptoms")
    cross_immunity: Probability = key(REQUIRED, "To Delta, after Alpha (η)")
    reinfection_severity: Factor = key(REQUIRED, "Multiplies the chance of severe Delta after Alpha")
    alpha_seed_share: Probability = key(REQUIRED, "Of the population, seeded in all")
    alpha_seed_days: Positive = key(REQUIRED, "Over which that is spread")
    delta_seed_share: Probability = key(REQUIRED, "The same for Delta")
    delta_seed_days: Positive = key(REQUIRED, "Over which that is spread")
    confirmed_on_arrival_prob: ProbabilityKnots = key(REQUIRED, "By date (p*)")
    seroconversion_prob: Probability = key(REQUIRED, "After an infection")
    serology_sensitivity: Probability = key(REQUIRED, "Of both assays")
    serology_specificity: Probability = key(REQUIRED, "Of both assays")


class Effectiveness(Section):
    """Unconditional: after one dose, after two, and once waned."""

    infection: ByStratum = key(REQUIRED, "Against infection")
    symptoms: ByStratum = key(REQUIRED, "Against disease")
    severe: ByStratum = key(REQUIRED, "Against severe disease")
    death: ByStratum = key(REQUIRED, "Against death")
    transmission: ByStratum = key(REQUIRED, "Against passing it on")


_Shift = Annotated[float, Field(strict=True, ge=-1, le=1)]


class Vaccines(Section):
    alpha_az: Effectiveness
    alpha_mrna: Effectiveness
    delta_az: Effectiveness
    delta_mrna: Effectiveness
    mrna_share: ByGroup = key(REQUIRED, "Of each group's doses")
    waning_days: Positive = key(REQUIRED, "Mean time at the full protection of two doses")
    scale: Factor = key(1.0, "Multiplies every effectiveness")
    first_dose_shift: _Shift = key(0.0, "Added to every effectiveness of one dose")
    second_dose_shift: _Shift = key(0.0, "Added to every effectiveness of two, full or waned")
    second_dose_mild_shift: _Shift = key(0.0, "The same, against infection and symptoms only")
    delta_waning_shift: _Shift = key(0.0, "Share of the fall by waning that is given back, against Delta")
    highest: Probability = key(0.99, "No effectiveness is above this", lt=1)


class Rollout(Section):
    start_date: date = key(REQUIRED, "The outcomes '_since_vaccination' count from here")
    end_date: date = key(REQUIRED, "Doses go on at the rate of the curves' last week until this day")
    uptake: Factor = key(1.0, "Multiplies the doses given each day")
    delay_days: Count = key(0, "Every dose is given this much later", le=3650)
    second_dose_days: Count | None = key(
        None, "Share each day's doses anew for this interval; unset, as given", ge=1
    )
    first_effect_days: Count = key(REQUIRED, "From a first dose to its effect", le=365)
    second_effect_days: Count = key(REQUIRED, "From a second dose to its effect", le=365)
    willing_share: ByGroup = key(REQUIRED, "Of each group, where doses are shared anew, and in care homes")


class TwoVariantSettings(Settings):
    default_replicates: ClassVar[int] = 100
    datable: ClassVar[tuple[str, ...]] = ("transmissibility",)

    model: Literal["two-variant"] = key("two-variant", "The engine")
    mode: Literal["stochastic", "mean"] = key("stochastic", "Each transition is a random draw, or its mean")
    stochastic_from_date: date | None = key(None, "Until then a stochastic run follows the means")
    transmissibility: Factor = key(1.0, "Multiplies every force of infection")
    contacts: tuple[_ContactRow, ...] = key(
        REQUIRED, "Daily contacts of one person in 15 age bands with each band", min_length=15, max_length=15
    )
    care_home_occupancy: Probability = key(REQUIRED, "Residents for each bed; there are as many workers")
    durations: Durations
    profiles: Profiles
    infection: Infection
    vaccines: Vaccines
    vaccination: Rollout
    regions: dict[str, Region] = key(REQUIRED, "Each is simulated on its own", min_length=1)

    @property
    def by_chance(self) -> bool:
        return self.mode != "mean"

    @property
    def chosen_regions(self) -> list[str]:
        if self.region.casefold() == "all":
            return list(self.regions)
        wanted = name_key(region_title(self.region))
        if found := [name for name in self.regions if name_key(region_title(name)) == wanted]:
            return found
        raise unknown("region", self.region, map(region_title, self.regions))

    @property
    def first_stochastic_day(self) -> int:
        first = self.day_of(self.stochastic_from_date or self.start_date)
        return min(max(first, 0), self.days) if self.mode == "stochastic" else self.days

    @property
    def place(self) -> str:
        titles = list(map(region_title, self.chosen_regions))
        return "England" if set(titles) == {each.name for each in regions()} else " + ".join(titles)

    @model_validator(mode="after")
    def _check_regions(self) -> Self:
        for name in self.chosen_regions:
            region = self.regions[name]
            if not (find_region(region.doses_as) if region.doses_as else match_region(name)):
                raise ValueError(f"regions.{name} needs doses_as, as it is not an NHS region")
            if min(region.alpha_seed_day, region.delta_seed_day) < (self.start_date - DAY_ZERO).days - 1:
                raise ValueError(f"start_date = {self.start_date} is after the seeding of regions.{name}")
            residents = self.care_home_occupancy * region.care_home_beds
            if residents > min(region.population[5:]):
                raise ValueError(f"regions.{name} has more care-home residents than people in an adult band")
        return self


def region_title(name: str) -> str:
    known = match_region(name)
    return known.name if known else name
