"""The probabilities of a step that depend on the state at its start: infection and vaccination."""

from ..jit import inlined, kernel
from .compartments import (
    GROUPS,
    PER_VARIANT,
    RESIDENTS,
    STEPS_A_DAY,
    STRATA,
    VACCINABLE,
    WORKERS,
    Epidemic,
    Factor,
    Row,
    Stage,
    Trend,
)
from .lanes import WIDTH, counting_from, lesser, load, store, where
from .series import risk


@inlined
def infectious(epidemic: Epidemic, stratum: int) -> float:
    count, first = epidemic.count, epidemic.first_row
    without_symptoms = epidemic.rates.asymptomatic_infectivity * count[first + Stage.I_A, stratum]
    return without_symptoms + count[first + Stage.I_P, stratum] + count[first + Stage.I_C1, stratum]


@kernel
def _sum_pressure(epidemic: Epidemic, variant: int) -> None:
    """Delta's is that of two kinds of infection."""
    count, row, weak = epidemic.count, epidemic.first_row, epidemic.rates.asymptomatic_infectivity
    end = min(STRATA if variant else PER_VARIANT, epidemic.width)
    for groups in range(0, GROUPS, WIDTH):
        pressure = 0 * counting_from(0)
        for first in range(variant * PER_VARIANT + groups, end, GROUPS):
            ill = load(count, row + Stage.I_P, first) + load(count, row + Stage.I_C1, first)
            weight = weak * load(count, row + Stage.I_A, first) + ill
            pressure += load(epidemic.factor, Factor.INFECTIVITY, first) * weight
        store(epidemic.pressure, variant, groups, pressure)


@kernel
def _force_of_infection(epidemic: Epidemic, variant: int) -> None:
    """On someone unvaccinated, for the step."""
    rates, pressure, factor, row = (
        epidemic.rates,
        epidemic.pressure,
        epidemic.factor,
        Factor.ALPHA_HAZARD + variant,
    )
    _sum_pressure(epidemic, variant)
    for groups in range(0, GROUPS, WIDTH):
        contacts = 0 * counting_from(0)
        for source in range(GROUPS):
            contacts += load(rates.contacts, source, groups) * pressure[variant, source]
        store(factor, row, groups, contacts * (rates.trend[epidemic.step, Trend.BETA] / STEPS_A_DAY))
    scale = rates.trend[epidemic.step, Trend.CARE_HOME] / STEPS_A_DAY
    workers, residents = scale * pressure[variant, WORKERS], scale * pressure[variant, RESIDENTS]
    factor[row, WORKERS] += rates.worker_rate * (workers + residents)
    factor[row, RESIDENTS] += rates.worker_rate * workers + rates.resident_rate * residents
    for stratum in range(GROUPS, min(epidemic.width, PER_VARIANT)):
        factor[row, stratum] = factor[row, stratum - GROUPS]


@kernel
def set_infection_risks(epidemic: Epidemic) -> None:
    """Only Alpha's strata are at risk. The others keep the chance of waning with which they began."""
    factor, waning = epidemic.factor, epidemic.rates.waning_hazard
    _force_of_infection(epidemic, 0)
    _force_of_infection(epidemic, 1)
    for first in range(0, min(epidemic.width, PER_VARIANT), WIDTH):
        alpha = load(factor, Factor.SUSCEPTIBILITY, first) * load(factor, Factor.ALPHA_HAZARD, first)
        delta = load(factor, Factor.SUSCEPTIBILITY, PER_VARIANT + first) * load(
            factor, Factor.DELTA_HAZARD, first
        )
        again = epidemic.rates.reinfection_share * delta
        store(factor, Factor.INFECTION, first, risk(alpha + delta))
        store(factor, Factor.WITH_DELTA, first, where(delta > 0, delta / (alpha + delta), 0))
        store(factor, Factor.REINFECTION, first, where(again > 0, again / (waning + again), 0))
        store(factor, Factor.LEAVES_R, first, risk(waning + again))


@kernel
def set_dose_risks(epidemic: Epidemic) -> None:
    """Doses due over people eligible. The last step's shortfall is due again, and its excess comes off.

    Carrying only shortfalls would give more doses in stochastic runs than were recorded.
    """
    count, row, factor = epidemic.count, epidemic.first_row, epidemic.factor
    for first in range(0, 2 * GROUPS, WIDTH):
        eligible = 0 * counting_from(0)
        for variant in range(0, epidemic.width, PER_VARIANT):
            for stage in range(VACCINABLE):
                eligible += load(count, row + stage, variant + first)
        missed = load(count, row + Row.DOSES_OWED, first) - load(count, row + Row.DOSES_GIVEN, first)
        due = missed + load(epidemic.rates.doses, epidemic.step // STEPS_A_DAY, first) / STEPS_A_DAY
        store(count, row + Row.DOSES_OWED, first, due)
        store(count, row + Row.DOSES_GIVEN, first, 0)
        probability = where((due > 0) & (eligible > 0), lesser(due / eligible, 1), 0)
        for variant in range(first, epidemic.width, PER_VARIANT):
            waning = load(factor, Factor.DOSE, variant)
            store(factor, Factor.DOSE, variant, where(counting_from(first) < 2 * GROUPS, probability, waning))
