"""The contact kernels. Each module's `start` gives a function from a phase's settings to its structs."""

from collections.abc import Callable, Sequence
from importlib import import_module

from ....kernels.hospital.engine import Contacts
from ....kernels.hospital.tables import Hospital
from ....scenario.keys.hospital import HospitalSettings

_UNUSED: dict[str, tuple[()]] = dict.fromkeys(("mixing", "network", "rounds"), ())


def start(hospital: Hospital, phases: Sequence[HospitalSettings]) -> Callable[[HospitalSettings], Contacts]:
    """What it returns is called with each phase's settings, once the hospital has that phase's rules."""
    name = phases[0].contacts
    structs = import_module(f".{name}", __package__).start(hospital, phases)
    return lambda settings: Contacts(0, **_UNUSED | {name: structs(settings)})


def per_tick(settings: HospitalSettings) -> float:
    """Turns a hazard for four hours into one for a tick."""
    return settings.disease.transmissibility * settings.tick_minutes / 240
