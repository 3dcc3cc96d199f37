"""The contact kernels. Each module's `start` gives the function that makes its struct for a pathogen."""

from collections.abc import Callable, Sequence
from functools import cache
from importlib import import_module
from itertools import count
from types import ModuleType

from ....kernels.hospital.engine import Contacts
from ....kernels.hospital.rules import Traits
from ....kernels.hospital.tables import Hospital
from ....kernels.structs import Struct
from ....scenario.keys.hospital import HospitalSettings

Maker = Callable[[HospitalSettings, Traits, int], Struct]  # the last is the pathogen's number
_NONE = Contacts(mixing=(), network=(), rounds=())


@cache
def _module(name: str) -> ModuleType:
    return import_module(f".{name}", __package__)


def start(
    hospital: Hospital, phases: Sequence[HospitalSettings]
) -> Callable[[list[HospitalSettings], list[Traits]], Contacts]:
    """What it returns is given a phase's settings and traits, by pathogen."""
    name = phases[0].contacts
    struct = _module(name).start(hospital, phases)
    return lambda each, traits: _NONE.replace(**{name: list(map(struct, each, traits, count()))})


def per_tick(settings: HospitalSettings) -> float:
    """Turns a hazard for four hours into one for a tick."""
    return settings.disease.transmissibility * settings.tick_minutes / 240
