"""Daily and weekly courses, read a piece at a time so that large results fit in memory."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d

from ..models.tables import DETAILED_REPLICATES
from ..scenario.keys.hospital import HospitalSettings
from ..scenario.on_wards import ward_names
from .folder import Folder, experiment_of, read_pieces

FAN_REPLICATES = 2000
_QUANTILES = (0.025, 0.25, 0.5, 0.75, 0.975)
_Quantiles = dict[str, NDArray[np.float64]]


def daily_quantiles(
    folder: Folder, scenarios: Sequence[str], columns: list[str], smoothed: Sequence[str]
) -> tuple[Any, dict[str, _Quantiles]]:
    """The dates; and for each scenario that has runs, each column by quantile and day.

    The `smoothed` columns are first averaged over a week in each run.
    """
    settings, wanted = folder.manifest["scenarios"][0]["settings"], pa.array(scenarios)
    kept = pa.concat_tables(
        piece.filter(
            pc.and_(pc.less(piece["replicate"], FAN_REPLICATES), pc.is_in(piece["scenario"], wanted))
        )
        for piece in read_pieces(folder, "daily", ["scenario", "replicate", *columns])
    )
    found = {}
    for name in scenarios:
        if len(rows := kept.filter(pc.equal(kept["scenario"], name))):
            by_day = {column: rows[column].to_numpy().reshape(-1, settings["days"]) for column in columns}
            by_day |= {column: uniform_filter1d(by_day[column], 7, output=float) for column in smoothed}
            found[name] = {column: np.quantile(runs, _QUANTILES, axis=0) for column, runs in by_day.items()}
    return np.datetime64(settings["start_date"]) + np.arange(settings["days"]), found


def daily_means(folder: Folder) -> pd.DataFrame:
    """Every daily column's mean over the replicates, by scenario and date."""
    keys, tallies = ["scenario", "date"], []
    for piece in read_pieces(folder, "daily"):
        days = piece.to_pandas(date_as_object=False).set_index(keys).drop(columns="replicate")
        runs = days.select_dtypes("number").astype(float).groupby(keys, sort=False)
        tallies.append(pd.concat({"sum": runs.sum(), "count": runs.count()}, axis=1))
    totals: Any = pd.concat(tallies).groupby(keys, sort=False).sum()
    return (totals["sum"] / totals["count"]).reset_index()


def ward_weeks(folder: Folder) -> pd.DataFrame:
    """The first scenario's mean infections, with a row for each ward and a column for each week."""
    scenario = experiment_of(folder).scenarios[0]
    settings = scenario.settings
    assert isinstance(settings, HospitalSettings)
    rows = folder.table("wards").query("scenario == @scenario.name")
    runs = min(
        (folder.table("summary", ["scenario"])["scenario"] == scenario.name).sum(), DETAILED_REPLICATES
    )
    weeks = pd.date_range(settings.start_date, settings.last_date, freq="7D")
    counts = np.zeros((settings.ward_count, len(weeks)))
    week = (rows["date"] - weeks[0]).dt.days // 7
    np.add.at(counts, (rows["ward"], week), rows["patient_infections"] + rows["staff_infections"])
    return pd.DataFrame(counts / runs, ward_names(settings.wards), weeks)
