"""The waves that a hospital meets: one for each region or area, laid on the run's calendar."""

from dataclasses import replace
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, unknown, warn
from ..inputs.admissions import Admissions, read_admissions
from ..inputs.columns.areas import several_areas
from ..regions.england import Region, find_region, match_region, regions
from ..waves.curves import admissions_per_bed, curve_names, named_curve
from ..waves.per_bed import daily_per_bed
from .keys.distributions import Logistic
from .keys.fields import NonNegative, Positive, Probability, Section
from .keys.hospital import HospitalSettings

REGIONAL_CURVES = "regions"
FILE_CHOICES = ("area", "column", "date_column", "date_order", "sheet")


class Catchment(Section):
    """Series have a value for each simulated day."""

    name: str
    weight: Positive = 1.0
    admissions_per_bed: tuple[NonNegative, ...]
    variant_share: tuple[Probability, ...]
    prevalence: tuple[NonNegative, ...]
    cases: tuple[tuple[bool, NonNegative], ...] = ()  # a line list's (severe, stay in days), in order


def input_keys(settings: HospitalSettings) -> tuple[Any, ...]:
    """Everything that `resolve_catchments` reads."""
    source = settings.admissions
    return (
        settings.first_simulated_date,
        settings.simulated_days,
        settings.region,
        settings.bed_count if source.file else None,
        source.model_dump(include={"curve", "curve_beds", "file", "file_beds", *FILE_CHOICES}),
        settings.community.prevalence_curve,
    )


def resolve_catchments(settings: HospitalSettings) -> tuple[Catchment, ...]:
    source = settings.admissions
    region = None if settings.region.casefold() == "all" else find_region(settings.region)
    if source.file is not None:
        return _from_file(settings, Path(source.file), region)
    for option in (*FILE_CHOICES, "file_beds"):
        if getattr(source, option) is not None:
            flag = option.removeprefix("file_").replace("_", "-")
            raise InputError(f"--{flag} (admissions.{option}) describes a file: give --admissions too.")
    start, days = settings.first_simulated_date, settings.simulated_days
    if source.curve == REGIONAL_CURVES:
        chosen = [region] if region else regions()
        return tuple(_catchment(settings, r.name, r, admissions_per_bed(r, start, days)) for r in chosen)
    if region:
        raise InputError(
            f"This scenario has no regional admissions, so region '{region.name}' would change nothing. "
            f"Set admissions.curve = '{REGIONAL_CURVES}' to use them."
        )
    if source.curve is None:
        return (_catchment(settings, "none", None, np.zeros(days)),)
    if source.curve not in curve_names():
        raise unknown("admissions.curve", source.curve, [REGIONAL_CURVES, *curve_names()])
    per_bed = named_curve(source.curve, start, days) / (source.curve_beds or settings.bed_count)
    return (_catchment(settings, source.curve.partition("-")[0].title(), None, per_bed),)


def _from_file(settings: HospitalSettings, path: Path, region: Region | None) -> tuple[Catchment, ...]:
    source = settings.admissions
    areas = read_admissions(path, **source.model_dump(include=set(FILE_CHOICES)))
    if len(areas) > 1:
        matching = [area for area in areas if region and match_region(area.area or "") == region]
        all_regions = all(match_region(area.area or "") for area in areas)
        if not matching and (region or not all_regions or source.file_beds):
            raise several_areas(path, [area.area for area in areas])
        areas = tuple(matching or areas)
    return tuple(_from_series(settings, area, region, path) for area in areas)


def _from_series(
    settings: HospitalSettings, series: Admissions, region: Region | None, path: Path
) -> Catchment:
    start, days = settings.first_simulated_date, settings.simulated_days
    beds = settings.admissions.file_beds
    if series.cases and beds not in (None, settings.bed_count):
        warn(f"'{path}' is scaled from --beds to this hospital, so only its dates are used, not its stays.")
        series = replace(series, cases=())
    per_bed = daily_per_bed(series, start, days, settings.bed_count if series.cases else beds)
    own_region = match_region(series.area or "")
    name = own_region.name if own_region else series.area or path.stem
    region = region or own_region
    variant = settings.variant
    if region is None and variant.share is None and variant.curve is None:
        warn(
            f"'{name}' is not an English region, so Alpha spreads as in England overall; --region picks one."
        )
    cases = tuple((case.severe, case.stay_days) for case in series.cases if case.date >= start)
    return _catchment(settings, name, region, per_bed, cases)


def _catchment(
    settings: HospitalSettings,
    name: str,
    region: Region | None,
    per_bed: NDArray[np.float64],
    cases: tuple[tuple[bool, float], ...] = (),
) -> Catchment:
    start, days = settings.first_simulated_date, settings.simulated_days
    if per_bed.max() > 10:
        raise InputError(
            f"'{name}' has {per_bed.max():,.0f} COVID admissions per bed in a day. Check --beds."
        )
    among = [region] if region else regions()
    shares = np.average(
        [_alpha_share(r, start, days) for r in among], axis=0, weights=[r.beds for r in among]
    )
    return Catchment(
        name=name,
        weight=region.beds if region else 1,
        admissions_per_bed=per_bed.tolist(),
        variant_share=shares.tolist(),
        prevalence=prevalence_series(settings),
        cases=cases,
    )


def prevalence_series(settings: HospitalSettings) -> tuple[float, ...]:
    curve = settings.community.prevalence_curve
    if curve is not None and curve not in curve_names():
        raise unknown("community.prevalence_curve", curve, curve_names())
    start, days = settings.first_simulated_date, settings.simulated_days
    return tuple((named_curve(curve, start, days) if curve else np.zeros(days)).tolist())


def _alpha_share(region: Region, start: date, days: int) -> NDArray[np.float64]:
    midpoint = (region.variant_midpoint - datetime.combine(start, time())).total_seconds() / 86_400
    curve = Logistic(
        ceiling=region.variant_ceiling, rate_per_day=region.variant_rate_per_day, midpoint_day=midpoint
    )
    return curve.at(np.arange(days))
