"""The state of one replicate.

A *place* is a bed or a staff post. Beds come first, by ward and bay; then posts, by team. A team is the
staff of one shift, ward-based or roaming, with one home ward. A *cell* is a bay or a team, whose places
share a hazard; a *group* is a ward or a team; a *side* is all the wards, or all the ward-based or the roaming
teams of a shift. Each is one run of places. What exposure needs is stored by place, and the rest by person.
Beds, stays and absence belong to the `Hospital`; each `Pathogen` has its own infections, hazards and cases.
Kernels call them `h` and `v`.
"""

import numpy as np

from ..jit import inlined
from ..structs import Column, Field, Grid, Struct
from .rules import Rules, Traits

TRACED = 1 << 30


class Layout(Struct, read_only=True):
    beds: int
    bays: int
    wards: int
    ward: Column[np.int32]  # by place; a roaming post's is its home ward
    group_start: Column[np.int32]  # first place of each group, and one past the last
    side: Column[np.int32]  # by group
    cell: Column[np.int32]  # by place: its bay if a bed, else bays + its team
    cell_start: Column[np.int32]
    bay_start: Column[np.int32]  # first bay of each ward, and one past the last
    fixed_pool: Column[np.int8]  # by ward: the Pool of its kind
    first_doctor: Column[np.int32]  # by group; a team's doctors follow its nurses


class People(Struct, scratch=("fields", "columns")):
    """A row is cleared as it is first taken, and reused once its person has left for good."""

    key: Field[np.uint64]
    id: Field[np.int32]  # unique in the replicate; NONE in a spare row
    place: Field[np.int32]
    touched: Field[np.int32]  # a bit for each pathogen that has concerned them; most patients have none
    in_hand: Field[np.int32]  # the same, where a swab is planned or awaited; and TRACED
    staff: Field[np.bool_]
    age: Field[np.int8]
    female: Field[np.bool_]
    arrived_tick: Field[np.int32]
    vaccinated_by: Field[np.int32]  # the last day on which they can have a first dose
    discharge_tick: Field[np.int32]
    cohort: Field[np.int8]  # the gravest of what is believed of them
    needs_icu: Field[np.bool_]
    needs_triage: Field[np.bool_]  # as they arrive
    queued: Field[np.bool_]  # for a single room
    room_tick: Field[np.int32]  # from which they can be moved to one
    any_ward: Field[np.bool_]  # they joined the queue as they arrived, and so have no ward of their own yet
    absences: Field[np.int8]  # the pathogens for which they are off work
    post: Field[np.int32]  # from which they went into isolation
    compliance: Field[np.float32]  # takes part in screening if below the scenario's compliance
    traced_until: Column[np.int32]  # the tick of their test as a contact
    traced_test_tick: Column[np.int32]
    ever_infected: Field[np.bool_]  # of staff
    precautions: Field[np.bool_]  # takes them now, as a contact
    last_trace: Column[np.int32]  # the number of the last trace that named them
    index_tick: Column[np.int32]  # when they were last an index case
    index_cases: Column[np.int32]  # a stack of those whose contacts are still to be traced
    index_count: int
    traces: int
    batch: Column[np.int32]  # scratch: those who arrive or leave together
    spare_rows: Column[np.int32]
    spares: int
    rows_used: int
    ids_used: int


class Infections(Struct, scratch=("fields", "columns")):
    """People's rows for one pathogen. A row is blank, but for its resistance, until it is touched."""

    stage: Field[np.int8]
    course: Field[np.int8]
    strain: Field[np.int8]
    shedding: Field[np.float32]  # in their latest infection, relative to the mean
    caught: Field[np.int8]
    source_ward: Field[np.int32]  # of the patient who infected them; NONE if none did
    infections: Field[np.int32]
    encounters: Field[np.int32]  # those, and the thresholds passed in a contact that did not infect
    unvaccinated: Field[np.bool_]  # whatever their place in the queue: they were admitted for it
    doses_logged: Field[np.int8]
    treated: Field[np.bool_]  # takes prophylaxis now
    resistance: Column[np.float32]  # what is left of it, while they are susceptible with no threshold
    infected_tick: Field[np.int32]
    infectious_tick: Field[np.int32]
    onset_tick: Field[np.int32]
    recovery_tick: Field[np.int32]
    belief: Field[np.int8]  # a Cohort
    had_symptoms: Field[np.bool_]  # in this stay
    case_patient: Field[np.bool_]  # symptoms or a positive result in this stay
    reported: Field[np.bool_]  # the ward has acted on their case
    followed_until: Field[np.int32]  # as the bay mate of a case
    awaits_result: Field[np.bool_]
    swab_tick: Field[np.int32]
    swab_bed: Field[np.int32]  # where they lay then; NONE for a swab on arrival
    swab_positive: Field[np.bool_]
    isolation: Field[np.int8]
    known_case: Field[np.bool_]  # has been sent home, or released as a case, for their latest infection
    self_isolated: Field[np.bool_]  # and that for its symptoms


