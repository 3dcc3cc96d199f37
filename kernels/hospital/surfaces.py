"""The environmental route: a load on the surfaces of each bay and ward, which outlives its source."""

from ..jit import apart, inlined, kernel
from .codes import Daily, Route
from .exposure import infect_struck, set_ward_hazard
from .protection import separation
from .recording import count
from .tables import Hospital, Pathogen, team_cell, team_group
from .weights import has_symptoms, next_infectious


@kernel
def clean_bay(h: Hospital, bay: int) -> None:
    count(h, Daily.TERMINAL_CLEANS)
    for v in h.pathogens:
        v.bays.load[bay] *= v.traits.left_after_clean


@kernel
def clean_ward(h: Hospital, ward: int) -> None:
    """Its toilets and equipment."""
    for v in h.pathogens:
        v.wards.load[ward] *= v.traits.left_after_clean


@inlined
def _soil(h: Hospital, v: Pathogen, first: int, end: int) -> None:
    place = next_infectious(v, first, end)
    while place < end:
        person = h.places.occupant[place]
        if has_symptoms(h, v, person):
            in_bed, shed = place < h.layout.beds, v.people.shedding[person]
            v.wards.load[h.places.ward[place]] += shed * (separation(h, place) if in_bed else 1.0)
            if in_bed:
                v.bays.load[h.places.cell[place]] += shed
        place = next_infectious(v, place + 1, end)


@apart
def expose_to_surfaces(h: Hospital, v: Pathogen) -> None:
    """Patients meet their bay's load and their ward's. A ward's own staff soil the ward, and meet that."""
    layout, traits, shift = h.layout, v.traits, h.shift
    group, teams = team_group(h, shift, 0, 0), team_cell(h, shift, 0, 0)
    _soil(h, v, 0, layout.beds)
    _soil(h, v, layout.group_start[group], layout.group_start[group + layout.wards])
    for ward in range(layout.wards):
        set_ward_hazard(h, ward, traits.ward_surface_rate * v.wards.load[ward])
    for bay in range(layout.bays):
        v.cells.met[bay] += h.places.ward_hazard[bay]
        v.cells.met[bay] += traits.surface_rate * v.bays.load[bay]
        v.bays.load[bay] *= traits.surface_survival
    for ward in range(layout.wards):
        v.cells.met[teams + ward] += traits.staff_surface_rate * v.wards.load[ward]
        v.wards.load[ward] *= traits.surface_survival
    infect_struck(h, v, 0, layout.bays, Route.PATIENT_FROM_ENVIRONMENT)
    infect_struck(h, v, teams, teams + layout.wards, Route.STAFF_FROM_ENVIRONMENT)
