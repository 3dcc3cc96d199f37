"""The seven NHS England regions: beds, population, the Alpha variant's rise and admissions."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cache

import numpy as np

from ..errors import unknown, warn
from .curves import read_shipped, shipped_curves
from .names import name_key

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


def admissions_per_bed(region: Region, start: date, days: int) -> np.ndarray:
    """Community-acquired COVID admissions per bed on each day of a run."""
    curve = shipped_curves(CURVES_FILE)[region.name]
    days_beyond = min(days, days - 1 - (curve.last_date - start).days)
    if days_beyond > 0:
        warn(
            f"The shipped admissions curves end on {curve.last_date}, so the last {days_beyond} day(s) "
            "of the run have no COVID admissions. Give later data with --admissions."
        )
    return curve.on_run(start, days, extend_back=True)


@cache
def _regions_by_key() -> dict[str, Region]:
    entries = read_shipped(FACTS_FILE)["region"]
    return {
        name_key(entry[field]): region
        for entry, region in zip(entries, regions(), strict=True)
        for field in ("name", "ons_code", "nhs_code")
    }
