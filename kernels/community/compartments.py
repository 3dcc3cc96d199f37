"""The tables of the two-variant model (Imai et al. 2023). Stages have the paper's names.

A row holds one stage's count in every stratum: by infection, then vaccine stratum, then group. So the strata
that can be occupied are always the first so many: one block until vaccines act, four until Delta comes.
"""

from enum import IntEnum, auto

import numpy as np

from ..random import Key
from ..structs import Column, Grid, Struct
from .binomial import Binomials
from .lanes import WIDTH

AGE_BANDS = 17
WORKERS, RESIDENTS = 17, 18  # of care homes
GROUPS = 19
SEEDED_GROUP = 3  # ages 15 to 19
VACCINE_STRATA = 4  # none, one dose, two doses, waned
PER_VARIANT = VACCINE_STRATA * GROUPS
STRATA = 3 * PER_VARIANT  # Alpha, Delta, and Delta after Alpha
STEPS_A_DAY = 4
ROW_LENGTH = (STRATA // WIDTH + 2) * WIDTH  # with spare places, which stay empty


class Stage(IntEnum):
    # These can be vaccinated. The susceptible stand in Alpha's strata.
    S = 0
    E1 = auto()
    E2 = auto()
    I_A = auto()
    I_P = auto()
    R = auto()
    # Ill at home
    I_C1 = auto()
    I_C2 = auto()
    G_D1 = auto()
    G_D2 = auto()
    DEAD = auto()
    # In hospital and unconfirmed: intensive care, then general beds. The confirmed are CONFIRMED rows on.
    ICU_WR = auto()
    ICU_WD = auto()
    ICU_D1 = auto()
    ICU_D2 = auto()
    ICU_PRE = auto()
    H_R = auto()
    H_D1 = auto()
    H_D2 = auto()
    W_R1 = auto()
    W_R2 = auto()
    W_D = auto()


VACCINABLE = int(Stage.I_C1)
FIRST_ICU, FIRST_GENERAL, FIRST_WARD = int(Stage.ICU_WR), int(Stage.ICU_PRE), int(Stage.H_R)
STAGES = len(Stage)
CONFIRMED = STAGES - FIRST_ICU
PEOPLE_ROWS = STAGES + CONFIRMED


class Row(IntEnum):
    # People between two stages, within a step
    LEAVING = PEOPLE_ROWS
    SEVERE = auto()
    DIAGNOSED = auto()
    INFECTED = auto()
    WANED = auto()
    # Tallies of the day
    INFECTIONS = auto()
    CASES = auto()
    ADMISSIONS = auto()
    HOSPITAL_DEATHS = auto()
    OTHER_DEATHS = auto()
    # Carried from step to step
    DOSES_GIVEN = auto()
    DOSES_OWED = auto()
    SURVEYS = auto()  # by Survey


ROWS = PEOPLE_ROWS + len(Row)


class Survey(IntEnum):
    """The parallel flows. Their rates are the same for all, so each is one count over the surveyed groups."""

    PCR_PRE = 0
    PCR_POSITIVE = auto()
    EUROIMMUN_PRE = auto()
    EUROIMMUN_POSITIVE = auto()
    ROCHE_PRE = auto()
    ROCHE_POSITIVE = auto()


class Factor(IntEnum):
    """Rows of a value for each stratum."""

    ALL = 0
    SYMPTOMS = auto()
    SEVERE = auto()
    DIES_OUTSIDE = auto()
    ICU = auto()
    DIES_ON_WARD = auto()
    DIES_IN_ICU = auto()
    DIES_AFTER_ICU = auto()
    SUSCEPTIBILITY = auto()
    INFECTIVITY = auto()
    INFECTIOUS_DAYS = auto()
    # One or zero
    HAS_DELTA = auto()
    IS_RESIDENT = auto()
    IN_PILLAR2 = auto()
    IN_REACT = auto()
    IN_SEROSURVEY = auto()
    # By Survey
    LEAVES_SURVEY = auto()
    TURNS_POSITIVE = auto()
    # Set anew in each step
    ALPHA_HAZARD = auto()  # on someone unvaccinated
    DELTA_HAZARD = auto()
    INFECTION = auto()
    WITH_DELTA = auto()
    LEAVES_R = auto()
    REINFECTION = auto()
    DOSE = auto()  # but for those with two doses, whose protection wanes at a constant rate


class Trend(IntEnum):
    """Columns of a value for each step."""

    BETA = 0
    CARE_HOME = auto()  # multiplies the rates within care homes
    SEVERE = auto()
    ICU = auto()
    DEATH = auto()
    CONFIRMED_ON_ARRIVAL = auto()
    ALPHA_SEEDS = auto()
    DELTA_SEEDS = auto()


class Output(IntEnum):
    INFECTIONS = 0
    COVID_ADMISSIONS = auto()
    GENERAL_BEDS = auto()
    ICU_BEDS = auto()
    HOSPITAL_DEATHS = auto()
    CARE_HOME_DEATHS = auto()
    COMMUNITY_DEATHS = auto()
    CASES = auto()
    DELTA_CASES = auto()
    PILLAR2_CASES = auto()
    PCR_POSITIVE = auto()
    EUROIMMUN_POSITIVE = auto()
    ROCHE_POSITIVE = auto()
    # Only with `reproduction`
    INFECTIOUS = auto()
    DELTA_INFECTIOUS = auto()
    R_EFFECTIVE_ALPHA = auto()
    R_EFFECTIVE_DELTA = auto()


class Rates(Struct, read_only=True):
    """What no run changes. Hazards are for a step."""

    trend: Grid[np.float64]
    width: Column[np.int64]  # by step: the strata that may be occupied
    doses: Grid[np.float64]  # by day, and by the vaccine stratum and group that they act on
    contacts: Grid[np.float64]  # person to person, a day; beta multiplies them
    worker_rate: float
    resident_rate: float
    leaving_prob: Grid[np.float64]  # by step and Stage
    waning_hazard: float
    confirmation_prob: float
    asymptomatic_infectivity: float
    reinfection_share: float  # of Delta's hazard, that those recovered from Alpha meet


class Epidemic(Struct):
    rates: Rates
    stochastic: bool
    reproduction: bool
    key: Key
    count: Grid[np.float64]  # ROWS for each particle
    output: Grid[np.float64]  # for each particle, a row for each day of the last advance
    outcomes: Grid[
        np.float64
    ]  # with `reproduction`: for each of those days, a row of admissions, then of deaths
    # Working space
    factor: Grid[np.float64]
    binomials: Binomials  # a row of places for the people who are taken, then one for each row of people
    leaving_prob: Column[np.float64]  # by row of people
    pressure: Grid[np.float64]  # by variant and group, with spare places
    hazard: Grid[np.float64]
    eigenvector: Grid[np.float64]
    first_row: int
    step: int
    width: int
    draws: Key
