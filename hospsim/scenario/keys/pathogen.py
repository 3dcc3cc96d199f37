"""The sections that each pathogen has for itself, and how a key addresses them.

A key such as `disease.latent_days` addresses every pathogen, and `flu.disease.latent_days` only one. Settings
hold the first pathogen's sections at their top, and those of the rest in `others`.
"""

from collections.abc import Sequence
from functools import lru_cache

from .building import Admissions, Patients, Stays
from .contacts import Mixing
from .controls import Assay, Isolation, RapidTest, Screening, Testing, Vaccination
from .fields import Section
from .infection import Community, Disease, Environment, Variant
from .ward_controls import Cases, Closures, Prophylaxis

PUBLISHED_PATHOGEN = "covid"
OTHERS = "others"


class Pathogen(Section):
    patients: Patients
    admissions: Admissions
    stays: Stays
    disease: Disease
    variant: Variant = Variant.model_construct()
    community: Community = Community.model_construct()
    environment: Environment = Environment.model_construct()
    vaccination: Vaccination = Vaccination.model_construct()
    pcr: Assay
    lateral_flow: Assay
    rapid_test: RapidTest = RapidTest.model_construct()
    testing: Testing = Testing.model_construct()
    screening: Screening = Screening.model_construct()
    isolation: Isolation
    cases: Cases = Cases.model_construct()
    closures: Closures = Closures.model_construct()
    prophylaxis: Prophylaxis = Prophylaxis.model_construct()
    mixing: Mixing | None = None


SECTIONS = tuple(Pathogen.model_fields)
# The keys of those sections that describe the hospital, and so cannot differ between pathogens.
SHARED = {
    "patients": set(Patients.model_fields) - {"covid_death", "readmission_prob"},
    "admissions": {name for name in Admissions.model_fields if "other_" in name or "occupancy" in name},
    "stays": {"other_days", "icu_days"},
    "community": {"people_per_bed"},
    "mixing": {"visits_received_per_day", "visits_made_per_shift", "colleagues_met_per_4h"},
}
# Names that suit any pathogen, for keys that are stored under the name of the first.
NEUTRAL = {
    "stays": {"case_days": "covid_days"},
    "patients": {"case_death": "covid_death"},
    "admissions": {"lookalike_prob": "covid_like_prob"},
}


@lru_cache(maxsize=1024)
def split_key(name: str) -> tuple[str | None, str]:
    """The pathogen that a key addresses, if only one; and the key as a lone pathogen's settings have it."""
    parts = name.removeprefix(f"{OTHERS}.").split(".")
    owner = (
        parts.pop(0) if len(parts) > 1 and parts[1] in SECTIONS and parts[0] not in _not_pathogens() else None
    )
    if len(parts) > 1:
        parts[1] = NEUTRAL.get(parts[0], {}).get(parts[1], parts[1])
    return owner, ".".join(parts)


def _not_pathogens() -> frozenset[str]:
    from .schemas import TOP_KEYS

    return TOP_KEYS


def bare(name: str) -> str:
    return split_key(name)[1]


def stored_names(name: str, pathogens: Sequence[str]) -> list[str]:
    """Where settings hold the values that a key addresses."""
    owner, key = split_key(name)
    if key.partition(".")[0] not in SECTIONS:
        return [key]
    meant = [each for each in pathogens if owner in (None, each)]
    return [key if each == pathogens[0] else f"{OTHERS}.{each}.{key}" for each in meant]
