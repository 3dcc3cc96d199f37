"""The names behind the numbers in the engine's columns."""

from enum import IntEnum, auto

NONE = -1


class Code(IntEnum):
    """Members count from zero, so that they can index a table."""

    @staticmethod
    def _generate_next_value_(name: str, start: int, count: int, last_values: list[int]) -> int:
        return count


class Stage(Code):
    SUSCEPTIBLE = auto()
    EXPOSED = auto()
    PRESYMPTOMATIC = auto()
    SYMPTOMATIC = auto()
    ASYMPTOMATIC = auto()
    RECOVERED = auto()


class Course(Code):
    """How an infection will turn out; drawn when it begins."""

    ASYMPTOMATIC = auto()
    MODERATE = auto()
    SEVERE = auto()


class Strain(Code):
    WILD_TYPE = auto()
    VARIANT = auto()


class Route(Code):
    PATIENT_FROM_BAY = auto()
    PATIENT_INDIRECT = auto()
    PATIENT_FROM_STAFF = auto()
    STAFF_FROM_PATIENT = auto()
    STAFF_FROM_STAFF = auto()
    STAFF_FROM_COMMUNITY = auto()
    PATIENT_FROM_COMMUNITY = auto()
    PATIENT_FROM_VISITOR = auto()
    PATIENT_FROM_ENVIRONMENT = auto()
    STAFF_FROM_ENVIRONMENT = auto()


CONTACT_ROUTES = int(Route.STAFF_FROM_COMMUNITY)  # those before it, which a contact kernel supplies


class Caught(Code):
    """Where someone's latest infection began."""

    HERE = auto()
    OUTSIDE = auto()
    ADMITTED_FOR_IT = auto()


class Role(Code):
    NURSE = auto()
    DOCTOR = auto()


class Arrival(Code):
    """Why a patient came."""

    INITIAL = auto()
    OTHER = auto()
    CASE = auto()
    READMISSION = auto()


class Cohort(Code):
    """What the hospital believes of a patient."""

    GENERAL = auto()
    SUSPECTED = auto()
    POSITIVE = auto()


class Pool(Code):
    """The kinds of free bed. The first seven follow who lies nearby, and the next four the kind of ward."""

    GREEN = auto()
    RED_SINGLE = auto()
    RED_EMPTY_BAY = auto()
    GENERAL_BAY = auto()
    SUSPECTED_BAY = auto()
    POSITIVE_BAY = auto()
    MIXED_BAY = auto()
    WARD = auto()
    ICU = auto()
    CASE_WARD = auto()
    CASE_ICU = auto()
    COHORT_BAY = auto()
    CLOSED = auto()


class Timer(Code):
    """The kinds in a pathogen's calendar. Their number is a power of two."""

    STAGE = auto()
    VACCINE = auto()
    READMISSION = auto()
    SWAB = auto()
    RESULT = auto()
    ISOLATION = auto()
    RELEASE = auto()
    PROPHYLAXIS = auto()


class Due(Code):
    """The same in the hospital's own calendar."""

    DISCHARGE = auto()
    TRACE = auto()


TIMERS, DUES = len(Timer), len(Due)


class Sampled(Code):
    """Rows of `Rules.quantiles`. The stays come first, and index `Rules.stay_factor` too."""

    OTHER_STAY = auto()
    ICU_STAY = auto()
    AGE = auto()


class Spell(Code):
    """The same for `Traits`."""

    CASE_STAY = auto()
    SEVERE_STAY = auto()
    EXTRA_STAY = auto()
    LATENT = auto()
    PRESYMPTOMATIC = auto()
    RECOVERY = auto()
    SEVERE_RECOVERY = auto()
    STAFF_RECOVERY = auto()
    IMMUNITY = auto()
    PRIOR_EXPOSURES = auto()
    SHEDDING = auto()


class Assay(Code):
    PCR = auto()
    LATERAL_FLOW = auto()
    PERFECT = auto()
    RAPID = auto()


class Screen(Code):
    UNTESTED = auto()
    CLEAR = auto()
    CARRIER = auto()


class Isolation(Code):
    """Why a member of staff is off work."""

    NOT_ISOLATING = auto()
    SYMPTOMS = auto()
    TRUE_POSITIVE = auto()
    FALSE_POSITIVE = auto()


