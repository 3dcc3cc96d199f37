"""The engine's arrays as the summary and daily tables."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ...kernels.hospital.codes import Course, Daily, Supply, Tally
from ...kernels.hospital.rules import Traits
from ...kernels.hospital.tables import Hospital
from ...scenario.keys.hospital import HospitalSettings
from ..tables import DETAILED_REPLICATES, Tables, key_columns, ratio, usual_tables
from .columns import Columns, daily_columns, total_columns
from .events import event_table
from .layout import Listing
from .state import Shape
from .supplies import equipment_years


@dataclass(frozen=True)
class Outcome:
    """What is kept of a replicate once its hospital is gone."""

    replicate: int
    region: str
    daily: NDArray[np.int32]
    tallies: list[NDArray[np.int32]]  # by pathogen
    supplies: NDArray[np.float64]
    traits: list[Traits]
    each_pathogen: list[HospitalSettings]
    ward_infections: NDArray[np.int32] | None
    initial_patients: int
    cases: NDArray[np.int32]
    transmissions: NDArray[np.int32]
    presymptomatic_transmissions: int
    events: pa.Table | None


def outcome_bytes(shape: Shape) -> int:
    """Of an `Outcome`'s large arrays."""
    a_day = 4 * (len(Daily) + shape.pathogens * len(Tally)) + 8 * len(Supply) + 8 * shape.layout.wards // 7
    return shape.days * a_day


def _staff_doses(traits: Traits, settings: HospitalSettings) -> float:
    """As expected: those given for this winter beforehand, and the curve's during the counted run."""
    covered, vaccination = traits.coverage[0], settings.vaccination
    days, wait = settings.days, int(vaccination.second_dose_days) if vaccination.start_date else len(covered)
    by_day = np.concatenate([np.full(days + wait + 1, vaccination.staff_share), covered])
    first, second = (by_day[-1 - late] - by_day[-1 - late - days] for late in (0, wait))
    return float(settings.staff_count * (vaccination.staff_share + first + second))


def take_outcome(
    hospital: Hospital,
    replicate: int,
    region: str,
    listing: Listing,
    each_pathogen: list[HospitalSettings],
) -> Outcome:
    warmup, names = hospital.first_counted_day, tuple(each.pathogens[0] for each in each_pathogen)
    return Outcome(
        replicate,
        region,
        hospital.daily.copy(),
        [pathogen.daily.copy() for pathogen in hospital.pathogens],
        hospital.supplies.copy(),
        [pathogen.traits for pathogen in hospital.pathogens],
        each_pathogen,
        hospital.ward_infections.copy() if replicate < DETAILED_REPLICATES else None,
        hospital.daily[warmup - 1, Daily.OCCUPIED_BEDS] if warmup else hospital.rules.initial_patients,
        hospital.cases.copy(),
        hospital.transmissions.copy(),
        hospital.presymptomatic_transmissions,
        event_table(hospital, listing, names) if hospital.log.enabled else None,
    )


def _named(codes: Any, runs: list[NDArray[Any]], settings: HospitalSettings) -> Columns:
    """Each column by replicate and counted day, with ticks turned into days."""
    counted = np.empty((len(codes), len(runs), settings.days), runs[0].dtype)
    for number, run in enumerate(runs):  # One at a time, each fits the processor's cache.
        counted[:, number] = run[settings.warmup_days :].T
    named = {code.name.lower(): counted[code] for code in codes}
    return {
        name.replace("ticks", "days"): values / settings.ticks_per_day if "ticks" in name else values
        for name, values in named.items()
    }


def _recorded(settings: HospitalSettings, outcomes: list[Outcome]) -> tuple[Columns, dict[str, Columns]]:
    """The hospital's own, and each pathogen's."""
    shared = _named(Daily, [outcome.daily for outcome in outcomes], settings)
    hired = np.stack([outcome.daily[:, Daily.REPLACEMENT_STAFF] for outcome in outcomes]).cumsum(axis=1)
    shared["ever_employed"] = np.maximum(settings.staff_count + hired[:, settings.warmup_days :], 1)
    shared |= _named(Supply, [outcome.supplies for outcome in outcomes], settings)
    shared["air_cleaner_years"] = equipment_years(shared.pop("air_cleaners"))
    shared["new_room_years"] = equipment_years(shared.pop("new_rooms"))
    own = {
        name: _named(Tally, [outcome.tallies[number] for outcome in outcomes], settings)
        for number, name in enumerate(settings.pathogens)
    }
    return shared, own


