"""Parts of a hospital that do not fit together. Each check yields its warnings."""

from collections.abc import Iterator

import numpy as np

from ...waves.seasons import seasonal_names
from ..ensemble import value_at
from ..keys.ward_controls import Prophylaxis
from ..teams import carers, teams_of, ward_order
from .facts import Facts

_MOST_STAFF_PER_BED = 16  # twice that of the English presets
_YEAR, _YEAR_EXACTLY = 365, 365.25
_WINTER_MONTHS = (12, 1, 2)
_MUCH_ROUNDED = 0.2
_WHOLE_TICKS = (
    *("testing.result_delay_hours", "testing.retest_window_days", "testing.repeat_interval_days"),
    *("screening.interval_days", "tracing.window_days", "tracing.test_after_days"),
    *("beds.transfer_interval_hours", "patients.follow_up_days"),
)


def _too_many_arrivals(f: Facts) -> Iterator[str]:
    admissions = f.s.admissions
    if not admissions.other_per_day:
        return
    days = f.s.other_stay_days
    kinds = (
        ("ward",) if not f.s.has_cohort_wards and f.has_ward("ward") else [ward.kind for ward in f.s.wards]
    )
    beds = sum(ward.count * ward.beds for ward in f.s.wards if ward.kind in kinds)
    needed = (
        admissions.other_per_day * days * (1 - admissions.other_icu_prob * (f.has_ward("icu") and f.has_icu))
    )
    if needed > beds:
        yield (
            f"admissions.other_per_day = {admissions.other_per_day:.4g} needs about {needed:,.0f} beds, and "
            f"{beds:,} are open to those patients, so about {1 - beds / needed:.0%} of them "
            f"{'wait in a queue that only grows' if admissions.other_queue else 'are turned away'}."
        )


def _no_arrivals(f: Facts) -> Iterator[str]:
    if not (f.s.admissions.other_per_day or f.s.admissions.occupancy):
        yield (
            "Both admissions.other_per_day and admissions.occupancy are 0, so the wards empty and stay empty."
        )


def _too_many_staff(f: Facts) -> Iterator[str]:
    if f.s.staff_count > _MOST_STAFF_PER_BED * f.s.bed_count:
        yield (
            f"There are {f.s.staff_count:,} staff for {f.s.bed_count:,} beds. Check staff.count; "
            "left unset, it follows the hospital's size."
        )


def _unused_wards(f: Facts) -> Iterator[str]:
    if f.has_ward("icu", "covid-icu") and (not f.has_icu or not f.has_ward("ward", "covid-ward")):
        why = "beds.allocation is 'cohort'" if not f.has_icu else "there are no others"
        yield f"Wards of the kind 'icu' are no different from the rest, and take any patient, because {why}."
    elif f.has_ward("icu") and f.has_ward("ward") and not f.s.admissions.other_icu_prob:
        yield "admissions.other_icu_prob is 0, so intensive care takes no ordinary admissions, and empties."
    if f.has_ward("covid-ward", "covid-icu") and not f.finds_cases:
        yield (
            "No patient is ever found to have COVID (see the keys of [testing]), so COVID wards are not used."
        )
    if f.s.contacts == "rounds" and f.s.has_bays:
        yield (
            "With contacts = 'rounds', patients do not meet each other, so a bay is as safe as single rooms."
        )
    if f.s.contacts != "rounds" and any(w.patients_per_nurse or w.patients_per_doctor for w in f.s.wards):
        yield (
            "The wards' patients_per_nurse and patients_per_doctor have no effect: contacts is not 'rounds'."
        )


def _nothing_follows(f: Facts) -> Iterator[str]:
    if f.finds_cases and f.s.beds.separate_cases and not f.acts_on_cases:
        yield (
            "Nothing follows a patient's positive result: cases are counted, but stay in their beds. To move "
            "them, set beds.allocation = 'cohort' or rooms.isolate = true, or list a ward of the "
            "kind 'covid-ward'."
        )
    if f.s.ppe.wards == "covid" and not f.has_red_wards:
        yield "ppe.wards = 'covid' has no effect, because the hospital has no COVID wards."
    if f.s.stays.redrawn_at_onset == "severe" and not f.s.disease.severe_prob:
        yield "stays.redrawn_at_onset = 'severe' redraws no stay, because disease.severe_prob is 0."
    if f.s.admissions.file and f.s.community.staff_scale and not f.follows_admissions:
        yield (
            "Your admissions do not change the risk outside the hospital, to staff or to other arrivals, "
            "because community.infections_per_admission is 0. In the preset covid they do."
        )
    if f.catchments[0].from_file and f.s.admissions.curve_scale != 1:
        yield (
            f"The rates of {f.s.disease.name} were fitted with its shipped season scaled by "
            f"{f.s.admissions.curve_scale:.2g} (admissions.curve_scale). Your admissions count in full, so "
            "compare the outbreaks with those that you have seen."
        )