class Draw(Code):
    """The purposes of random draws. Append only: a changed number changes every seeded result."""

    STAFF = auto()
    INITIAL_PATIENT = auto()
    OTHER_PATIENT = auto()
    CASE_PATIENT = auto()
    REPLACEMENT = auto()
    ARRIVALS = auto()
    AGE = auto()
    SEX = auto()
    CARE_HOME = auto()
    ICU = auto()
    STAY = auto()
    BED = auto()
    DEATH = auto()
    READMISSION = auto()
    IMPORTED = auto()
    INFECTION_AGE = auto()
    LOOKALIKE = auto()
    RESISTANCE = auto()
    PRIOR_EXPOSURES = auto()
    ROUTE = auto()
    INFECTOR = auto()
    STRAIN = auto()
    ASYMPTOMATIC = auto()
    SEVERE = auto()
    LATENT = auto()
    PRESYMPTOMATIC = auto()
    RECOVERY = auto()
    IMMUNITY = auto()
    VACCINE = auto()
    ADMISSION_TEST = auto()
    SYMPTOM_TEST = auto()
    RETEST = auto()
    TEST = auto()
    COMPLIANCE = auto()
    SELF_ISOLATION = auto()
    ISOLATION_LENGTH = auto()
    RELEASED = auto()
    SWAP = auto()
    CONTACTS = auto()
    ROUND = auto()
    MEETING = auto()
    REPEAT_SWAB = auto()
    PROTECTED = auto()
    IMMUNE = auto()
    EXTRA_STAY = auto()
    NEW_SYMPTOMS = auto()
    GOES_OFF = auto()
    SICK_LEAVE = auto()
    ROOM = auto()
    TRANSFER = auto()
    PROPHYLAXIS = auto()
    SUPPRESSED = auto()
    SYMPTOM_AGE = auto()
    SHEDDING = auto()


class Event(Code):
    START_WORK = auto()
    STOP_WORK = auto()
    ADMISSION = auto()
    TURNED_AWAY = auto()
    MOVE = auto()
    MISPLACED = auto()
    DISCHARGE = auto()
    DEATH = auto()
    INFECTION = auto()
    INFECTIOUS = auto()
    ONSET = auto()
    RECOVERY = auto()
    WANING = auto()
    VACCINATION = auto()
    TEST = auto()
    NEGATIVE_SCREENS = auto()
    COHORT = auto()
    ISOLATION = auto()
    RETURN = auto()
    TRACED = auto()
    CASE = auto()
    CLOSURE = auto()
    REOPENING = auto()
    PROPHYLAXIS = auto()


class Daily(Code):
    """Columns of the hospital's daily table: counts, sums over ticks, and stocks."""

    OTHER_ADMISSIONS = auto()
    OTHER_TURNED_AWAY = auto()
    MISPLACED = auto()
    DISCHARGES = auto()
    OTHER_DEATHS = auto()
    PATIENT_TESTS = auto()
    STAFF_TESTS = auto()
    POSITIVE_TESTS = auto()
    REPLACEMENT_STAFF = auto()
    TRACED_CONTACTS = auto()
    TRIGGERED_DAYS = auto()
    RAPID_TESTS = auto()
    STRIP_TESTS = auto()
    ANTIVIRAL_COURSES = auto()
    TERMINAL_CLEANS = auto()
    WARD_MOVES = auto()
    STAFF_TICKS_LOST = auto()
    TRACED_TICKS = auto()
    ROOM_WAIT_TICKS = auto()
    CLOSED_BED_TICKS = auto()
    RESERVED_BED_TICKS = auto()
    OCCUPIED_BEDS = auto()
    POSITIVE_BEDS = auto()
    CLOSED_BEDS = auto()
    STAFF_ABSENT = auto()
    STAFF_EVER_INFECTED = auto()


class Supply(Code):
    """Columns of the table of what controls use each day."""

    PRECAUTION_DAYS = auto()
    SURGICAL_MASKS = auto()
    FFP3_MASKS = auto()
    GOWNED_VISITS = auto()
    AIR_CLEANERS = auto()
    NEW_ROOMS = auto()


class Tally(Code):
    """Columns of a pathogen's daily table. The routes come first, in the order of `Route`."""

    PATIENT_FROM_BAY = auto()
    PATIENT_INDIRECT = auto()
    PATIENT_FROM_STAFF = auto()
    STAFF_FROM_PATIENT = auto()
    STAFF_FROM_STAFF = auto()
    STAFF_FROM_COMMUNITY = auto()
    INFECTED_ON_ADMISSION = auto()
    PATIENT_FROM_VISITOR = auto()
    PATIENT_FROM_ENVIRONMENT = auto()
    STAFF_FROM_ENVIRONMENT = auto()
    ADMISSIONS = auto()
    READMISSIONS = auto()
    TURNED_AWAY = auto()
    DEATHS = auto()
    NEW_CASES = auto()
    HOSPITAL_ONSET = auto()
    HOSPITAL_ONSET_8PLUS = auto()
    OUTBREAKS = auto()
    OUTBREAK_PATIENTS = auto()
    OUTBREAK_STAFF = auto()
    OUTBREAK_AT_RISK = auto()
    BAY_MATES_EXPOSED = auto()
    BAY_MATES_INFECTED = auto()
    OUTBREAK_TICKS = auto()
    EXTRA_BED_TICKS = auto()
    BEDS = auto()
    POSITIVE_BEDS = auto()
    STAFF_EVER_INFECTED = auto()
    PATIENT_INFECTED_NOW = auto()
    STAFF_INFECTED_NOW = auto()
