"""The table that answers each kind of experiment."""

from typing import Any

import pandas as pd

from .comparison import comparison
from .folder import Folder
from .optimum import optimum
from .summaries import overview
from .sweeps import point_means, sobol_indices


def shown_as(folder: Folder) -> str:
    """The experiment's kind; but a comparison that was stopped before its first policy is only a run."""
    kind = folder.manifest["kind"]
    stopped_early = kind == "compare" and not folder.complete and folder.summary["scenario"].nunique() == 1
    return "run" if stopped_early else kind


def findings(folder: Folder) -> pd.DataFrame:
    kind = shown_as(folder)
    if kind == "calibrate":
        return folder.table("parameters")
    if kind == "optimise":
        return optimum(folder).packages
    return {"compare": comparison, "sweep": point_means, "sensitivity": sobol_indices}.get(kind, overview)(
        folder
    )


def by_policy(table: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """The rows of findings, by scenario and outcome."""
    tables = table.groupby("scenario", sort=False)
    return {str(name): {str(row.outcome): row for row in rows.itertuples()} for name, rows in tables}
