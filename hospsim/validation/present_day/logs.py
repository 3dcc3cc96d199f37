"""What the studies measured, from one run's events. Each function gives a few totals."""

from collections.abc import Collection
from itertools import pairwise

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

_TICKS_A_DAY = 6
_OUTBREAK_GAP = 7 * _TICKS_A_DAY
_COLUMNS = [
    "tick",
    "event",
    "detail",
    "person",
    "role",
    "ward",
    "roaming",
    "single_room",
    "infector",
    "route",
]


def _rows(events: pa.Table, *kinds: str) -> pd.DataFrame:
    return events.filter(pc.field("event").isin(kinds)).select(_COLUMNS).to_pandas()


def _spells(events: pa.Table) -> pd.DataFrame:
    """A row for each bed that a patient held, with the counted `days` in it."""
    rows = _rows(events, "admission", "move", "discharge", "death")
    ends = rows.groupby("person")["tick"].shift(-1).fillna(rows["tick"].max())
    rows["days"] = (ends.clip(lower=0) - rows["tick"].clip(lower=0)) / _TICKS_A_DAY
    return rows[rows["event"].isin(["admission", "move"]) & (rows["role"] == "patient")]


def _hospital_onset(events: pa.Table) -> pd.DataFrame:
    return _rows(events, "case").query("detail == 'hospital_onset' and tick >= 0")


def generations(events: pa.Table) -> dict[str, float]:
    """Of infectors who did not arrive infected, and so were seen from the start."""
    rows = _rows(events, "infection")
    sources = rows[["tick", "person", "route"]].set_axis(["tick", "infector", "source_route"], axis=1)
    infected = rows.dropna(subset="infector").astype({"infector": int})
    pairs = pd.merge_asof(
        infected, sources.assign(since=sources["tick"]).astype({"infector": int}), on="tick", by="infector"
    )
    pairs = pairs[pairs["source_route"] != "patient_from_community"]
    return {"days": (pairs["tick"] - pairs["since"]).sum() / _TICKS_A_DAY, "pairs": len(pairs)}


def on_wards(wards: Collection[int], events: pa.Table) -> dict[str, float]:
    spells = _spells(events)
    return {
        "cases": _hospital_onset(events)["ward"].isin(wards).sum(),
        "days": spells["days"][spells["ward"].isin(wards)].sum(),
    }


def staff_on_wards(wards: Collection[int], events: pa.Table) -> dict[str, float]:
    staff = _rows(events, "infection").query("tick >= 0 and role == 'staff'")
    own = (
        staff["ward"].isin(wards) & ~staff["roaming"].astype(bool) & (staff["route"] == "staff_from_patient")
    )
    return {"from_patients": own.sum(), "all": len(staff)}


def long_stayers(events: pa.Table) -> dict[str, float]:
    days = _spells(events).groupby("person")["days"].sum()
    stayers = days.index[days >= 7]
    return {"cases": _hospital_onset(events)["person"].isin(stayers).sum(), "patients": len(stayers)}


def by_room(events: pa.Table) -> dict[str, float]:
    """Recorded hospital-onset cases by the room held at infection, and the days spent in each kind."""
    infections, spells = (
        _rows(events, "infection").query("route != 'patient_from_community'"),
        _spells(events),
    )
    recorded = infections[infections["person"].isin(_hospital_onset(events)["person"])]
    found: dict[str, float] = {}
    for kind, single in (("shared", False), ("single", True)):
        found[f"{kind}_cases"] = (recorded["single_room"] == single).sum()
        found[f"{kind}_days"] = spells["days"][spells["single_room"] == single].sum()
    return found


def by_closing_delay(events: pa.Table) -> dict[str, float]:
    """The number and length of outbreaks whose ward closed within three days of the first case, or later."""
    found = dict.fromkeys(["prompt_days", "prompt", "late_days", "late"], 0.0)
    closures = _rows(events, "closure").query("detail == 'ward'")
    for ward, cases in _rows(events, "case").groupby("ward"):
        ticks, closed = cases["tick"].to_numpy(), closures["tick"][closures["ward"] == ward].to_numpy()
        breaks = [0, *np.flatnonzero(np.diff(ticks) > _OUTBREAK_GAP) + 1, len(ticks)]
        for first, last in (
            (ticks[a], ticks[b - 1]) for a, b in pairwise(breaks) if b - a > 1 and ticks[a] >= 0
        ):
            if len(delays := closed[(closed >= first) & (closed <= last + _OUTBREAK_GAP)] - first):
                kind = "prompt" if delays[0] <= 3 * _TICKS_A_DAY else "late"
                found[kind] += 1
                found[f"{kind}_days"] += (last - first) / _TICKS_A_DAY
    return found
