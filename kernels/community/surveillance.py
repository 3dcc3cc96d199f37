"""What is seen of the two-variant epidemic: the parallel test flows, and each day's counts."""

from ..jit import kernel
from .compartments import (
    AGE_BANDS,
    CONFIRMED,
    FIRST_GENERAL,
    FIRST_ICU,
    GROUPS,
    PER_VARIANT,
    STAGES,
    Epidemic,
    Factor,
    Output,
    Row,
    Stage,
    Survey,
    Trend,
)
from .flows import give_across, move, move_all, take, take_all, total, weighted_total
from .risks import infectious

_SURVEYS = len(Survey)
_SETTLED = 1e-7  # relative change of an eigenvalue
_MOST_ITERATIONS = 500


@kernel
def advance_surveys(epidemic: Epidemic) -> None:
    """People wait, then a share of them is positive for a time."""
    move(epidemic, Row.SURVEYS, Row.LEAVING, 1.0, Factor.LEAVES_SURVEY)
    take(epidemic, Row.LEAVING, 1.0, Factor.TURNS_POSITIVE)
    give_across(epidemic, Row.SURVEYS, 0, _SURVEYS - 1, 1)
    take_all(epidemic, Row.LEAVING)


@kernel
def enter_survey(epidemic: Epidemic, survey: int, people: float) -> None:
    epidemic.count[epidemic.first_row + Row.SURVEYS, survey] += people


@kernel
def _confirmed_beds(epidemic: Epidemic, first: int, end: int) -> float:
    beds = 0.0
    for stage in range(first, end):
        beds += total(epidemic, stage + CONFIRMED)
    return beds


@kernel
def record_day(epidemic: Epidemic, row: int) -> None:
    output, surveys = epidemic.output, epidemic.first_row + Row.SURVEYS
    output[row, Output.INFECTIONS] = total(epidemic, Row.INFECTIONS)
    output[row, Output.COVID_ADMISSIONS] = total(epidemic, Row.ADMISSIONS)
    output[row, Output.GENERAL_BEDS] = _confirmed_beds(epidemic, FIRST_GENERAL, STAGES)
    output[row, Output.ICU_BEDS] = _confirmed_beds(epidemic, FIRST_ICU, FIRST_GENERAL)
    output[row, Output.HOSPITAL_DEATHS] = total(epidemic, Row.HOSPITAL_DEATHS)
    in_care_homes = weighted_total(epidemic, Row.OTHER_DEATHS, Factor.IS_RESIDENT)
    output[row, Output.CARE_HOME_DEATHS] = in_care_homes
    output[row, Output.COMMUNITY_DEATHS] = total(epidemic, Row.OTHER_DEATHS) - in_care_homes
    output[row, Output.CASES] = total(epidemic, Row.CASES)
    output[row, Output.DELTA_CASES] = weighted_total(epidemic, Row.CASES, Factor.HAS_DELTA)
    output[row, Output.PILLAR2_CASES] = weighted_total(epidemic, Row.CASES, Factor.IN_PILLAR2)
    output[row, Output.PCR_POSITIVE] = epidemic.count[surveys, Survey.PCR_POSITIVE]
    output[row, Output.EUROIMMUN_POSITIVE] = epidemic.count[surveys, Survey.EUROIMMUN_POSITIVE]
    output[row, Output.ROCHE_POSITIVE] = epidemic.count[surveys, Survey.ROCHE_POSITIVE]
    if epidemic.reproduction:
        _record_reproduction(epidemic, row)
        _record_outcomes(epidemic, row)
    move_all(epidemic, Row.HOSPITAL_DEATHS, Stage.DEAD)
    move_all(epidemic, Row.OTHER_DEATHS, Stage.DEAD)
    for tally in (Row.INFECTIONS, Row.CASES, Row.ADMISSIONS):
        take_all(epidemic, tally)


@kernel
def _record_outcomes(epidemic: Epidemic, row: int) -> None:
    """By vaccine stratum and group, whatever the variant."""
    count, first, outcomes = epidemic.count, epidemic.first_row, epidemic.outcomes
    for stratum in range(epidemic.width):
        deaths = count[first + Row.HOSPITAL_DEATHS, stratum] + count[first + Row.OTHER_DEATHS, stratum]
        outcomes[2 * row, stratum % PER_VARIANT] += count[first + Row.ADMISSIONS, stratum]
        outcomes[2 * row + 1, stratum % PER_VARIANT] += deaths


@kernel
def _record_reproduction(epidemic: Epidemic, row: int) -> None:
    output, beta = epidemic.output, epidemic.rates.trend[epidemic.step, Trend.BETA]
    everyone = with_delta = 0.0
    for stratum in range(epidemic.width):
        everyone += infectious(epidemic, stratum)
        with_delta += infectious(epidemic, stratum) * epidemic.factor[Factor.HAS_DELTA, stratum]
    output[row, Output.INFECTIOUS], output[row, Output.DELTA_INFECTIOUS] = everyone, with_delta
    for variant in range(2):
        _weigh_susceptibles(epidemic, variant)
        output[row, Output.R_EFFECTIVE_ALPHA + variant] = beta * _top_eigenvalue(epidemic, variant)


@kernel
def _weigh_susceptibles(epidemic: Epidemic, variant: int) -> None:
    """Summed over vaccine strata, the 68-square next-generation matrix keeps its eigenvalue with 17 rows."""
    count, factor, first = epidemic.count, epidemic.factor, epidemic.first_row
    for band in range(AGE_BANDS):
        weight = 0.0
        for stratum in range(band, PER_VARIANT, GROUPS):
            again = variant * epidemic.rates.reinfection_share * count[first + Stage.R, stratum]
            own = variant * PER_VARIANT + stratum
            passes_on = factor[Factor.INFECTIVITY, own] * factor[Factor.INFECTIOUS_DAYS, own]
            weight += (
                (count[first + Stage.S, stratum] + again) * factor[Factor.SUSCEPTIBILITY, own] * passes_on
            )
        epidemic.pressure[variant, band] = weight


@kernel
def _top_eigenvalue(epidemic: Epidemic, variant: int) -> float:
    """By power iteration from the day before's vector."""
    vector, product, value = epidemic.eigenvector, epidemic.hazard, 0.0
    for _ in range(_MOST_ITERATIONS):
        earlier, value = value, 0.0
        for band in range(AGE_BANDS):
            product[variant, band] = 0.0
        for source in range(AGE_BANDS):
            weight = epidemic.pressure[variant, source] * vector[variant, source]
            for band in range(AGE_BANDS):
                product[variant, band] += epidemic.rates.contacts[source, band] * weight
        for band in range(AGE_BANDS):
            value += product[variant, band]
        for band in range(AGE_BANDS if value > 0.0 else 0):
            vector[variant, band] = product[variant, band] / value
        if abs(value - earlier) <= _SETTLED * value:
            break
    return value
