"""The probabilities of a step that depend on the state at its start: infection and vaccination."""

import math

from ..jit import inlined, kernel
from .compartments import (
    GROUPS,
    PER_VARIANT,
    RESIDENTS,
    STEPS_A_DAY,
    VACCINABLE,
    WORKERS,
    Epidemic,
    Factor,
    Row,
    Stage,
    Trend,
)


@inlined
def infectious(epidemic: Epidemic, stratum: int) -> float:
    count, first = epidemic.count, epidemic.first_row
    without_symptoms = epidemic.rates.asymptomatic_infectivity * count[first + Stage.I_A, stratum]
    return without_symptoms + count[first + Stage.I_P, stratum] + count[first + Stage.I_C1, stratum]


@kernel
def _sum_pressure(epidemic: Epidemic) -> None:
    pressure = epidemic.pressure
    for group in range(GROUPS):
        pressure[0, group] = pressure[1, group] = 0.0
    for first in range(0, epidemic.width, GROUPS):
        variant = int(first >= PER_VARIANT)
        for group in range(GROUPS):
            infectivity = epidemic.factor[Factor.INFECTIVITY, first + group]
            pressure[variant, group] += infectivity * infectious(epidemic, first + group)


@kernel
def _force_of_infection(epidemic: Epidemic, variant: int) -> None:
    """On someone unvaccinated, for the step."""
    rates, pressure, hazard = epidemic.rates, epidemic.pressure, epidemic.hazard
    beta = rates.trend[epidemic.step, Trend.BETA] / STEPS_A_DAY
    for group in range(GROUPS):
        hazard[variant, group] = 0.0
    for source in range(GROUPS):
        for group in range(GROUPS):
            hazard[variant, group] += rates.contacts[source, group] * (beta * pressure[variant, source])
    scale = rates.trend[epidemic.step, Trend.CARE_HOME] / STEPS_A_DAY
    workers, residents = scale * pressure[variant, WORKERS], scale * pressure[variant, RESIDENTS]
    hazard[variant, WORKERS] += rates.worker_rate * (workers + residents)
    hazard[variant, RESIDENTS] += rates.worker_rate * workers + rates.resident_rate * residents


@kernel
def set_infection_risks(epidemic: Epidemic) -> None:
    factor, hazard, waning = epidemic.factor, epidemic.hazard, epidemic.rates.waning_hazard
    _sum_pressure(epidemic)
    _force_of_infection(epidemic, 0)
    _force_of_infection(epidemic, 1)
    wanes = -math.expm1(-waning)
    for stratum in range(epidemic.width):
        factor[Factor.LEAVES_R, stratum] = wanes
    for stratum in range(min(epidemic.width, PER_VARIANT)):
        alpha = factor[Factor.SUSCEPTIBILITY, stratum] * hazard[0, stratum % GROUPS]
        delta = factor[Factor.SUSCEPTIBILITY, PER_VARIANT + stratum] * hazard[1, stratum % GROUPS]
        again = epidemic.rates.reinfection_share * delta
        factor[Factor.INFECTION, stratum] = -math.expm1(-alpha - delta)
        factor[Factor.WITH_DELTA, stratum] = delta / (alpha + delta) if delta > 0.0 else 0.0
        factor[Factor.REINFECTION, stratum] = again / (waning + again) if again > 0.0 else 0.0
        if again > 0.0:
            factor[Factor.LEAVES_R, stratum] = -math.expm1(-waning - again)


@kernel
def set_dose_risks(epidemic: Epidemic) -> None:
    """Doses due over people eligible. The last step's shortfall is due again, and its excess comes off.

    Carrying only shortfalls would give more doses in stochastic runs than were recorded.
    """
    count, first, rates, eligible = epidemic.count, epidemic.first_row, epidemic.rates, epidemic.moved
    for stratum in range(2 * GROUPS):
        eligible[stratum] = 0.0
    for variant in range(0, epidemic.width, PER_VARIANT):
        for stage in range(VACCINABLE):
            for stratum in range(2 * GROUPS):
                eligible[stratum] += count[first + stage, variant + stratum]
    for stratum in range(2 * GROUPS):
        missed = count[first + Row.DOSES_OWED, stratum] - count[first + Row.DOSES_GIVEN, stratum]
        due = missed + rates.doses[epidemic.step // STEPS_A_DAY, stratum] / STEPS_A_DAY
        count[first + Row.DOSES_OWED, stratum], count[first + Row.DOSES_GIVEN, stratum] = due, 0.0
        probability = min(max(due, 0.0) / eligible[stratum], 1.0) if eligible[stratum] > 0.0 else 0.0
        for variant in range(0, epidemic.width, PER_VARIANT):
            epidemic.factor[Factor.DOSE, variant + stratum] = probability
