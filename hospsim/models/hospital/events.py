"""The engine's log as the events table."""

from enum import IntEnum
from typing import Any

import numpy as np
import pyarrow as pa

from ...kernels.hospital.codes import NONE, Arrival, Cohort, Course, Event, Isolation, Route, Strain
from ...kernels.hospital.tables import Hospital
from .layout import Listing


def _names(codes: type[IntEnum]) -> list[str]:
    return [code.name.lower() for code in codes]


# What the log's `detail` means for each event that has one in words.
_DETAILS = {
    Event.ADMISSION: _names(Arrival),
    Event.TURNED_AWAY: _names(Arrival),
    Event.ONSET: _names(Course),
    Event.VACCINATION: ["", "first_dose", "second_dose"],
    Event.TEST: ["negative", "positive"],
    Event.COHORT: _names(Cohort),
    Event.ISOLATION: _names(Isolation),
    Event.CASE: ["community_onset", "hospital_onset"],
    Event.CLOSURE: ["bay", "ward"],
    Event.REOPENING: ["bay", "ward"],
}


def _where(known: Any, values: Any) -> pa.Array:
    return pa.array(values, mask=~known)


def _labels(known: Any, codes: Any, names: list[str]) -> pa.Array:
    return pa.array(names).take(_where(known, np.asarray(codes, np.int32)))


def _detail(event: Any, detail: Any, pathogen: Any, pathogens: tuple[str, ...]) -> pa.Array:
    offsets = np.full(len(Event), NONE)
    names: list[str] = []
    for code, words in _DETAILS.items():
        offsets[code] = len(names)
        names += words
    for_it = np.isin(event, (Event.ADMISSION, Event.TURNED_AWAY)) & (detail == Arrival.CASE)
    codes = np.where(for_it, len(names) + pathogen, offsets[event] + detail)
    return _labels(offsets[event] != NONE, codes, [*names, *pathogens])


def _places(hospital: Hospital, listing: Listing, place: Any) -> dict[str, pa.Array]:
    layout = hospital.layout
    in_bed, in_post = (place != NONE) & (place < layout.beds), place >= layout.beds
    bed, team = place * in_bed, (layout.cell[place] - layout.bays) // layout.wards
    return {
        "ward": _where(place != NONE, listing.ward[layout.ward[place]]),
        "bay": _where(in_bed, listing.bay[layout.cell[bed]]),
        "bed": _where(in_bed, listing.bed[bed]),
        "shift": _where(in_post, team // 2),
        "roaming": _where(in_post, team % 2 == 1),
    }


def event_table(hospital: Hospital, listing: Listing, pathogens: tuple[str, ...]) -> pa.Table:
    log, ticks_per_day = hospital.log, hospital.rules.ticks_per_day
    rows = slice(log.length)
    tick = log.tick[rows] - hospital.first_counted_day * ticks_per_day
    event, detail, person = log.event[rows], log.detail[rows], log.person[rows]
    place, single = log.place[rows], np.diff(hospital.layout.cell_start) == 1
    cell = hospital.layout.cell[place]
    someone, infection, admission = person != NONE, event == Event.INFECTION, event == Event.ADMISSION
    return pa.table(
        {
            "day": tick // ticks_per_day,
            "tick": tick,
            "event": pa.array(_names(Event)).take(event),
            "detail": _detail(event, detail, log.pathogen[rows], pathogens),
            "person": _where(someone, person),
            "role": _labels(someone, log.staff[rows], ["patient", "staff"]),
            **_places(hospital, listing, place),
            "infector": _where(log.infector[rows] != NONE, log.infector[rows]),
            "route": _labels(infection, detail, _names(Route)),
            "strain": _labels(infection, log.strain[rows], _names(Strain)),
            "age": _where(admission, log.age[rows]),
            "sex": _labels(admission, log.female[rows], ["male", "female"]),
            "care_home": _where(admission, log.care_home[rows]),
            "count": _where(event == Event.NEGATIVE_SCREENS, detail),
            "pathogen": _labels(log.pathogen[rows] != NONE, log.pathogen[rows], list(pathogens)),
            "single_room": _where((place != NONE) & (place < hospital.layout.beds), single[cell]),
        }
    )
