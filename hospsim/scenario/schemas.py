"""The schema of each model."""

from .hospital import HospitalSettings
from .settings import Settings

SCHEMAS: dict[str, type[Settings]] = {
    "hospital": HospitalSettings,
}
