"""Which of the engine's counts become which columns: over all pathogens, and for each."""

from collections.abc import Iterable
from functools import reduce
from typing import Any

import numpy as np

from ...scenario.keys.hospital import HospitalSettings

Columns = dict[str, Any]
_Names = tuple[str, ...]

_PATIENT_ROUTES = (
    *("patient_from_bay", "patient_indirect", "patient_from_staff"),
    *("patient_from_visitor", "patient_from_environment"),
)
_STAFF_ROUTES = ("staff_from_patient", "staff_from_staff", "staff_from_environment")
_INFECTIONS = ("patient_infections", "staff_infections")

# Counts in both tables: summed over pathogens; the same, after `case_`; of the hospital; and after each name.
_SUMMED = (
    *(*_INFECTIONS, *_PATIENT_ROUTES, *_STAFF_ROUTES, "staff_from_community", "infected_on_admission"),
    *(
        "readmissions",
        "deaths",
        "new_cases",
        "hospital_onset",
        "hospital_onset_8plus",
        "outbreaks",
        "extra_bed_days",
    ),
)
_OF_CASES = ("admissions", "turned_away")
_SHARED = (
    *("other_admissions", "other_turned_away", "misplaced", "discharges", "other_deaths", "patient_tests"),
    *("staff_tests", "positive_tests", "replacement_staff", "traced_contacts", "triggered_days"),
    *("staff_days_lost", "precaution_days", "closed_bed_days"),
)
_OF_EACH = (*_OF_CASES, *_INFECTIONS, "deaths", "hospital_onset")

# The same, in the summary alone
_SUMMED_TOTALS = (
    *("outbreak_patients", "outbreak_staff", "outbreak_at_risk", "outbreak_days"),
    *("bay_mates_exposed", "bay_mates_infected"),
)
_SHARED_TOTALS = (
    *("room_wait_days", "reserved_bed_days", "ward_moves", "rapid_tests", "strip_tests", "antiviral_courses"),
    *(
        "terminal_cleans",
        "surgical_masks",
        "ffp3_masks",
        "gowned_visits",
        "air_cleaner_years",
        "new_room_years",
    ),
)
_TOTALS_OF_EACH = ("new_cases", "outbreaks", "extra_bed_days")


def _added(columns: Iterable[Any]) -> Any:
    """Unlike `sum`, it does not copy the only one."""
    return reduce(np.add, columns)


def _with_infections(own: Columns) -> Columns:
    by_whom = zip(_INFECTIONS, (_PATIENT_ROUTES, _STAFF_ROUTES), strict=True)
    return own | {name: _added(own[route] for route in routes) for name, routes in by_whom}


def _counts(
    shared: Columns, each: dict[str, Columns], summed: _Names, of_hospital: _Names, of_each: _Names
) -> Columns:
    each = {name: _with_infections(own) for name, own in each.items()}
    return {
        **{column: _added(own[column] for own in each.values()) for column in (*_SUMMED, *summed)},
        **{f"case_{column}": _added(own[column] for own in each.values()) for column in _OF_CASES},
        **{column: shared[column] for column in (*_SHARED, *of_hospital)},
        **{f"{name}_{column}": own[column] for name, own in each.items() for column in (*_OF_EACH, *of_each)},
    }


def daily_columns(settings: HospitalSettings, shared: Columns, each: dict[str, Columns]) -> Columns:
    employed = settings.staff_count + settings.staff.replace_absent * shared["staff_absent"]
    present = {"patient": shared["occupied_beds"], "staff": employed}
    return {
        **_counts(shared, each, (), (), ("beds",)),
        **{name: shared[name] for name in ("occupied_beds", "positive_beds", "closed_beds", "staff_absent")},
        "case_beds": _added(own["beds"] for own in each.values()),
        "staff_ever_infected_share": shared["staff_ever_infected"] / shared["ever_employed"],
        **{
            f"{who}_prevalence": _added(own[f"{who}_infected_now"] for own in each.values())
            / np.maximum(count, 1)
            for who, count in present.items()
        },
    }


def _summed(columns: Columns) -> Columns:
    return {name: values.sum(axis=1) for name, values in columns.items()}


def total_columns(shared: Columns, each: dict[str, Columns]) -> Columns:
    summed = {name: _summed(own) for name, own in each.items()}
    totals = _counts(_summed(shared), summed, _SUMMED_TOTALS, _SHARED_TOTALS, _TOTALS_OF_EACH)
    totals["staff_community_infections"] = totals.pop("staff_from_community")
    for name, own in each.items():
        totals[f"{name}_staff_community_infections"] = summed[name]["staff_from_community"]
        totals[f"{name}_staff_ever_infected_share"] = (own["staff_ever_infected"] / shared["ever_employed"])[
            :, -1
        ]
    return totals