def _reproduction(outcomes: list[Outcome], no_infector: NDArray[np.int64]) -> Columns:
    cases = np.stack([outcome.cases for outcome in outcomes])
    caused = np.stack([outcome.transmissions for outcome in outcomes])
    columns = {"r_effective": ratio(caused.sum(axis=(1, 2)) + no_infector, cases.sum(axis=(1, 2)))}
    courses = {"symptomatic": [Course.MODERATE, Course.SEVERE], "asymptomatic": [Course.ASYMPTOMATIC]}
    for staff, who in enumerate(("patient", "staff")):
        for name, course in courses.items():
            columns[f"r_{who}_{name}"] = ratio(
                caused[:, staff, course].sum(axis=1), cases[:, staff, course].sum(axis=1)
            )
    presymptomatic = [outcome.presymptomatic_transmissions for outcome in outcomes]
    columns["presymptomatic_infector_share"] = ratio(presymptomatic, caused.sum(axis=(1, 2)))
    return columns


def _summary(settings: HospitalSettings, outcomes: list[Outcome], daily: Columns, total: Columns) -> Columns:
    initial = np.array([outcome.initial_patients for outcome in outcomes])
    at_risk = initial + total["other_admissions"] - total["infected_on_admission"]
    doses = np.array([list(map(_staff_doses, each.traits, each.each_pathogen)) for each in outcomes]).T
    beds = {name: daily[f"{name}_beds"] for name in (*settings.pathogens, "case")}
    no_infector = (
        total["patient_from_visitor"] + total["patient_from_environment"] + total["staff_from_environment"]
    )
    return {
        **{
            name: total[name]
            for name in ("patient_infections", "staff_infections", "staff_community_infections")
        },
        "peak_staff_absent_share": daily["staff_absent"].max(axis=1) / max(settings.staff_count, 1),
        **{f"peak_{name}_beds": values.max(axis=1).astype(np.int64) for name, values in beds.items()},
        "patients_infected_share": ratio(total["patient_infections"], at_risk),
        "staff_ever_infected_share": daily["staff_ever_infected_share"][:, -1],
        "staff_days_lost": total["staff_days_lost"],
        **_reproduction(outcomes, no_infector),
        **total,
        **{f"{name}_staff_doses": values for name, values in zip(settings.pathogens, doses, strict=True)},
    }


def _wards(name: str, settings: HospitalSettings, listing: Listing, outcomes: list[Outcome]) -> pa.Table:
    """A row for each ward and week with an infection, in the first replicates."""
    kept = [outcome for outcome in outcomes if outcome.replicate < DETAILED_REPLICATES]
    counts = np.array([outcome.ward_infections for outcome in kept], np.int32)
    counts = counts.reshape(len(kept), settings.simulated_days // 7 + 1, settings.ward_count, 2)
    counts = counts.take(listing.ward.argsort(), axis=2)
    which, week, ward = np.nonzero(counts[..., 0] | counts[..., 1])
    rows = np.bincount(which, minlength=len(outcomes))
    keys = key_columns(name, [each.replicate for each in outcomes], [each.region for each in outcomes], rows)
    patients, staff = counts[which, week, ward].T
    date = np.datetime64(settings.start_date) + 7 * week
    return pa.table(
        keys | {"date": date, "ward": ward, "patient_infections": patients, "staff_infections": staff}
    )


def outcome_tables(
    name: str, settings: HospitalSettings, listing: Listing, outcomes: list[Outcome], kept: Collection[str]
) -> Tables:
    keys = (
        name,
        [outcome.replicate for outcome in outcomes],
        [outcome.region for outcome in outcomes],
    )
    recorded = _recorded(settings, outcomes)
    daily = daily_columns(settings, *recorded)
    summary = _summary(settings, outcomes, daily, total_columns(*recorded))
    tables = usual_tables(*keys, settings.start_date, summary, daily, kept)
    if "wards" in kept:
        tables["wards"] = _wards(name, settings, listing, outcomes)
    if logs := [outcome.events for outcome in outcomes if outcome.events is not None]:
        events = pa.concat_tables(logs)
        date = np.datetime64(settings.start_date) + events["day"].to_numpy()
        columns = dict(zip(events.column_names, events.columns, strict=True))
        tables["events"] = pa.table(key_columns(*keys, [len(log) for log in logs]) | {"date": date} | columns)
    return tables