def _out_of_season(f: Facts) -> Iterator[str]:
    given, name = f.s.admissions, f.s.disease.name
    if f.catchments[0].from_file or not given.scale:
        return
    days = np.datetime64(f.s.start_date) + np.arange(min(f.s.days, _YEAR))
    months = days.astype("datetime64[M]").astype(int) % 12 + 1
    run = f"The run, from {f.s.start_date} to {f.s.last_date},"
    if given.bell:
        gaps = (days - np.datetime64(given.bell.peak)).astype(int) % _YEAR_EXACTLY
        if np.minimum(gaps, _YEAR_EXACTLY - gaps).min() > 2 * given.bell.spread_days:
            yield f"{run} misses nearly all of the wave of {name}, which peaks on {given.bell.peak:%d %B}."
    elif given.curve in seasonal_names() and not np.isin(months, _WINTER_MONTHS).any():
        yield f"{run} has no day from December to February, so it misses the winter wave of {name}."


def _borrowed_antiviral(f: Facts) -> Iterator[str]:
    given, usual = f.s.prophylaxis, Prophylaxis()
    borrowed = (given.infection_left, given.symptoms_left) == (usual.infection_left, usual.symptoms_left)
    if given.coverage and borrowed and f.s.disease.name != "influenza":
        yield (
            f"Prophylaxis against {f.s.disease.name} is taken to work as well as influenza's antivirals, for "
            "which there is no evidence here. Set prophylaxis.infection_left and prophylaxis.symptoms_left."
        )


def _lost_in_rounding(f: Facts) -> Iterator[str]:
    for name in _WHOLE_TICKS:
        hours = (value := value_at(f.s, name)) * (1 if name.endswith("hours") else 24)
        ticks = hours * 60 / f.s.tick_minutes
        if abs(round(ticks) - ticks) > _MUCH_ROUNDED * ticks:
            yield (
                f"{name} = {value:g} is no whole number of ticks, and is rounded to one that is. "
                f"For a closer match, set tick_minutes below {f.s.tick_minutes}."
            )


def _weaker_second_dose(f: Facts) -> Iterator[str]:
    one, two = f.s.vaccination.efficacies
    if two < one and f.vaccinates:
        yield (
            f"Protection falls at the second dose, from {one:.0%} to {two:.0%} "
            "(vaccination.efficacy_two_doses)."
        )


def _long_ago(f: Facts) -> Iterator[str]:
    began, screening = f.s.vaccination.start_date, f.s.screening.start_date
    if began and f.vaccinates and f.vaccine_acts and (f.last - began).days > _YEAR:
        yield (
            f"Vaccination began on {began}, and its protection never wanes here: the vaccinated still have "
            f"{f.s.vaccination.efficacies[1]:.0%} on {f.s.last_date}. Set the keys of [vaccination] to suit."
        )
    if screening and f.screens and (f.s.start_date - screening).days > _YEAR:
        yield (
            f"The screening of staff that began on {screening} still goes on. "
            "screening.interval_days = 0 stops it."
        )


def _short_lists(f: Facts) -> Iterator[str]:
    if f.s.contacts != "network" or not (given := f.s.network):
        return
    teams, cohorting = teams_of(f.s), f.s.staff.cohorting
    beds = np.array([ward.beds for ward in ward_order(f.s.wards)[0]])
    based, roaming = given.ward_staff_per_patient, given.roaming_staff_per_patient
    listed = carers(teams, based, roaming, cohorting)
    rings = teams.sum(axis=1).ravel() if cohorting else np.append(teams[:, 0], teams[:, 1].sum(axis=1))
    lists = {  # by who is on them: the number asked for, each list's length, and how many have that list
        "A patient has {} carers": (based + roaming, listed.sum(axis=(0, 1)), beds),
        "A patient meets {} others on the ward": (given.ward_contacts, beds - 1, beds),
        "A member of staff meets {} colleagues": (given.colleagues, rings - 1, rings),
    }
    for words, (wanted, lengths, people) in lists.items():
        if people.any() and (mean := np.average(np.minimum(lengths, wanted), weights=people)) < wanted - 0.5:
            yield (
                f"{words.format(f'{mean:.0f}')} on average, not the {wanted} of [network], because there "
                "are too few to choose from. Each contact is as risky as before, so that route carries "
                "less infection."
            )


def _short_rounds(f: Facts) -> Iterator[str]:
    if f.s.contacts != "rounds" or not (given := f.s.rounds):
        return
    wards, teams = ward_order(f.s.wards)[0], teams_of(f.s).sum(axis=1).min(axis=0)
    turns = -(-given.nurse_interval_minutes // given.visit_minutes)
    unseen = sum(
        max(ward.beds - (team - ward.doctors_per_shift) * min(ward.patients_per_nurse or turns, turns), 0)
        for ward, team in zip(wards, teams, strict=True)
    )
    if unseen:
        yield (
            "There are too few nurses to see every patient: when the wards are full, a round "
            f"misses {unseen:,}."
        )


def mismatches(facts: Facts) -> Iterator[str]:
    for check in (
        *(_too_many_arrivals, _no_arrivals, _too_many_staff, _unused_wards),
        *(_nothing_follows, _lost_in_rounding, _weaker_second_dose, _long_ago, _short_lists, _short_rounds),
        *(_out_of_season, _borrowed_antiviral),
    ):
        yield from check(facts)
