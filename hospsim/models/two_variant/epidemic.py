"""One region's settings as the kernel's tables."""

from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...kernels.community.binomial import new_binomials
from ...kernels.community.compartments import (
    AGE_BANDS,
    FIRST_WARD,
    GROUPS,
    PEOPLE_ROWS,
    PER_VARIANT,
    ROW_LENGTH,
    ROWS,
    STEPS_A_DAY,
    STRATA,
    Epidemic,
    Output,
    Rates,
    Row,
    Stage,
    Trend,
)
from ...kernels.community.lanes import WIDTH, aligned_zeros
from ...kernels.community.two_variant import run_two_variant
from ...kernels.random import Key
from ...scenario.keys.two_variant import DAY_ZERO, Durations, Region, TwoVariantSettings
from .doses import doses_in_effect
from .population import contact_rates, group_sizes
from .strata import step_prob, stratum_factors

_Array = NDArray[np.float64]
_STAGES = {
    "latent_days": (Stage.E1, Stage.E2),
    "asymptomatic_days": (Stage.I_A,),
    "presymptomatic_days": (Stage.I_P,),
    "symptomatic_days": (Stage.I_C1,),
    "convalescent_days": (Stage.I_C2,),
    "dying_outside_days": (Stage.G_D1, Stage.G_D2),
    "ward_recovery_days": (Stage.H_R,),
    "ward_death_days": (Stage.H_D1, Stage.H_D2),
    "triage_days": (Stage.ICU_PRE,),
    "icu_death_days": (Stage.ICU_D1, Stage.ICU_D2),
    "icu_recovery_days": (Stage.ICU_WR,),
    "icu_before_step_down_death_days": (Stage.ICU_WD,),
    "step_down_recovery_days": (Stage.W_R1, Stage.W_R2),
    "step_down_death_days": (Stage.W_D,),
    "immunity_days": (Stage.R,),
}


def _leaving_hazards(durations: Durations) -> _Array:
    hazards = np.zeros(len(Stage))
    for name, stages in _STAGES.items():
        for stage in stages:
            hazards[stage] = len(stages) / (STEPS_A_DAY * getattr(durations, name))
    return hazards


def _between(knots: Mapping[str, float], times: _Array) -> _Array:
    days, values = zip(
        *sorted(((date.fromisoformat(day) - DAY_ZERO).days, value) for day, value in knots.items()),
        strict=True,
    )
    return np.interp(times, days, values)


def _mortality(region: Region) -> dict[str, float]:
    """The knots of h_D."""
    summer = dict.fromkeys(("2020-06-01", "2020-10-01", "2021-02-01"), region.summer_mortality)
    return {"2020-04-01": 1, **summer, **dict.fromkeys(("2020-12-15", "2021-01-15"), region.winter_mortality)}


def _seeds(people: float, first: float, days: float, times: _Array) -> _Array:
    return people * np.diff(np.clip((np.append(times, times[-1] + 1 / STEPS_A_DAY) - first) / days, 0, 1))


def _step_times(start: date, days: int) -> _Array:
    """At the start of each step. A date's own number is the time at which that day ends."""
    return (start - DAY_ZERO).days - 1 + np.arange(days * STEPS_A_DAY) / STEPS_A_DAY


def _leaving_prob(hazards: _Array, region: Region, times: _Array) -> _Array:
    """By step and stage."""
    speed = np.ones((len(times), len(Stage)))
    on_wards = _between({day: 1 / factor for day, factor in region.stay_factor.items()}, times)
    speed[:, FIRST_WARD:] = on_wards[:, None]
    return -np.expm1(-hazards * speed)


def _trends(settings: TwoVariantSettings, region: Region, transmissibility: _Array, times: _Array) -> _Array:
    infection, people = settings.infection, sum(region.population)
    scale = transmissibility.repeat(STEPS_A_DAY)
    columns = {
        Trend.BETA: scale * _between(region.beta, times),
        Trend.CARE_HOME: scale,
        Trend.SEVERE: _between(region.severe_prob, times),
        Trend.ICU: _between(region.icu_prob, times),
        Trend.DEATH: _between(_mortality(region), times),
        Trend.CONFIRMED_ON_ARRIVAL: _between(infection.confirmed_on_arrival_prob, times),
        Trend.ALPHA_SEEDS: _seeds(
            people * infection.alpha_seed_share, region.alpha_seed_day, infection.alpha_seed_days, times
        ),
        Trend.DELTA_SEEDS: _seeds(
            people * infection.delta_seed_share, region.delta_seed_day, infection.delta_seed_days, times
        ),
    }
    return np.column_stack([columns[trend] for trend in Trend])


