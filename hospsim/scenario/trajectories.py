"""A community model's result folder as a hospital's waves: one for each trajectory."""

import json
import os
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, unknown, warn
from ..inputs.regions import match_region, regions
from .catchments import FILE_CHOICES, Catchment, prevalence_series
from .documents import Document
from .ensemble import value_at
from .hospital import HospitalSettings

MAX_TRAJECTORIES = 200
# The community models are fitted to published counts, of which 15.4% began in hospital (NHS England).
_COMMUNITY_ACQUIRED = 0.846


def is_result_folder(source: Any) -> bool:
    return isinstance(source, str) and os.path.isdir(source)


def _manifest(folder: Path) -> Document:
    try:
        manifest = json.loads((folder / "manifest.json").read_bytes())
        model, complete = manifest["scenarios"][0]["settings"]["model"], manifest["complete"]
    except (OSError, ValueError, LookupError, TypeError):
        raise InputError(f"'{folder}' is a folder, but not the result of a community model's run.") from None
    if model == "hospital" or manifest["design"]:
        raise InputError(f"'{folder}' holds a hospital or a sweep. Give a run of bristol or two-variant.")
    if not complete:
        raise InputError(f"'{folder}' is unfinished. Run its command again, with --out '{folder}'.")
    return manifest


def with_calendar(changes: Document) -> Document:
    """Changes that name a result folder take its dates, unless they give their own."""
    source = value_at(changes, "admissions.file")
    if not is_result_folder(source):
        return changes
    settings = _manifest(Path(source))["scenarios"][0]["settings"]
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
    names = [scenario["name"] for scenario in _manifest(folder)["scenarios"]]
    if source.area is not None and source.area not in names:
        raise unknown(f"scenario (--area) in '{folder}':", source.area, names)
    if source.area is None and len(names) > 1 and names[0] != "baseline":
        raise InputError(f"'{folder}' holds several scenarios ({', '.join(names)}). Choose one with --area.")
    return source.area or names[0]


def _beds(region: str, population: float) -> float:
    """The region's own general and acute beds; elsewhere, England's for each head."""
    if known := match_region(region):
        return known.beds
    return population * sum(each.beds for each in regions()) / sum(each.population for each in regions())


def _read(folder: Path, table: str, scenario: str, columns: list[str]) -> Any:
    import pyarrow as pa
    import pyarrow.parquet as pq

    wanted = [("scenario", "=", scenario), ("replicate", "<", MAX_TRAJECTORIES)]
    try:
        return pq.read_table(folder / f"{table}.parquet", columns=columns, filters=wanted)
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"Cannot read the {table} table of '{folder}': {error}") from None


def from_trajectories(settings: HospitalSettings, folder: Path) -> tuple[Catchment, ...]:
    scenario = _chosen(settings, folder)
    runs = _read(folder, "summary", scenario, ["region", "population"]).to_pylist()
    daily = _read(folder, "daily", scenario, ["date", "covid_admissions", "variant_share"])
    stored_days = len(daily) // len(runs)
    day = np.arange(settings.simulated_days) - settings.day_of(daily["date"][0].as_py())
    covered = (day >= 0) & (day < stored_days)
    if not covered.any():
        raise InputError(f"The dates of '{folder}' do not overlap the run.")
    if not covered[settings.warmup_days :].all():
        warn(
            f"'{folder}' does not cover {(~covered).sum()} day(s) of the run, which have no COVID admissions."
        )

    def on_run(column: str) -> NDArray[np.float64]:
        values = np.nan_to_num(daily[column].to_numpy().astype(float)).reshape(len(runs), -1)
        return values[:, np.clip(day, 0, stored_days - 1)]

    beds = [settings.admissions.file_beds or _beds(run["region"], run["population"]) for run in runs]
    per_bed = _COMMUNITY_ACQUIRED * on_run("covid_admissions") * covered / np.array(beds)[:, None]
    prevalence = prevalence_series(settings)
    return tuple(
        Catchment(
            name=run["region"],
            admissions_per_bed=wave.tolist(),
            variant_share=mix.tolist(),
            prevalence=prevalence,
        )
        for run, wave, mix in zip(runs, per_bed.round(9), on_run("variant_share").round(4), strict=True)
    )
