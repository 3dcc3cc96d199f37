"""A community model's result folder as waves: one for each trajectory."""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..regions.england import match_region, regions
from .placing import COMMUNITY_SHARE
from .wave import Wave

MAX_TRAJECTORIES = 200


def is_result_folder(source: Any) -> bool:
    return isinstance(source, str) and os.path.isdir(source)


def community_manifest(folder: Path) -> dict[str, Any]:
    try:
        manifest = json.loads((folder / "manifest.json").read_bytes())
        model, complete = manifest["scenarios"][0]["settings"]["model"], manifest["complete"]
        design = manifest["design"]
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        raise InputError(f"'{folder}' is a folder, but not the result of a community model's run.") from None
    if model == "hospital" or design:
        raise InputError(f"'{folder}' holds a hospital or a sweep. Give a run of bristol or two-variant.")
    if not complete:
        raise InputError(f"'{folder}' is unfinished. Run its command again, with --out '{folder}'.")
    return manifest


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
        with pa.OSFile(os.fsencode(folder / f"{table}.parquet")) as file:  # Arrow may take a name for a URI.
            return pq.read_table(file, columns=columns, filters=wanted)
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"Cannot read the {table} table of '{folder}': {error}") from None


def trajectory_waves(folder: Path, scenario: str, beds: float | None) -> list[Wave]:
    """The community models are fitted to published counts, which include cases that began in hospital."""
    runs = _read(folder, "summary", scenario, ["region", "population"]).to_pylist()
    daily = _read(folder, "daily", scenario, ["date", "covid_admissions", "variant_share"])
    admissions, variant_share = (
        np.nan_to_num(daily[column].to_numpy().astype(float)).reshape(len(runs), -1)
        for column in ("covid_admissions", "variant_share")
    )
    served = np.array([beds or _beds(run["region"], run["population"]) for run in runs])
    per_bed, first = (COMMUNITY_SHARE * admissions / served[:, None]).round(9), daily["date"][0].as_py()
    return [
        Wave(run["region"], first, wave, variant_share=mix)
        for run, wave, mix in zip(runs, per_bed, variant_share.round(4), strict=True)
    ]
