"""A step of the two-variant model. Later stages go first, so that nobody moves twice in a step."""

from ..jit import entry_point, inlined, kernel
from ..random import derive
from .compartments import (
    CONFIRMED,
    FIRST_ICU,
    GROUPS,
    PEOPLE_ROWS,
    PER_VARIANT,
    ROWS,
    SEEDED_GROUP,
    STAGES,
    STEPS_A_DAY,
    Epidemic,
    Factor,
    Row,
    Stage,
    Survey,
    Trend,
)
from .flows import (
    UNCOUNTED,
    about,
    draw_ahead,
    give,
    give_across,
    move,
    move_all,
    move_drawn,
    take,
    take_all,
    weighted_total,
)
from .risks import set_dose_risks, set_infection_risks
from .surveillance import advance_surveys, enter_survey, record_day


@entry_point
def run_two_variant(epidemic: Epidemic, first_day: int, end_day: int) -> None:
    for particle in range(len(epidemic.count) // ROWS):
        epidemic.first_row = particle * ROWS
        for day in range(first_day, end_day):
            for step in range(day * STEPS_A_DAY, (day + 1) * STEPS_A_DAY):
                epidemic.step, epidemic.width = step, epidemic.rates.width[step]
                epidemic.draws = derive(derive(epidemic.key, 0, particle), 1, step)
                _step(epidemic)
            record_day(epidemic, particle * (end_day - first_day) + day - first_day)


@kernel
def _step(epidemic: Epidemic) -> None:
    set_infection_risks(epidemic)
    if epidemic.width > GROUPS:
        set_dose_risks(epidemic)
    advance_surveys(epidemic)
    _lose_immunity(epidemic)
    _draw_leavers(epidemic)
    _treat(epidemic, 0)
    _treat(epidemic, CONFIRMED)
    _confirm(epidemic)
    _end_illness(epidemic)
    _advance_illness(epidemic)
    _infect(epidemic)


@inlined
def _trend(epidemic: Epidemic, trend: int) -> float:
    return epidemic.rates.trend[epidemic.step, trend]


@kernel
def _draw_leavers(epidemic: Epidemic) -> None:
    for row in range(PEOPLE_ROWS):
        stage = row if row < STAGES else row - CONFIRMED
        epidemic.leaving_prob[row] = epidemic.rates.leaving_prob[epidemic.step, stage]
    epidemic.leaving_prob[Stage.R] = 0.0  # they may also catch Delta
    draw_ahead(epidemic, 0, PEOPLE_ROWS)


@inlined
def _progress(epidemic: Epidemic, source: int, target: int) -> None:
    move_drawn(epidemic, source, target, UNCOUNTED)


@kernel
def _vaccinate(epidemic: Epidemic, stage: int) -> None:
    """Called once a stage's leavers have gone, and before its newcomers arrive."""
    if epidemic.width > GROUPS:
        take(epidemic, stage, 1.0, Factor.DOSE)
        give_across(epidemic, stage, 0, epidemic.width - GROUPS, GROUPS)
        for first in range(0, epidemic.width, PER_VARIANT):
            give_across(epidemic, Row.DOSES_GIVEN, first, first + 2 * GROUPS, -first)


@kernel
def _lose_immunity(epidemic: Epidemic) -> None:
    move(epidemic, Stage.R, Row.WANED, 1.0, Factor.LEAVES_R)
    take(epidemic, Row.WANED, 1.0, Factor.REINFECTION)
    give_across(epidemic, Row.INFECTED, 0, PER_VARIANT, 2 * PER_VARIANT)
    _vaccinate(epidemic, Stage.R)


@kernel
def _treat(epidemic: Epidemic, known: int) -> None:
    """The hospital pathway of the unconfirmed (`known` is 0) or of the confirmed."""
    _progress(epidemic, Stage.H_R + known, Stage.R)
    _progress(epidemic, Stage.H_D2 + known, Row.HOSPITAL_DEATHS)
    _progress(epidemic, Stage.H_D1 + known, Stage.H_D2 + known)
    _progress(epidemic, Stage.W_R2 + known, Stage.R)
    _progress(epidemic, Stage.W_R1 + known, Stage.W_R2 + known)
    _progress(epidemic, Stage.W_D + known, Row.HOSPITAL_DEATHS)
    _progress(epidemic, Stage.ICU_WR + known, Stage.W_R1 + known)
    _progress(epidemic, Stage.ICU_WD + known, Stage.W_D + known)
    _progress(epidemic, Stage.ICU_D2 + known, Row.HOSPITAL_DEATHS)
    _progress(epidemic, Stage.ICU_D1 + known, Stage.ICU_D2 + known)
    _progress(epidemic, Stage.ICU_PRE + known, Row.LEAVING)
    mortality = _trend(epidemic, Trend.DEATH)
    move(epidemic, Row.LEAVING, Stage.ICU_D1 + known, mortality, Factor.DIES_IN_ICU)
    move(epidemic, Row.LEAVING, Stage.ICU_WD + known, mortality, Factor.DIES_AFTER_ICU)
    move_all(epidemic, Row.LEAVING, Stage.ICU_WR + known)


@kernel
def _confirm(epidemic: Epidemic) -> None:
    for stage in range(FIRST_ICU, STAGES):
        epidemic.leaving_prob[stage] = epidemic.rates.confirmation_prob
    draw_ahead(epidemic, FIRST_ICU, STAGES)
    for stage in range(FIRST_ICU, STAGES):
        move_drawn(epidemic, stage, stage + CONFIRMED, Row.ADMISSIONS)


@kernel
def _admit(epidemic: Epidemic, source: int, known: int) -> None:
    move(epidemic, source, Stage.ICU_PRE + known, _trend(epidemic, Trend.ICU), Factor.ICU)
    move(epidemic, source, Stage.H_D1 + known, _trend(epidemic, Trend.DEATH), Factor.DIES_ON_WARD)
    move_all(epidemic, source, Stage.H_R + known)


@kernel
def _end_illness(epidemic: Epidemic) -> None:
    _progress(epidemic, Stage.G_D2, Row.OTHER_DEATHS)
    _progress(epidemic, Stage.G_D1, Stage.G_D2)
    _progress(epidemic, Stage.I_C2, Row.LEAVING)
    move(epidemic, Row.LEAVING, Row.SEVERE, _trend(epidemic, Trend.SEVERE), Factor.SEVERE)
    move_all(epidemic, Row.LEAVING, Stage.R)
    move(epidemic, Row.SEVERE, Stage.G_D1, 1.0, Factor.DIES_OUTSIDE)
    move(epidemic, Row.SEVERE, Row.DIAGNOSED, _trend(epidemic, Trend.CONFIRMED_ON_ARRIVAL), Factor.ALL)
    give(epidemic, Row.ADMISSIONS)
    _admit(epidemic, Row.DIAGNOSED, CONFIRMED)
    _admit(epidemic, Row.SEVERE, 0)


@kernel
def _advance_illness(epidemic: Epidemic) -> None:
    _progress(epidemic, Stage.I_C1, Stage.I_C2)
    _progress(epidemic, Stage.I_P, Stage.I_C1)
    _vaccinate(epidemic, Stage.I_P)
    _progress(epidemic, Stage.I_A, Stage.R)
    _vaccinate(epidemic, Stage.I_A)
    _progress(epidemic, Stage.E2, Row.LEAVING)
    _vaccinate(epidemic, Stage.E2)
    surveyed = weighted_total(epidemic, Row.LEAVING, Factor.IN_SEROSURVEY)
    enter_survey(epidemic, Survey.EUROIMMUN_PRE, surveyed)
    enter_survey(epidemic, Survey.ROCHE_PRE, surveyed)
    move(epidemic, Row.LEAVING, Stage.I_P, 1.0, Factor.SYMPTOMS)
    give(epidemic, Row.CASES)
    move_all(epidemic, Row.LEAVING, Stage.I_A)
    _progress(epidemic, Stage.E1, Stage.E2)
    _vaccinate(epidemic, Stage.E1)


@kernel
def _seed(epidemic: Epidemic, variant: int, mean: float) -> None:
    count, first = epidemic.count, epidemic.first_row
    seeds = min(about(epidemic, mean), count[first + Stage.S, SEEDED_GROUP])
    count[first + Stage.S, SEEDED_GROUP] -= seeds
    count[first + Row.INFECTED, variant * PER_VARIANT + SEEDED_GROUP] += seeds


@kernel
def _infect(epidemic: Epidemic) -> None:
    move(epidemic, Stage.S, Row.INFECTED, 1.0, Factor.INFECTION)
    take(epidemic, Row.INFECTED, 1.0, Factor.WITH_DELTA)
    give_across(epidemic, Row.INFECTED, 0, PER_VARIANT, PER_VARIANT)
    _seed(epidemic, 0, _trend(epidemic, Trend.ALPHA_SEEDS))
    _seed(epidemic, 1, _trend(epidemic, Trend.DELTA_SEEDS))
    _vaccinate(epidemic, Stage.S)
    enter_survey(epidemic, Survey.PCR_PRE, weighted_total(epidemic, Row.INFECTED, Factor.IN_REACT))
    move_all(epidemic, Row.INFECTED, Stage.E1)
    give(epidemic, Row.INFECTIONS)
    take_all(epidemic, Row.WANED)
    for first in range(0, epidemic.width, PER_VARIANT):
        give_across(epidemic, Stage.S, first, first + PER_VARIANT, -first)
