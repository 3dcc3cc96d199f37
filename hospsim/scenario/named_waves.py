"""The waves that a hospital's settings name: shipped curves, a file, or a community model's run."""

from dataclasses import replace
from datetime import date
from pathlib import Path

from ..errors import InputError, unknown, warn
from ..inputs.admissions import Admissions, read_admissions
from ..inputs.choices import FILE_CHOICES
from ..inputs.selection.areas import several_areas
from ..paths import user_path
from ..regions.england import Region, find_region, match_region, regions
from ..waves.community_run import community_manifest, is_result_folder, trajectory_waves
from ..waves.curves import curve_names, named_wave, regional_wave
from ..waves.per_bed import wave_of
from ..waves.wave import Wave, check_overlap
from .ensemble import value_at
from .keys.hospital import HospitalSettings
from .sources.documents import Document

REGIONAL_CURVES = "regions"


def admission_waves(settings: HospitalSettings) -> list[Wave]:
    """One for each region, area or trajectory; none if nobody is admitted for COVID."""
    source = settings.admissions
    region = None if settings.region.casefold() == "all" else find_region(settings.region)
    if source.file is None:
        return _shipped(settings, region)
    path = user_path(source.file)
    if is_result_folder(str(path)):
        waves = trajectory_waves(path, _chosen(settings, path), source.file_beds)
    else:
        waves = _from_file(settings, path, region)
    for wave in waves:
        check_overlap(wave, settings.first_simulated_date, settings.last_date)
    return waves


def prevalence_wave(settings: HospitalSettings) -> Wave | None:
    curve = settings.community.prevalence_curve
    if curve is not None and curve not in curve_names():
        raise unknown("community.prevalence_curve", curve, curve_names())
    return named_wave(curve) if curve else None


def _shipped(settings: HospitalSettings, region: Region | None) -> list[Wave]:
    source = settings.admissions
    for option in (*FILE_CHOICES, "file_beds"):
        if getattr(source, option) is not None:
            flag = option.removeprefix("file_").replace("_", "-")
            raise InputError(f"--{flag} (admissions.{option}) describes a file: give --admissions too.")
    if source.curve == REGIONAL_CURVES:
        return list(map(regional_wave, [region] if region else regions()))
    if region:
        raise InputError(
            f"This scenario has no regional admissions, so region '{region.name}' would change nothing. "
            f"Set admissions.curve = '{REGIONAL_CURVES}' to use them."
        )
    if source.curve is not None and source.curve not in curve_names():
        raise unknown("admissions.curve", source.curve, [REGIONAL_CURVES, *curve_names()])
    return [named_wave(source.curve, source.curve_beds or settings.bed_count)] if source.curve else []


def _from_file(settings: HospitalSettings, path: Path, region: Region | None) -> list[Wave]:
    source = settings.admissions
    areas = read_admissions(
        path, region.name if region else None, **source.model_dump(include=set(FILE_CHOICES))
    )
    if len(areas) > 1 and (source.file_beds or not all(area.region for area in areas)):
        raise several_areas(path, [area.area for area in areas])
    return [_from_series(settings, area, region, path) for area in areas]


def _from_series(settings: HospitalSettings, series: Admissions, region: Region | None, path: Path) -> Wave:
    beds, variant = settings.admissions.file_beds, settings.variant
    if region and match_region(series.area or "") == region:
        series = replace(series, region=region)
    if series.cases and beds not in (None, settings.bed_count):
        warn(f"'{path}' is scaled from --beds to this hospital, so only its dates are used, not its stays.")
        series = replace(series, cases=())
    wave = wave_of(series, path.stem, settings.start_date, settings.bed_count if series.cases else beds)
    if not (region or wave.region) and variant.share is None and variant.curve is None:
        warn(
            f"Nothing shows that '{path}' is of an English region, so Alpha spreads as in England overall; "
            "--region picks one."
        )
    return replace(wave, region=region or wave.region)


def _chosen(settings: HospitalSettings, folder: Path) -> str:
    source = settings.admissions
    for option in FILE_CHOICES[1:]:
        if getattr(source, option) is not None:
            raise InputError(f"--{option.replace('_', '-')} does not apply to a result folder.")
    if settings.region.casefold() != "all":
        raise InputError(f"The region is that of '{folder}'. Give --region to the community model's run.")
    names = [scenario["name"] for scenario in community_manifest(folder)["scenarios"]]
    if source.area is not None and source.area not in names:
        raise unknown(f"scenario (--area) in '{folder}':", source.area, names)
    if source.area is None and len(names) > 1 and names[0] != "baseline":
        raise InputError(f"'{folder}' holds several scenarios ({', '.join(names)}). Choose one with --area.")
    return source.area or names[0]


def with_calendar(changes: Document) -> Document:
    """Changes that name a result folder take its dates, unless they give their own."""
    source = value_at(changes, "admissions.file")
    if not (isinstance(source, str) and is_result_folder(str(user_path(source)))):
        return changes
    settings = community_manifest(user_path(source))["scenarios"][0]["settings"]
    first, start = date.fromisoformat(settings["start_date"]), changes.get("start_date")
    later = (start - first).days if type(start) is date else 0
    return {"start_date": first, "days": max(settings["days"] - later, 1)} | changes
