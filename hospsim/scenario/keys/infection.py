"""Keys for the infection: its course, its variant and the community."""

from datetime import date
from typing import Literal, Self

from pydantic import model_validator

from .distributions import Distribution, Logistic, fixed
from .fields import REQUIRED, Count, Days, Factor, Number, Positive, Probability, Section, Switch, key


class Disease(Section):
    name: str = key("COVID", "What reports call it", min_length=1, max_length=40)
    transmissibility: Factor = key(1.0, "Multiplies every hazard, in hospital and to staff outside it")
    latent_days: Distribution = key(fixed(0), "From infection to infectiousness")
    presymptomatic_days: Distribution = key(fixed(0), "From then to the onset of symptoms")
    recovery_days: Distribution = key(REQUIRED, "To recovery; the asymptomatic take as long")
    severe_recovery_days: Distribution | None = key(
        None, "The same in severe disease; unset, as recovery_days"
    )
    staff_recovery_days: Distribution | None = key(None, "The same for staff; unset, as recovery_days")
    infectious_after_days: Days = key(0.0, "Still infectious for this long after that, without symptoms")
    recovery_from: Literal["onset", "infection"] = key("onset", "When the time to recovery starts")
    immunity_days: Distribution | None = key(None, "From recovery to being susceptible again; unset, never")
    patient_asymptomatic_prob: Probability = key(REQUIRED, "An infected patient never has symptoms")
    staff_asymptomatic_prob: Probability = key(REQUIRED, "An infected member of staff never has symptoms")
    severe_prob: Probability = key(0.0, "A patient who gets symptoms in hospital has severe disease")
    asymptomatic_infectiousness: Factor = key(1.0, "Relative to a course with symptoms")
    dispersion: Number | None = key(
        None,
        "Shape k of a gamma factor on each infection's infectiousness, with a mean of 1. "
        "The lower, the more a few people spread; unset, all are alike",
        ge=0.01,
        le=1000,
    )
    generation_days: Distribution | None = key(
        None, "Its density at the time since infection multiplies infectiousness; unset, constant"
    )
    airborne_share: Probability = key(
        0.6, "Of the bay and ward routes: the part that clean air can cut (assumed)"
    )
    mask_effect: Probability = key(1.0, "Multiplies the efficacy of every mask")
    admitted_death_prob: Probability = key(0.0, "Added risk of death of someone admitted for it")
    acquired_death_prob: Probability = key(
        0.0, "The same of a patient with symptoms who caught it in hospital"
    )
    immune_share: Probability = key(0.0, "Of staff and arrivals: immune throughout")
    prior_events: Count = key(0, "Occasions before the run for an infection or a dose", le=100)
    prior_event_prob: Probability = key(0.0, "Each of them happened")
    protection_per_event: Probability = key(
        0.0, "Fall in susceptibility for each, and for each new infection"
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.generation_days and self.generation_days.family == "fixed":
            raise ValueError("generation_days needs a distribution with a density, not a fixed value")
        return self


class Variant(Section):
    transmissibility: Factor = key(1.0, "Infectiousness relative to the wild type")
    share: Probability | None = key(None, "Constant share of community infections; unset, a curve gives it")
    curve: Logistic | None = key(None, "Share over time; unset, each region's Alpha curve")
    curve_start_date: date = key(date(2020, 10, 1), "Day 0 of that curve")


class Community(Section):
    prevalence: Probability = key(0.0, "Constant part of the share of people infected")
    prevalence_per_admission: Factor = key(0.0, "Part that is a multiple of daily admissions per bed")
    infections_per_admission: Number = key(
        0.0, "Part that follows from this many infections outside for each admission", ge=0
    )
    admission_lag_days: Days = key(0.0, "From those infections to the admission", le=60)
    people_per_bed: Positive = key(570.0, "The population that the hospital serves (England's, 2020)")
    visit_infection_prob: Probability = key(0.0, "A visit by someone infected infects the patient")
    prevalence_curve: str | None = key(None, "Part that follows a shipped curve")
    staff_scale: Factor = key(
        0.0, "Hazard a day to staff off shift is staff_scale x prevalence / infectious_days"
    )
    infectious_days: Positive = key(1.0, "Turns prevalence into incidence")
    staff_from_date: date | None = key(None, "Staff are not infected outside before this")
    staff_at_midnight: Switch = key(
        False, "All staff meet the day's hazard at its start, not while off shift"
    )


class Environment(Section):
    rate_per_4h: Probability = key(
        0.0, "Hazard from a bay's surfaces, for each day of symptoms that they hold"
    )
    ward_share: Probability = key(
        0.2, "The same from the ward's toilets and equipment, relative to that (assumed)"
    )
    staff_exposure: Factor = key(1.0, "The hazard from those to the ward's staff, relative to its patients'")
    half_life_days: Positive = key(2.0, "Of the load on surfaces, with routine cleaning (assumed)")
    terminal_clean_efficacy: Probability = key(
        0.9, "Share of the load that a terminal clean removes (assumed)"
    )