def _with_spare(table: _Array) -> _Array:
    padded = np.zeros((len(table), table.shape[1] + WIDTH))
    padded[:, :-WIDTH] = table
    return padded


def _rates(settings: TwoVariantSettings, name: str, sizes: _Array, transmissibility: _Array) -> Rates:
    region, durations = settings.regions[name], settings.durations
    times, hazards = _step_times(settings.start_date, len(transmissibility)), _leaving_hazards(durations)
    trend = _trends(settings, region, transmissibility, times)
    doses = doses_in_effect(
        settings.vaccination,
        region.doses_as or name,
        region.population,
        tuple(sizes),
        settings.start_date,
        len(transmissibility),
    )
    vaccinating = doses.any(axis=1).cumsum().repeat(STEPS_A_DAY) > 0
    return Rates(
        trend=trend,
        width=np.select(
            [trend[:, Trend.DELTA_SEEDS].cumsum() > 0, vaccinating], [STRATA, PER_VARIANT], GROUPS
        ),
        doses=_with_spare(doses),
        contacts=_with_spare(contact_rates(settings, region)),
        worker_rate=region.worker_rate_per_day,
        resident_rate=region.resident_rate_per_day,
        leaving_prob=_leaving_prob(hazards, region, times),
        waning_hazard=hazards[Stage.R],
        confirmation_prob=step_prob(durations.confirmation_days),
        asymptomatic_infectivity=settings.infection.asymptomatic_infectivity,
        reinfection_share=1 - settings.infection.cross_immunity,
    )


def new_epidemic(
    settings: TwoVariantSettings, name: str, transmissibility: _Array, key: Key | None, particles: int = 1
) -> Epidemic:
    """All susceptible, for as many days as `transmissibility` has. Without a key, it follows means."""
    region = settings.regions[name]
    sizes = group_sizes(settings, region)
    count = aligned_zeros(particles * ROWS, ROW_LENGTH)
    count[Stage.S :: ROWS, :GROUPS] = sizes
    working: dict[str, Any] = {table: np.zeros((2, GROUPS + WIDTH)) for table in ("pressure", "hazard")}
    return Epidemic(
        rates=_rates(settings, name, sizes, transmissibility),
        stochastic=key is not None,
        key=key or 0,
        count=count,
        factor=stratum_factors(settings, region),
        binomials=new_binomials((PEOPLE_ROWS + 1) * ROW_LENGTH),
        leaving_prob=np.zeros(PEOPLE_ROWS),
        eigenvector=np.full((2, AGE_BANDS), 1 / AGE_BANDS),
        **working,
    )


def advance(epidemic: Epidemic, first_day: int, end_day: int) -> _Array:
    """By particle, day and Output."""
    particles = len(epidemic.count) // ROWS
    epidemic.output = np.zeros((particles * (end_day - first_day), len(Output)))
    epidemic.outcomes = np.zeros((2 * len(epidemic.output) * epidemic.reproduction, PER_VARIANT))
    run_two_variant(epidemic, first_day, end_day)
    return epidemic.output.reshape(particles, end_day - first_day, len(Output))


def turn_stochastic(epidemic: Epidemic, key: Key) -> None:
    """One particle's means become whole people. Rounding running totals keeps the size of each group."""
    people = epidemic.count[:PEOPLE_ROWS, :STRATA]
    running = people.reshape(-1, GROUPS).clip(0).cumsum(axis=0).round()
    people[:] = np.diff(running, axis=0, prepend=0).reshape(people.shape)
    epidemic.count[Row.SURVEYS] = epidemic.count[Row.SURVEYS].round()
    epidemic.stochastic, epidemic.key = True, key
