"""The schema of each model."""

from .bristol import BristolSettings
from .hospital import HospitalSettings
from .settings import Settings
from .two_variant import TwoVariantSettings

SCHEMAS: dict[str, type[Settings]] = {
    "hospital": HospitalSettings,
    "bristol": BristolSettings,
    "two-variant": TwoVariantSettings,
}
TOP_KEYS = frozenset(
    {"policy", "trigger", *(name for schema in SCHEMAS.values() for name in schema.model_fields)}
)
