"""The schema of each model."""

from .bristol import BristolSettings
from .two_variant import TwoVariantSettings
from .hospital import HospitalSettings
from .settings import Settings

SCHEMAS: dict[str, type[Settings]] = {
    "hospital": HospitalSettings,
    "bristol": BristolSettings,
    "two-variant": TwoVariantSettings,
}
