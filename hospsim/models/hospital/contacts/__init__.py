"""The contact kernels. Each module's `start(hospital, phases)` gives the function that advances a run."""

from collections.abc import Callable, Sequence
from importlib import import_module

from ....kernels.hospital.tables import Hospital
from ....scenario.keys.hospital import HospitalSettings

Advance = Callable[[HospitalSettings, int], None]  # under these settings, up to and not including this tick


def start(hospital: Hospital, phases: Sequence[HospitalSettings]) -> Advance:
    return import_module(f".{phases[0].contacts}", __package__).start(hospital, phases)


def per_tick(settings: HospitalSettings) -> float:
    """Turns a hazard for four hours into one for a tick."""
    return settings.disease.transmissibility * settings.tick_minutes / 240
