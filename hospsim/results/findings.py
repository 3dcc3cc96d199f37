"""The table that answers each kind of experiment."""

import pandas as pd

from .comparison import comparison
from .folder import Folder
from .summaries import overview
from .sweeps import point_means, sobol_indices


def findings(folder: Folder) -> pd.DataFrame:
    kind = folder.manifest["kind"]
    if kind == "calibrate":
        return folder.table("parameters")
    return {"compare": comparison, "sweep": point_means, "sensitivity": sobol_indices}.get(kind, overview)(
        folder
    )
