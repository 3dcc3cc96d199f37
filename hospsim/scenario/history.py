"""How long a hospital is simulated before its run, so that it starts in the state that its past implies."""

from datetime import date
from typing import Any

from .keys.hospital import MAX_LEAD_DAYS, HospitalSettings

_WAVES_REMEMBERED = 730  # days
_YEAR = 365
_IMMUNE_SPELLS = 3  # for the share who are immune to settle
_FILLING_DAYS = 28  # for the share who are infected to settle, where immunity never wanes


def history_keys(settings: HospitalSettings) -> tuple[Any, ...]:
    """What decides how long an endemic state takes to settle."""
    return tuple((own.community.prevalence > 0, own.disease.immunity_days) for own in settings.each_pathogen)


def history_needed(settings: HospitalSettings, outset: date) -> int:
    """Days before the warm-up: back to the wave's outset, and enough for an endemic state to be steady."""
    if settings.history_days is not None:
        return settings.history_days
    wave = min((settings.first_simulated_date - outset).days, _WAVES_REMEMBERED)
    return max(wave, max(map(_days_to_settle, settings.each_pathogen)) - settings.warmup_days, 0)


def _days_to_settle(settings: HospitalSettings) -> int:
    if settings.community.prevalence == 0:
        return 0
    if settings.disease.immunity_days is None:
        return _FILLING_DAYS
    return round(min(max(_IMMUNE_SPELLS * settings.disease.immunity_days.average(), _YEAR), MAX_LEAD_DAYS))
