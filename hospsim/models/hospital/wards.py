"""What may differ from ward to ward, as the engine's columns."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...scenario.keys.hospital import HospitalSettings
from ...scenario.on_wards import by_ward
from ...scenario.teams import ward_order
from .ticks import whole_ticks

_OTHER_LOSS = 1.0  # air changes an hour that settling and decay are worth


def ward_values(settings: HospitalSettings, value: Callable[[HospitalSettings], Any]) -> NDArray[Any]:
    """A row for each ward, in the engine's order."""
    if not settings.on_wards:
        return np.array([value(settings)]).repeat(settings.ward_count, axis=0)
    each = by_ward(settings)
    found = {key: value(ward) for key, ward in {id(ward): ward for ward in each}.items()}
    return np.array([found[id(each[number])] for number in ward_order(settings.wards)[1]])


def _with_patients(settings: HospitalSettings, surgical: float, ffp3: float) -> tuple[float, float]:
    """What is left one way between staff and a patient; and if the patient is a suspect or case.

    Precautions include a surgical mask. So other masks add nothing to them, and FFP3 adds only its margin.
    """
    masks, effect = settings.masks, settings.disease.mask_effect
    worn = effect * (ffp3 if masks.ffp3 else surgical)
    usual, careful = 1 - worn * masks.adherence_with_patients, 1.0
    if settings.precautions.with_cases:
        careful = 1 - settings.cases.precaution_efficacy
        careful *= (1 - worn) / max(1 - effect * surgical, 1e-9) if masks.ffp3 else 1
    elif masks.ffp3:
        careful = 1 - worn
    return usual, min(usual, careful)


def _between_staff(settings: HospitalSettings) -> float:
    masks, effect = settings.masks, settings.disease.mask_effect
    ways = (
        (masks.ffp3_from_wearer, masks.ffp3_to_wearer)
        if masks.ffp3
        else (masks.efficacy_from_wearer, masks.efficacy_to_wearer)
    )
    one, other = (1 - effect * efficacy * masks.adherence_with_staff for efficacy in ways)
    return 1 - (1 - masks.break_room_share) * (1 - one * other)


def _air_factor(settings: HospitalSettings) -> float:
    """In a well-mixed room, what is in the air falls in proportion to all that removes it."""
    usual, airborne = settings.air.changes_per_hour + _OTHER_LOSS, settings.disease.airborne_share
    added = settings.air.cleaner_changes_per_hour
    return 1 - airborne * added / (usual + added)


def _on_one_ward(s: HospitalSettings) -> list[float]:
    return [
        *_with_patients(s, s.masks.efficacy_from_wearer, s.masks.ffp3_from_wearer),
        *_with_patients(s, s.masks.efficacy_to_wearer, s.masks.ffp3_to_wearer),
        *(
            _between_staff(s),
            _air_factor(s),
            s.closures.bay_cases,
            s.closures.ward_bays,
            s.prophylaxis.coverage,
            whole_ticks(s, s.closures.ward_delay_days),
        ),
    ]


def ward_traits(settings: HospitalSettings, pathogen: str) -> dict[str, Any]:
    rows = ward_values(settings, lambda ward: _on_one_ward(ward.of(pathogen))).T
    names = (
        "between_staff",
        "air_factor",
        "bay_closes_at",
        "ward_closes_at",
        "prophylaxis_prob",
        "ward_closing_delay",
    )
    traits = {"to_patient": rows[:2], "to_staff": rows[2:4], **dict(zip(names, rows[4:], strict=True))}
    closes = traits["bay_closes_at"].any() or traits["ward_closes_at"].any()
    return traits | {"closes": bool(closes or settings.of(pathogen).closures.hold_transfers)}
