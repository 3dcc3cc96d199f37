"""The masks, gowns and equipment that controls use in a day."""

from ..jit import kernel
from .codes import Daily, Supply
from .tables import Hospital

VISITS_A_DAY = 18  # to a patient (Pople et al. 2022)


@kernel
def record_supplies(h: Hospital) -> None:
    """On a ward with PPE, every patient at the day's end counts as gowned for, and cases add nothing."""
    rules, beds, used, day = h.rules, h.beds, h.supplies, h.day
    traced = h.daily[day, Daily.TRACED_TICKS] / rules.ticks_per_day
    surgical, ffp3, careful, gowned = rules.staff_masks[0], rules.staff_masks[1], traced, traced
    for ward in range(h.layout.wards):
        case_days = beds.case_ticks[ward] / rules.ticks_per_day
        beds.case_ticks[ward] = 0
        surgical += case_days * rules.case_masks[0, ward]
        ffp3 += case_days * rules.case_masks[1, ward]
        careful += case_days * rules.precautions_with_cases
        gowned += h.places.group_present[ward] * rules.wears_ppe[beds.red[ward] > 0]
        # Where wards are cohorted, a ward was red for as long as it held them.
        in_ppe = rules.wears_ppe[rules.cohort_wards | (beds.red[ward] > 0)]
        gowned += case_days * (rules.precautions_with_cases & ~in_ppe)
    used[day, Supply.PRECAUTION_DAYS] = careful
    used[day, Supply.SURGICAL_MASKS] = surgical
    used[day, Supply.FFP3_MASKS] = ffp3
    used[day, Supply.GOWNED_VISITS] = VISITS_A_DAY * gowned
    used[day, Supply.AIR_CLEANERS] = rules.air_cleaners
    used[day, Supply.NEW_ROOMS] = rules.new_rooms
