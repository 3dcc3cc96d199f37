"""The engine's arrays as the summary and daily tables."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ...kernels.hospital.codes import Course, Daily
from ...kernels.hospital.tables import Hospital
from ...scenario.keys.hospital import HospitalSettings
from ..tables import WARD_REPLICATES, Tables, key_columns, ratio, usual_tables
from .events import event_table
from .layout import Listing

_Columns = dict[str, Any]
_PATIENT_ROUTES = ("patient_from_bay", "patient_indirect", "patient_from_staff")
_STAFF_ROUTES = ("staff_from_patient", "staff_from_staff")
_COUNTS = [column.name.lower() for column in Daily if column < Daily.STAFF_TICKS_LOST]


@dataclass(frozen=True)
class Outcome:
    """What is kept of a replicate once its hospital is gone."""

    replicate: int
    region: str
    daily: NDArray[np.int32]
    ward_infections: NDArray[np.int32]
    initial_patients: int
    cases: NDArray[np.int32]
    transmissions: NDArray[np.int32]
    presymptomatic_transmissions: int
    events: pa.Table | None


def take_outcome(hospital: Hospital, replicate: int, region: str, listing: Listing) -> Outcome:
    warmup = hospital.first_counted_day
    return Outcome(
        replicate,
        region,
        hospital.daily,
        hospital.ward_infections.reshape(-1, len(listing.ward), 2)[:, listing.ward.argsort()],
        hospital.daily[warmup - 1, Daily.OCCUPIED_BEDS] if warmup else hospital.rules.initial_patients,
        hospital.cases,
        hospital.transmissions,
        hospital.presymptomatic_transmissions,
        event_table(hospital, listing) if hospital.log.enabled else None,
    )


def _daily(settings: HospitalSettings, outcomes: list[Outcome]) -> _Columns:
    """Each column by replicate and day."""
    whole_run = np.stack([outcome.daily for outcome in outcomes]).transpose(2, 0, 1)
    ever_employed = settings.staff_count + whole_run[Daily.REPLACEMENT_STAFF].cumsum(axis=1)
    counted = np.ascontiguousarray(whole_run[:, :, settings.warmup_days :])
    columns: _Columns = {column.name.lower(): counted[column] for column in Daily}
    ever_infected = columns.pop("staff_ever_infected")
    columns["staff_ever_infected_share"] = ever_infected / np.maximum(
        ever_employed[:, settings.warmup_days :], 1
    )
    columns["staff_days_lost"] = columns.pop("staff_ticks_lost") / settings.ticks_per_day
    columns["precaution_days"] = columns.pop("precaution_ticks") / settings.ticks_per_day
    employed = settings.staff_count + settings.staff.replace_absent * columns["staff_absent"]
    for who, present in (("patient", columns["occupied_beds"]), ("staff", employed)):
        columns[f"{who}_prevalence"] = columns.pop(f"{who}_infected_now") / np.maximum(present, 1)
    return {
        "patient_infections": sum(columns[route] for route in _PATIENT_ROUTES),
        "staff_infections": sum(columns[route] for route in _STAFF_ROUTES),
        **columns,
    }


def _reproduction(outcomes: list[Outcome]) -> _Columns:
    cases = np.stack([outcome.cases for outcome in outcomes])
    caused = np.stack([outcome.transmissions for outcome in outcomes])
    columns = {"r_effective": ratio(caused.sum(axis=(1, 2)), cases.sum(axis=(1, 2)))}
    courses = {"symptomatic": [Course.MODERATE, Course.SEVERE], "asymptomatic": [Course.ASYMPTOMATIC]}
    for staff, who in enumerate(("patient", "staff")):
        for name, course in courses.items():
            columns[f"r_{who}_{name}"] = ratio(
                caused[:, staff, course].sum(axis=1), cases[:, staff, course].sum(axis=1)
            )
    presymptomatic = [outcome.presymptomatic_transmissions for outcome in outcomes]
    columns["presymptomatic_infector_share"] = ratio(presymptomatic, caused.sum(axis=(1, 2)))
    return columns


def _summary(settings: HospitalSettings, outcomes: list[Outcome], daily: _Columns) -> _Columns:
    total = {name: daily[name].sum(axis=1) for name in ("patient_infections", "staff_infections", *_COUNTS)}
    initial = np.array([outcome.initial_patients for outcome in outcomes])
    at_risk = initial + total["other_admissions"] - total["infected_on_admission"]
    return {
        "patient_infections": total["patient_infections"],
        "staff_infections": total["staff_infections"],
        "staff_community_infections": total.pop("staff_from_community"),
        "peak_staff_absent_share": daily["staff_absent"].max(axis=1) / max(settings.staff_count, 1),
        "peak_covid_beds": daily["covid_beds"].max(axis=1).astype(np.int64),
        "patients_infected_share": ratio(total["patient_infections"], at_risk),
        "staff_ever_infected_share": daily["staff_ever_infected_share"][:, -1],
        "staff_days_lost": daily["staff_days_lost"].sum(axis=1),
        **_reproduction(outcomes),
        **total,
        "precaution_days": daily["precaution_days"].sum(axis=1),
        **dict.fromkeys(("extra_bed_days", "closed_bed_days", "deaths", "hospital_onset"), 0 * initial),
    }


def _wards(name: str, settings: HospitalSettings, outcomes: list[Outcome]) -> pa.Table:
    """A row for each ward and week with an infection, in the first replicates."""
    kept = [outcome for outcome in outcomes if outcome.replicate < WARD_REPLICATES]
    counts = np.array([outcome.ward_infections for outcome in kept], np.int32)
    counts = counts.reshape(len(kept), len(outcomes[0].ward_infections), settings.ward_count, 2)
    which, week, ward = np.nonzero(counts.any(axis=3))
    rows = np.bincount(which, minlength=len(outcomes))
    keys = key_columns(name, [each.replicate for each in outcomes], [each.region for each in outcomes], rows)
    patients, staff = counts[which, week, ward].T
    date = np.datetime64(settings.start_date) + 7 * week
    return pa.table(
        keys | {"date": date, "ward": ward, "patient_infections": patients, "staff_infections": staff}
    )


def outcome_tables(name: str, settings: HospitalSettings, outcomes: list[Outcome]) -> Tables:
    keys = (
        name,
        [outcome.replicate for outcome in outcomes],
        [outcome.region for outcome in outcomes],
    )
    daily = _daily(settings, outcomes)
    tables = usual_tables(*keys, settings.start_date, _summary(settings, outcomes, daily), daily)
    tables["wards"] = _wards(name, settings, outcomes)
    if logs := [outcome.events for outcome in outcomes if outcome.events is not None]:
        events = pa.concat_tables(logs)
        date = np.datetime64(settings.start_date) + events["day"].to_numpy()
        columns = dict(zip(events.column_names, events.columns, strict=True))
        tables["events"] = pa.table(key_columns(*keys, [len(log) for log in logs]) | {"date": date} | columns)
    return tables