class Places(Struct, scratch=("columns",)):
    occupant: Field[np.int32]
    ward: Field[np.int32]  # a copy of the layout's, to lie beside the occupant
    cell: Field[np.int32]  # likewise
    position: Field[np.int32]  # of a free bed in its pool's list
    group_present: Column[np.int32]
    side_present: Column[np.int32]  # kept for staff only
    passed_cells: Column[np.int32]  # scratch
    struck: Column[np.int32]  # scratch: the places past their thresholds, and then those of them struck
    ward_hazard: Column[np.float64]  # scratch, by bay: looking each one's ward up would not vectorise well


class Risks(Struct):
    """Places' rows for one pathogen."""

    threshold: Column[np.float64]  # the total of its cell that the occupant resists; infinite if not at risk
    weight: Column[np.float64]  # the occupant's infectiousness
    infectious: Column[np.uint64]  # a bit for each place with weight
    group_weight: Column[np.float64]
    block_weight: Column[np.float64]
    side_weight: Column[np.float64]


class Screens(Struct, scratch=("fields",)):
    """What screening for one pathogen would meet. It is kept up only while there is screening."""

    state: Field[np.int8]  # by place: a Screen
    turn: Field[np.int32]  # by place: the tick of the interval in which its post is tested
    tested: Column[np.int32]  # by turn
    position: Field[np.int32]  # by place: its number when posts are ordered by turn
    carriers: Column[np.uint64]  # a bit for each position


class Cells(Struct):
    met: Column[np.float64]  # the total hazard since the run began
    lowest: Column[np.float64]  # no threshold in the cell is below this
    weight: Column[np.float64]


class Bays(Struct):
    """For one pathogen."""

    load: Column[np.float64]  # on its surfaces
    cases: Column[np.int32]  # since it was last clear
    clear_tick: Column[np.int32]
    closed: Column[np.bool_]


class Wards(Struct):
    """For one pathogen. A cluster is a run of cases with no long gap, from one of hospital onset."""

    load: Column[np.float64]
    bays_with_cases: Column[np.int32]
    closing: Column[np.bool_]
    closing_tick: Column[np.int32]
    closed: Column[np.bool_]
    cases: Column[np.int32]  # in its latest cluster
    case_tick: Column[np.int32]  # the latest of them
    staff_cases: Column[np.int32]  # that are not yet counted in an outbreak
    entries_counted: Column[np.int32]  # its entries, less the patients who are not yet counted as at risk


class Hazards(Struct):
    """One pathogen's in this tick, under the `mixing` kernel."""

    unprotected_patient_weight: float
    from_colleagues: float
    from_any_patient: float  # to roaming staff
    from_team: Column[np.float64]  # by ward: to its patients from its ward-based staff
    from_roaming: Column[np.float64]  # and from roaming staff
    from_patients: Column[np.float64]  # to its staff from its patients


class Beds(Struct):
    free: Grid[np.int32]  # by Pool: a list of its free beds, in no order
    free_count: Column[np.int32]
    pool: Column[np.int8]  # by bay
    cohort_count: Grid[np.int32]  # bay, Cohort. General patients are many, and are not counted here.
    closed: Column[np.int8]  # by bay: the pathogens for which it is
    held_for: Column[np.int8]  # by bay: the pathogen whose cohort it holds, or NONE
    red: Column[np.int32]  # by ward: above zero if it is set aside for cases now
    ward_closed: Column[np.int8]  # the pathogens for which it is
    holding: Column[np.bool_]  # by ward: it keeps its patients, who may be incubating something
    entries: Column[np.int32]  # by ward: patients who have come to it
    cases: Column[np.int32]  # by ward: its suspects and cases
    case_ticks: Column[np.int32]  # their sum over today's ticks
    queue: Column[np.int32]  # the patients who wait for a single room, in order
    queue_length: int
    cohort_bays: int
    closed_beds: int


