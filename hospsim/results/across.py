"""One comparison in several presets, and whether they agree."""

import pandas as pd

from .comparison import comparison
from .findings import shown_as
from .folder import Folder, has_costs, has_table
from .manifest import ACROSS, MANIFEST
from .spending import prices_of

_TOLD_APART, _FAR_APART = 5, 20  # points of percent averted


def other_presets(folder: Folder) -> dict[str, Folder]:
    paths = {name: folder.path / ACROSS / name for name, _ in folder.manifest.get("across", ())}
    return {name: Folder(path) for name, path in paths.items() if (path / MANIFEST).exists()}


def across(folder: Folder) -> pd.DataFrame:
    """The comparison's rows for each `preset`, the scenario's own first. Empty without --across."""
    others = {name: _at_prices_of(folder, each) for name, each in other_presets(folder).items()}
    tables = [
        (name, comparison(each))
        for name, each in others.items()
        if has_table(each, "summary") and shown_as(each) == "compare"
    ]
    if not tables:
        return pd.DataFrame(columns=["preset", "scenario", "outcome"])
    own = folder.manifest["scenarios"][0]["source"]
    names, rows = zip((f"{own} (yours)" if own in others else own, comparison(folder)), *tables, strict=True)
    return pd.concat(rows, keys=names, names=["preset"]).reset_index("preset").reset_index(drop=True)


def _at_prices_of(own: Folder, other: Folder) -> Folder:
    """So that one table does not mix currencies."""
    return Folder(other.path, prices_of(own).model_dump()) if has_costs(own) and has_costs(other) else other


def percent_range(rows: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """What is not known, where an ensemble measures it; else Monte Carlo error."""
    low, high = (rows[f"expected_percent_{end}"].fillna(rows[f"percent_{end}"]) for end in ("low", "high"))
    return low, high


def disagree(rows: pd.DataFrame) -> bool:
    """Of one policy and outcome: the presets lie far apart, or clearly apart and by more than a trifle."""
    low, high = percent_range(rows)
    gap = rows["percent"].max() - rows["percent"].min()
    return bool(gap >= _FAR_APART or (gap >= _TOLD_APART and low.max() > high.min()))
