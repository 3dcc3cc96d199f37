"""All the keys of the Bristol model. Symbols in brackets are those of Booton et al. 2021."""

from datetime import date
from itertools import pairwise
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from ...errors import unknown
from .fields import REQUIRED, Count, NonNegative, Probability, Section, key
from .settings import Settings

_EIGHT = Field(min_length=8, max_length=8)
_People = Annotated[int, Field(strict=True, ge=1, le=1_000_000_000)]
# Shorter stages, or faster growth, would outrun the solver's half-day step.
_StageDays = Annotated[float, Field(strict=True, ge=1, le=1000)]


class ByAge(Section):
    age_0: Probability = key(REQUIRED, "0 to 4")
    age_5: Probability = key(REQUIRED, "5 to 17")
    age_18: Probability = key(REQUIRED, "18 to 29")
    age_30: Probability = key(REQUIRED, "30 to 39")
    age_40: Probability = key(REQUIRED, "40 to 49")
    age_50: Probability = key(REQUIRED, "50 to 59")
    age_60: Probability = key(REQUIRED, "60 to 69")
    age_70: Probability = key(REQUIRED, "70 and over")


class Course(Section):
    reproduction_number: NonNegative = key(REQUIRED, "R0 under normal mixing, were children as adults", le=10)
    initial_cases: NonNegative = key(REQUIRED, "In each age group, on the first day")
    latent_days: _StageDays = key(REQUIRED, "(1/η)")
    infectious_days: _StageDays = key(REQUIRED, "(1/μ)")
    acute_days: _StageDays = key(REQUIRED, "In an acute bed (1/rho)")
    icu_days: _StageDays = key(REQUIRED, "In intensive care (1/ψ)")
    symptomatic_prob: Probability = key(REQUIRED, "(δ)")
    icu_prob: Probability = key(REQUIRED, "An acute stay leads to intensive care (ε)")
    acute_death_prob: Probability = key(REQUIRED, "Death, if it does not (κ)")
    child_susceptibility: Probability = key(REQUIRED, "Under 18, relative to adults")
    child_infectivity: Probability = key(REQUIRED, "Under 18, relative to adults")
    admission_prob: ByAge
    icu_death_prob: ByAge


class Period(Section):
    from_date: date = key(REQUIRED, "It lasts until the next one")
    level: str = key(REQUIRED, "The name of its share of normal contacts")
    schools: str | None = key(None, "The same between under-18s; unset, as level")


class Restrictions(Section):
    levels: dict[str, Probability] = key(REQUIRED, "Shares of normal contacts, by name")
    periods: tuple[Period, ...] = key(REQUIRED, "In order; before the first, mixing is normal", min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(later.from_date <= earlier.from_date for earlier, later in pairwise(self.periods)):
            raise ValueError("the dates of periods must increase")
        for name in {name for period in self.periods for name in (period.level, period.schools) if name}:
            if name not in self.levels:
                raise unknown("level", name, self.levels)
        return self


class Ramp(Section):
    extra_transmission: NonNegative = key(
        REQUIRED, "Added share of transmission, once it has taken over", le=2
    )
    first_date: date = key(REQUIRED, "Its share begins a linear rise")
    rise_days: Count = key(REQUIRED, "Until that is complete", ge=1)


class Doses(Section):
    start_dates: tuple[date, ...] = key(
        REQUIRED, "Of the oldest group, the next oldest, and so on", max_length=8
    )
    delay_days: Count = key(0, "Every group starts this much later")
    rate_per_day: Probability = key(REQUIRED, "For each unvaccinated person out of hospital")
    uptake: Probability = key(REQUIRED, "A group's vaccination stops at this share")
    efficacy_admission: Probability = key(REQUIRED, "Fall in the chance of admission")
    efficacy_transmission: Probability = key(REQUIRED, "Fall in infectivity")


class BristolSettings(Settings):
    default_replicates: ClassVar[int] = 100
    datable: ClassVar[tuple[str, ...]] = ("transmissibility",)
    keeps_baseline: ClassVar[bool] = True

    model: Literal["bristol"] = key("bristol", "The engine")
    area: str = key(REQUIRED, "The name of the population, for the results")
    population: Annotated[tuple[_People, ...], _EIGHT] = key(REQUIRED, "By age group")
    contacts: Annotated[tuple[Annotated[tuple[NonNegative, ...], _EIGHT], ...], _EIGHT] = key(
        REQUIRED, "Normal daily contacts of one person in each age group with each group"
    )
    transmissibility: NonNegative = key(1.0, "Multiplies the force of infection", le=3)
    disease: Course
    restrictions: Restrictions
    variant: Ramp
    vaccination: Doses

    @property
    def by_chance(self) -> bool:
        return False

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.region != "all":
            raise ValueError("this model has one population, so --region does not apply")
        if not all(map(any, self.contacts)):
            raise ValueError("each age group needs some contacts")
        return self
