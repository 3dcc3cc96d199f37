"""The Bristol model (Booton et al. 2021, 2022): differential equations in eight age groups."""

from enum import IntEnum, auto

import numpy as np

from ..jit import entry_point, kernel
from ..structs import Column, Grid, Struct

AGES = 8
CHILD_AGES = 2
STEPS_A_DAY = 2  # of the classical Runge-Kutta method


class Stage(IntEnum):
    # Unvaccinated; the vaccinated are VACCINATED rows on.
    S = 0
    E = auto()
    ASYMPTOMATIC = auto()
    SYMPTOMATIC = auto()
    R = auto()
    ACUTE = 10
    INTENSIVE = auto()
    DEAD = auto()
    # Running totals
    INFECTED = auto()
    ADMITTED = auto()
    DOSED = auto()


VACCINATED = 5
ROWS = int(Stage.DOSED) + 1


class Parameter(IntEnum):
    """Rates are for a day."""

    BETA = 0
    ONSET_RATE = auto()
    RECOVERY_RATE = auto()
    ACUTE_RATE = auto()
    INTENSIVE_RATE = auto()
    SYMPTOMATIC_PROB = auto()
    INTENSIVE_PROB = auto()
    ACUTE_DEATH_PROB = auto()
    INITIAL_CASES = auto()
    CHILD_SUSCEPTIBILITY = auto()
    CHILD_INFECTIVITY = auto()
    VARIANT_EXTRA = auto()
    DOSE_RATE = auto()
    UPTAKE = auto()
    VACCINATED_ADMISSION = auto()
    VACCINATED_INFECTIVITY = auto()


class Output(IntEnum):
    INFECTIONS = 0  # these three are running totals
    COVID_ADMISSIONS = auto()
    DEATHS = auto()
    COVID_BEDS = auto()
    ICU_BEDS = auto()
    DOSED = auto()


class Bristol(Struct):
    population: Column[np.float64]
    contacts: Grid[np.float64]
    first_dose_day: Column[np.float64]  # by age
    # By day
    period: Column[np.int64]
    transmissibility: Column[np.float64]
    variant_share: Column[np.float64]  # at its start, and one more
    # A row for each parameter set
    parameters: Grid[np.float64]
    admission_prob: Grid[np.float64]  # by age
    intensive_death_prob: Grid[np.float64]
    mixing: Grid[np.float64]  # by period
    school_mixing: Grid[np.float64]
    output: Grid[np.float64]  # for each set, a row for each day
    # Working space, by Stage and age
    state: Grid[np.float64]
    trial: Grid[np.float64]
    slope: Grid[np.float64]
    following: Grid[np.float64]
    hazard: Column[np.float64]
    set: int


@entry_point
def run_bristol(model: Bristol) -> None:
    days = len(model.period)
    for number in range(len(model.parameters)):
        model.set = number
        _begin(model)
        for day in range(days):
            for step in range(STEPS_A_DAY):
                _integrate(model, day, step / STEPS_A_DAY)
                _vaccinate(model, day)
            _record(model, number * days + day)


@kernel
def _given(model: Bristol, parameter: int) -> float:
    return model.parameters[model.set, parameter]


@kernel
def _begin(model: Bristol) -> None:
    for age in range(AGES):
        for stage in range(ROWS):
            model.state[stage, age] = 0.0
        cases = min(_given(model, Parameter.INITIAL_CASES), model.population[age])
        model.state[Stage.S, age], model.state[Stage.SYMPTOMATIC, age] = model.population[age] - cases, cases


@kernel
def _integrate(model: Bristol, day: int, since_midnight: float) -> None:
    step = 1.0 / STEPS_A_DAY
    for stage in range(ROWS):
        for age in range(AGES):
            model.trial[stage, age] = model.following[stage, age] = model.state[stage, age]
    for at, weight, ahead in ((0.0, 1 / 6, 0.5), (0.5, 1 / 3, 0.5), (0.5, 1 / 3, 1.0), (1.0, 1 / 6, 0.0)):
        _force_of_infection(model, day, since_midnight + at * step)
        _slopes(model)
        for stage in range(ROWS):
            for age in range(AGES):
                model.following[stage, age] += weight * step * model.slope[stage, age]
                model.trial[stage, age] = model.state[stage, age] + ahead * step * model.slope[stage, age]
    for stage in range(ROWS):
        for age in range(AGES):
            model.state[stage, age] = model.following[stage, age]


