"""A community model's result folder as a hospital's waves: one for each trajectory."""

from datetime import date
from pathlib import Path

import numpy as np

from ..errors import InputError, unknown, warn
from ..waves.community_run import community_manifest, is_result_folder, read_trajectories
from .catchments import FILE_CHOICES, Catchment, prevalence_series
from .ensemble import value_at
from .keys.hospital import HospitalSettings
from .sources.documents import Document


def with_calendar(changes: Document) -> Document:
    """Changes that name a result folder take its dates, unless they give their own."""
    source = value_at(changes, "admissions.file")
    if not is_result_folder(source):
        return changes
    settings = community_manifest(Path(source))["scenarios"][0]["settings"]
    first, start = date.fromisoformat(settings["start_date"]), changes.get("start_date")
    later = (start - first).days if type(start) is date else 0
    return {"start_date": first, "days": max(settings["days"] - later, 1)} | changes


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


def from_trajectories(settings: HospitalSettings, folder: Path) -> tuple[Catchment, ...]:
    found = read_trajectories(folder, _chosen(settings, folder), settings.admissions.file_beds)
    day = np.arange(settings.simulated_days) - settings.day_of(found.first_date)
    nearest = np.clip(day, 0, found.per_bed.shape[1] - 1)
    covered = day == nearest
    if not covered.any():
        raise InputError(f"The dates of '{folder}' do not overlap the run.")
    if not covered[settings.warmup_days :].all():
        warn(
            f"'{folder}' does not cover {(~covered).sum()} day(s) of the run, which have no COVID admissions."
        )
    prevalence = prevalence_series(settings)
    return tuple(
        Catchment(
            name=region,
            admissions_per_bed=(wave[nearest] * covered).tolist(),
            variant_share=mix[nearest].tolist(),
            prevalence=prevalence,
        )
        for region, wave, mix in zip(found.regions, found.per_bed, found.variant_share, strict=True)
    )
