"""The seven NHS England regions: beds, population, and the Alpha variant's rise."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cache

from ..errors import unknown
from ..names import name_key
from .files import read_shipped

FACTS_FILE = "england.toml"
CURVES_FILE = "england-admissions.toml"
DOSES_FILE = "england-doses.toml"
DOSES = ("first_dose", "second_dose")


@dataclass(frozen=True)
class Region:
    """`code` is the ONS code and `beds` are general and acute beds.

    Alpha's share of infections is ceiling / (1 + exp(-rate x days since the midpoint)).
    """

    name: str
    code: str
    beds: int
    population: int
    variant_ceiling: float
    variant_rate_per_day: float
    variant_midpoint: datetime


@cache
def regions() -> tuple[Region, ...]:
    facts = read_shipped(FACTS_FILE)
    day_zero = datetime.combine(facts["variant_day_zero"], time())
    return tuple(
        Region(
            name=entry["name"],
            code=entry["ons_code"],
            beds=entry["beds"],
            population=entry["population"],
            variant_ceiling=entry["variant_ceiling"],
            variant_rate_per_day=entry["variant_rate_per_day"],
            variant_midpoint=day_zero + timedelta(days=entry["variant_midpoint_days"]),
        )
        for entry in facts["region"]
    )


def match_region(name: str) -> Region | None:
    """The region with this name, ONS code or NHS code, whatever its case and punctuation."""
    return _regions_by_key().get(name_key(name))


def find_region(name: str) -> Region:
    if region := match_region(name):
        return region
    raise unknown("region", name, (region.name for region in regions()))


@cache
def _regions_by_key() -> dict[str, Region]:
    entries = read_shipped(FACTS_FILE)["region"]
    return {
        name_key(entry[field]): region
        for entry, region in zip(entries, regions(), strict=True)
        for field in ("name", "ons_code", "nhs_code")
    }
