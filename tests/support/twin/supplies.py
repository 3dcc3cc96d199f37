"""What the controls use: masks and gowns person by person, equipment ward by ward, and doses."""

import math

from .disease import coverage


def count_for_cases(h, cases):
    """After each tick. Those on a ward with PPE are gowned for already."""
    careful = h.settings.precautions.with_cases
    for ward in [patient.place.ward for patient in cases]:
        masks = h.pathogens[0].on(ward, "masks")
        if careful or masks.ffp3:
            h.totals[_kind(masks)] += 3.6 * (1 - masks.adherence_with_patients) / h.per_day
        if careful and not h.wears_ppe(ward):
            h.totals["gowned_visits"] += 18 / h.per_day


def count_for_wards(h):
    """At the end of each day."""
    for ward in h.building.wards:
        masks = h.pathogens[0].on(ward, "masks")
        adherence = max(masks.adherence_with_patients, masks.adherence_with_staff)
        h.totals[_kind(masks)] += 2.4 * len(ward.posts) * adherence
        h.totals["gowned_visits"] += 18 * len(ward.patients) * h.wears_ppe(ward)
    for column, units in _equipment(h):
        h.totals[column] = max(h.totals[column], units * max(h.settings.days / 365, 1))


def _kind(masks):
    return "ffp3_masks" if masks.ffp3 else "surgical_masks"


def _equipment(h):
    wards = h.building.wards
    cleaned = [ward.given for ward in wards if h.pathogens[0].on(ward, "air").cleaner_changes_per_hour]
    yield (
        "air_cleaner_years",
        sum(each.bays + each.small_bays or math.ceil(each.beds / 6) for each in cleaned),
    )
    listed = sum(ward.given.single_rooms for ward in wards)
    yield "new_room_years", sum(bay.single for bay in h.building.bays) - listed


def count_doses(h):
    """As expected, and so the same in every run."""
    for pathogen in h.pathogens:
        given = pathogen.settings.vaccination
        each = given.staff_share
        for wait in (0, given.second_dose_days) if given.start_date and given.staff else ():
            before, after = (
                max(coverage(pathogen.settings, given.staff, day - wait), given.staff_share)
                for day in (-1, h.settings.days - 1)
            )
            each += after - before
        pathogen.count("staff_doses", each * len(h.building.posts))
