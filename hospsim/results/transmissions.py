"""Who infected whom, from the events table."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..scenario.keys.hospital import HospitalSettings
from .folder import Folder, experiment_of, read_pieces

REPLICATES = 20
_COLUMNS = ["scenario", "replicate", "event", "tick", "person", "role", "infector", "route"]


def infections(folder: Folder) -> pd.DataFrame:
    """Of the first scenario's first replicates, with `time` in days and the row of the infector's own.

    `parent` is -1 where there is none. `generation_days` is missing if the infector arrived infected.
    """
    scenario = experiment_of(folder).scenarios[0]
    assert isinstance(scenario.settings, HospitalSettings)
    wanted = (pc.field("scenario") == scenario.name) & (pc.field("replicate") < REPLICATES)
    pieces: list[pa.Table] = []
    several = len(scenario.settings.pathogens) > 1
    for piece in read_pieces(folder, "events", [*_COLUMNS, *["pathogen"] * several]):
        if pieces and len(piece) and not len(piece.filter(wanted)):
            break
        pieces.append(piece.filter(wanted & (pc.field("event") == "infection")))
    table = pa.concat_tables(pieces).to_pandas()
    latest: dict[tuple[Any, float], int] = {}
    parents = np.full(len(table), -1)
    runs = zip(table["replicate"], table["pathogen"], strict=True) if several else table["replicate"]
    rows = zip(runs, table["person"], table["infector"], strict=True)
    for row, (replicate, person, infector) in enumerate(rows):
        parents[row] = latest.get((replicate, infector), -1)
        latest[replicate, person] = row
    time = table["tick"].to_numpy() / scenario.settings.ticks_per_day
    timed = (parents >= 0) & (table["route"].to_numpy()[parents] != "patient_from_community")
    return table.assign(
        time=time, parent=parents, generation_days=np.where(timed, time - time[parents], np.nan)
    )


def largest_outbreak(table: pd.DataFrame) -> pd.DataFrame:
    """The infections that descend from one introduction, in the first replicate that has any."""
    roots = np.arange(len(table))
    for row, parent in enumerate(table["parent"]):
        roots[row] = row if parent < 0 else roots[parent]
    first = table["replicate"][table["parent"] >= 0].min()
    return table[roots == np.bincount(roots[table["replicate"] == first]).argmax()]