@kernel
def _force_of_infection(model: Bristol, day: int, since_midnight: float) -> None:
    people, hazard, period = model.trial, model.hazard, model.period[day]
    share = model.variant_share[day] * (1 - since_midnight) + model.variant_share[day + 1] * since_midnight
    beta = _given(model, Parameter.BETA) * (1 + _given(model, Parameter.VARIANT_EXTRA) * share)
    for age in range(AGES):
        hazard[age] = 0.0
    for source in range(AGES):
        vaccinated = (
            people[Stage.ASYMPTOMATIC + VACCINATED, source] + people[Stage.SYMPTOMATIC + VACCINATED, source]
        )
        infectious = people[Stage.ASYMPTOMATIC, source] + people[Stage.SYMPTOMATIC, source]
        infectious += _given(model, Parameter.VACCINATED_INFECTIVITY) * vaccinated
        infectious *= _given(model, Parameter.CHILD_INFECTIVITY) if source < CHILD_AGES else 1.0
        for age in range(AGES):
            at_school = source < CHILD_AGES and age < CHILD_AGES
            mixing = model.school_mixing[model.set, period] if at_school else model.mixing[model.set, period]
            hazard[age] += mixing * model.contacts[source, age] * infectious
    for age in range(AGES):
        susceptibility = _given(model, Parameter.CHILD_SUSCEPTIBILITY) if age < CHILD_AGES else 1.0
        hazard[age] *= beta * model.transmissibility[day] * susceptibility / model.population[age]


@kernel
def _slopes(model: Bristol) -> None:
    for age in range(AGES):
        model.slope[Stage.INFECTED, age] = model.slope[Stage.ADMITTED, age] = 0.0
    _community_slopes(model, 0, 1.0)
    _community_slopes(model, VACCINATED, _given(model, Parameter.VACCINATED_ADMISSION))
    _hospital_slopes(model)


@kernel
def _community_slopes(model: Bristol, first: int, severity: float) -> None:
    people, slope = model.trial, model.slope
    recovery, symptoms = _given(model, Parameter.RECOVERY_RATE), _given(model, Parameter.SYMPTOMATIC_PROB)
    for age in range(AGES):
        infected = model.hazard[age] * people[first + Stage.S, age]
        onsets = _given(model, Parameter.ONSET_RATE) * people[first + Stage.E, age]
        cleared = recovery * people[first + Stage.ASYMPTOMATIC, age]
        ended = recovery * people[first + Stage.SYMPTOMATIC, age]
        admitted = severity * model.admission_prob[model.set, age] * ended
        slope[first + Stage.S, age] = -infected
        slope[first + Stage.E, age] = infected - onsets
        slope[first + Stage.ASYMPTOMATIC, age] = (1 - symptoms) * onsets - cleared
        slope[first + Stage.SYMPTOMATIC, age] = symptoms * onsets - ended
        slope[first + Stage.R, age] = cleared + ended - admitted
        slope[Stage.INFECTED, age] += infected
        slope[Stage.ADMITTED, age] += admitted


@kernel
def _hospital_slopes(model: Bristol) -> None:
    people, slope = model.trial, model.slope
    for age in range(AGES):
        from_acute = _given(model, Parameter.ACUTE_RATE) * people[Stage.ACUTE, age]
        from_intensive = _given(model, Parameter.INTENSIVE_RATE) * people[Stage.INTENSIVE, age]
        worse = _given(model, Parameter.INTENSIVE_PROB) * from_acute
        dying = _given(model, Parameter.ACUTE_DEATH_PROB) * (from_acute - worse)
        dying += model.intensive_death_prob[model.set, age] * from_intensive
        slope[Stage.ACUTE, age] = slope[Stage.ADMITTED, age] - from_acute
        slope[Stage.INTENSIVE, age] = worse - from_intensive
        slope[Stage.DEAD, age] = dying
        slope[Stage.R, age] += from_acute - worse + from_intensive - dying


@kernel
def _vaccinate(model: Bristol, day: int) -> None:
    """A constant hazard for those out of hospital, until the group's uptake is reached."""
    state = model.state
    for age in range(AGES):
        wanted = _given(model, Parameter.UPTAKE) * model.population[age] - state[Stage.DOSED, age]
        if day < model.first_dose_day[age] or wanted <= 0.0:
            continue
        eligible = 0.0
        for stage in range(VACCINATED):
            eligible += state[stage, age]
        share = min(-np.expm1(-_given(model, Parameter.DOSE_RATE) / STEPS_A_DAY), wanted / eligible)
        state[Stage.DOSED, age] += share * eligible
        for stage in range(VACCINATED):
            state[stage + VACCINATED, age] += share * state[stage, age]
            state[stage, age] *= 1 - share


@kernel
def _total(model: Bristol, stage: int) -> float:
    people = 0.0
    for age in range(AGES):
        people += model.state[stage, age]
    return people


@kernel
def _record(model: Bristol, row: int) -> None:
    model.output[row, Output.INFECTIONS] = _total(model, Stage.INFECTED)
    model.output[row, Output.COVID_ADMISSIONS] = _total(model, Stage.ADMITTED)
    model.output[row, Output.DEATHS] = _total(model, Stage.DEAD)
    model.output[row, Output.COVID_BEDS] = _total(model, Stage.ACUTE) + _total(model, Stage.INTENSIVE)
    model.output[row, Output.ICU_BEDS] = _total(model, Stage.INTENSIVE)
    model.output[row, Output.DOSED] = _total(model, Stage.DOSED)
