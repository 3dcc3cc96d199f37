"""Days and probabilities as the engine's ticks and hazards."""

import math

from ...scenario.keys.hospital import HospitalSettings


def whole_ticks(settings: HospitalSettings, days: float) -> int:
    return round(days * settings.ticks_per_day)


def interval(settings: HospitalSettings, days: float) -> int:
    """Zero switches something off, so nothing else is rounded to it."""
    return max(whole_ticks(settings, days), days > 0)


def hazard_of(probability: float) -> float:
    return math.inf if probability == 1 else abs(math.log1p(-probability))


def tick_hazard(settings: HospitalSettings, probability_per_4h: float) -> float:
    """The hazard a tick that gives this probability in four hours."""
    return hazard_of(probability_per_4h) * settings.tick_minutes / 240
