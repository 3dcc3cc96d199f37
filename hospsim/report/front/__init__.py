"""The report's first page, which stands alone for someone who has to decide."""

import pandas as pd

from ...results.findings import shown_as
from ...results.folder import Folder
from ..names import PlainNames
from . import compare, forecast, optimise, studies
from .parts import Front

_KINDS = {
    "compare": compare.front,
    "optimise": optimise.front,
    "forecast": forecast.front,
    "sweep": studies.sweep,
    "sensitivity": studies.sensitivity,
    "calibrate": studies.calibration,
}


def front_page(folder: Folder, findings: pd.DataFrame, names: PlainNames) -> Front:
    return _KINDS.get(shown_as(folder), studies.run)(folder, findings, names)
