"""The figures that suit each kind of result."""

import pandas as pd

from ...results.findings import shown_as
from ...results.folder import Folder, has_table
from . import courses, fans, fits, frontier, groups, policies, sweeps, transmission
from .canvas import Plate


def plates_of(folder: Folder, findings: pd.DataFrame) -> list[Plate]:
    kind = shown_as(folder)
    if kind == "forecast":
        return list(fans.plates(folder, findings))
    if kind == "sweep":
        return list(sweeps.point_plates(folder, findings))
    if kind == "sensitivity":
        return list(sweeps.sobol_plates(findings))
    plates = [*fits.plates(folder, findings)] if kind == "calibrate" else []
    plates += policies.plates(folder, findings) if kind == "compare" else []
    plates += [frontier.plate(folder, findings)] if kind == "optimise" else []
    if has_table(folder, "summary"):
        plates += [*courses.plates(folder), *groups.plates(folder), *transmission.plates(folder)]
    return plates
