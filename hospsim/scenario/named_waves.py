"""The waves that a hospital's settings name: shipped curves, a file, or a community model's run."""

from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from ..errors import InputError, collecting, naming, unknown, warn
from ..inputs.admissions import Admissions, PathogenAbsent, read_admissions
from ..inputs.choices import FILE_CHOICES
from ..inputs.selection.areas import several_areas
from ..paths import user_path
from ..regions.england import Region, find_region, match_region, regions
from ..waves.community_run import community_manifest, is_result_folder, trajectory_waves
from ..waves.curves import curve_names, named_wave, regional_wave
from ..waves.per_bed import wave_of
from ..waves.seasons import bell_wave, seasonal_names, seasonal_wave
from ..waves.wave import Wave, check_overlap, warn_of_gaps
from .cross_checks.fitted import of_chains
from .ensemble import value_at
from .keys.checking import validate
from .keys.hospital import HospitalSettings
from .keys.pathogen import PUBLISHED_PATHOGEN
from .keys.two_variant import TwoVariantSettings
from .sources.documents import Document

REGIONAL_CURVES = "regions"


def waves_by_pathogen(settings: HospitalSettings) -> list[list[Wave]]:
    """For each, one for each region, area or trajectory; none if nobody is admitted for it."""
    each, given = settings.each_pathogen, _given_waves(settings)
    if not any(own.admissions.file for own in each):
        _check_no_file_choices(each)
    first, last = settings.start_date, settings.last_date
    found = []
    for own, waves in zip(each, given, strict=True):
        with naming(own.disease.name if settings.others else None):
            for wave in waves or ():
                check_overlap(wave, settings.first_simulated_date, last)
            found.append(_shipped(own) if waves is None else waves)
            # A shipped curve begins with its epidemic, so only its end can leave a gap.
            for wave in found[-1]:
                warn_of_gaps(wave, first, last, known_start=waves is None)
    return found


def _region(settings: HospitalSettings) -> Region | None:
    return None if settings.region.casefold() == "all" else find_region(settings.region)


def _given_waves(settings: HospitalSettings) -> list[list[Wave] | None]:
    """None where the user gives none. Pathogens may share a file that says which series is whose."""
    each, found = settings.each_pathogen, list[list[Wave] | None]()
    sources = [own.admissions.model_dump(include={"file", *FILE_CHOICES}) for own in each]
    for own, source in zip(each, sources, strict=True):
        shared = sources.count(source) > 1
        try:
            found.append(_from_source(own, shared) if source["file"] else None)
        except PathogenAbsent:
            if not shared:
                raise
            warn(f"'{source['file']}' has no {own.disease.name}, which keeps its shipped season.")
            found.append(None)
    if not any(found) and (files := [source["file"] for source in sources if source["file"]]):
        raise InputError(f"'{files[0]}' has admissions for none of {', '.join(settings.pathogens)}.")
    return found


def _from_source(settings: HospitalSettings, shared: bool) -> list[Wave]:
    path = user_path(str(settings.admissions.file))
    if not is_result_folder(str(path)):
        waves = _from_file(settings, path, _region(settings), shared)
    elif settings.pathogens == (PUBLISHED_PATHOGEN,) and not shared:
        waves = trajectory_waves(path, _chosen(settings, path), settings.admissions.file_beds)
    else:
        raise InputError(f"'{path}' is a run of COVID-19. Give it to that alone: --admissions covid={path}.")
    return [replace(wave, from_file=True) for wave in waves]


def in_season_of_files(settings: Any) -> Any:
    """A seasonal preset's run moves by whole years to the winter that the user's admissions cover best."""
    if not is_seasonal(settings):
        return settings
    with collecting(quiet=True):
        waves = [wave for own in _given_waves(settings) for wave in own or ()]
    years = {
        year
        for wave in waves
        for year in range(max(wave.first_date.year - 1, 1900), min(wave.last_date.year + 1, 2150))
    }

    def covered(start: date) -> int:
        last = start + timedelta(settings.days - 1)
        return sum(
            max((min(wave.last_date, last) - max(wave.first_date, start)).days + 1, 0) for wave in waves
        )

    own = settings.start_date
    start = max(
        [own, *(own.replace(year, day=min(own.day, 28)) for year in sorted(years, reverse=True))], key=covered
    )
    if start != own:
        warn(f"The run begins on {start}, in the winter of your admissions. start_date chooses another.")
    return settings.model_copy(update={"start_date": start})


def is_seasonal(settings: Any) -> bool:
    return isinstance(settings, HospitalSettings) and any(
        own.admissions.bell or own.admissions.curve in seasonal_names() for own in settings.each_pathogen
    )


def prevalence_wave(settings: HospitalSettings) -> Wave | None:
    curve = settings.community.prevalence_curve
    if curve is not None and curve not in curve_names():
        raise unknown("community.prevalence_curve", curve, curve_names())
    return named_wave(curve) if curve else None


def _check_no_file_choices(each: list[HospitalSettings]) -> None:
    for option in (*FILE_CHOICES, "file_beds"):
        if any(getattr(own.admissions, option) is not None for own in each):
            flag = option.removeprefix("file_").replace("_", "-")
            raise InputError(f"--{flag} (admissions.{option}) describes a file: give --admissions too.")


def _seasonal(settings: HospitalSettings) -> Wave:
    """From the September before the run: a longer warm-up does not call for the year before that."""
    source, people = settings.admissions, settings.community.people_per_bed
    span = settings.start_date, settings.last_date
    if source.bell:
        return bell_wave(source.bell.per_100k, source.bell.peak, source.bell.spread_days, people, *span)
    return seasonal_wave(str(source.curve), settings.season, people, *span)


def _shipped(settings: HospitalSettings) -> list[Wave]:
    source, region = settings.admissions, _region(settings)
    if source.curve == REGIONAL_CURVES and not source.bell:
        return list(map(regional_wave, [region] if region else regions()))
    if region:
        raise InputError(
            f"This scenario has no regional admissions, so region '{region.name}' would change nothing. "
            f"Set admissions.curve = '{REGIONAL_CURVES}' to use them."
        )
    if is_seasonal(settings):
        return [_seasonal(settings)]
    if source.curve is not None and source.curve not in curve_names():
        raise unknown("admissions.curve", source.curve, [REGIONAL_CURVES, *curve_names(), *seasonal_names()])
    return [named_wave(source.curve, source.curve_beds or settings.bed_count)] if source.curve else []


def _from_file(settings: HospitalSettings, path: Path, region: Region | None, shared: bool) -> list[Wave]:
    source = settings.admissions
    (name,) = settings.pathogens
    pathogen = None if name == PUBLISHED_PATHOGEN and not (shared or is_seasonal(settings)) else name
    areas = read_admissions(
        path,
        region.name if region else None,
        pathogen=pathogen,
        **source.model_dump(include=set(FILE_CHOICES)),
    )
    if shared and not all(area.names_pathogen for area in areas):
        raise InputError(
            f"Nothing shows which pathogen '{path}' counts, and this scenario has several. Name it, as in "
            f"--admissions {name}={path}, or give a file with a column for each."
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
    stored = community_manifest(folder)["scenarios"]
    names = [scenario["name"] for scenario in stored]
    if stored[0]["settings"]["model"] == "two-variant":
        for text in of_chains(validate(TwoVariantSettings, stored[0]["settings"])):
            warn(text)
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