class Timers(Struct, scratch=("slots", "due")):
    """A calendar: for each kind of timer and each tick, a list of the people due."""

    due: Grid[np.int32]  # person, kind: one more than the tick; zero if it is not set
    first: Grid[np.int32]  # tick, kind: the slot at which its list begins
    slots: Column[np.int32]
    spare_pages: Column[np.int32]  # a stack of their first slots, from row 1 to row `spares`
    spares: int
    ticks: int
    next_tick: Column[np.int32]  # by kind: the first tick that has not been served
    unfetched: Column[np.int32]  # by kind: the slot of the first in this tick's list who has not been fetched
    out_of_pages: bool


class Log(Struct):
    enabled: bool
    length: int  # may pass the columns' length: the replicate is then run again with more room
    tick: Column[np.int32]
    event: Column[np.int8]
    detail: Column[np.int32]
    person: Column[np.int32]
    place: Column[np.int32]
    infector: Column[np.int32]
    staff: Column[np.bool_]
    pathogen: Column[np.int8]
    strain: Column[np.int8]
    age: Column[np.int8]
    female: Column[np.bool_]
    care_home: Column[np.bool_]


class Pathogen(Struct):
    traits: Traits
    people: Infections
    places: Risks
    screens: Screens
    cells: Cells
    bays: Bays
    wards: Wards
    hazards: Hazards
    timers: Timers
    number: int
    daily: Grid[np.int32]  # day, Tally
    owed: float  # the part of an admission that is still to come
    arrived: int
    case_patients: int
    positive_patients: int
    infected: Column[np.int64]  # patients in beds, and staff, who are exposed or infectious now
    staff_ever_infected: int
    bays_with_cases: int
    swabs_outdated: bool  # the rules for testing patients have just changed
    arrives_infected: bool  # scratch, of the patient being admitted
    arrival_test: int  # likewise: an Assay, or NONE


class Hospital(Struct):
    rules: Rules
    layout: Layout
    pathogens: tuple[Pathogen, ...]
    people: People
    places: Places
    beds: Beds
    timers: Timers
    log: Log
    daily: Grid[np.int32]  # day, Daily
    supplies: Grid[np.float64]  # day, Supply
    ward_infections: Grid[np.int32]  # week, 2 * ward + staff
    cases: Grid[np.int32]  # staff, Course: infections that began after the warm-up
    transmissions: Grid[np.int32]  # staff, Course of the infector
    presymptomatic_transmissions: int
    waiting: Column[np.int64]  # queued for a ward bed, for an ICU bed
    rules_are_new: bool
    key: np.uint64
    tick: int
    day: int
    shift: int
    first_counted_day: int
    patients: int
    positive_patients: int
    taking_precautions: int
    staff_absent: int
    staff_ever_infected: int
    out_of_rows: bool  # or of pages for timers; the replicate is then run again with more room


@inlined
def key_of(h: Hospital, v: Pathogen, person: int) -> np.uint64:
    """For a person's draws that concern this pathogen alone."""
    return h.people.key[person] ^ v.traits.salt


@inlined
def panel_key(h: Hospital, v: Pathogen, person: int) -> np.uint64:
    return h.people.key[person] ^ v.traits.panel_salt


@inlined
def touch(h: Hospital, v: Pathogen, person: int) -> None:
    """Whatever leaves a mark on a person's row for a pathogen, or sets a timer but a swab's, calls this."""
    h.people.touched[person] |= 1 << v.number


@inlined
def is_touched(h: Hospital, v: Pathogen, person: int) -> bool:
    return h.people.touched[person] >> v.number & 1 == 1


@inlined
def is_single(h: Hospital, bay: int) -> bool:
    return h.layout.cell_start[bay + 1] - h.layout.cell_start[bay] == 1


@inlined
def team_side(shift: int, roaming: int) -> int:
    return 1 + 2 * shift + roaming


@inlined
def team_group(h: Hospital, shift: int, roaming: int, ward: int) -> int:
    return team_side(shift, roaming) * h.layout.wards + ward


@inlined
def team_cell(h: Hospital, shift: int, roaming: int, ward: int) -> int:
    return h.layout.bays + (2 * shift + roaming) * h.layout.wards + ward


@inlined
def group_of(h: Hospital, place: int) -> int:
    """A bed's ward; or for a post, the wards and then its team."""
    team = h.places.cell[place] - h.layout.bays
    return h.places.ward[place] if team < 0 else h.layout.wards + team


@inlined
def is_roaming(h: Hospital, place: int) -> bool:
    return place >= h.layout.beds and h.layout.side[group_of(h, place)] & 1 == 0


@inlined
def shift_start(h: Hospital, shift: int) -> int:
    """The first post of a shift; one past the last post for the shift after the last."""
    return h.layout.group_start[team_group(h, shift, 0, 0)]
