"""The figures that suit each kind of result."""

import pandas as pd

from ...results.findings import shown_as
from ...results.folder import Folder, has_table
from ..names import Names, PlainNames
from . import courses, fans, fits, frontier, groups, policies, sweeps, transmission
from .canvas import Plate


def plates_of(folder: Folder, findings: pd.DataFrame, names: Names | None = None) -> list[Plate]:
    kind, names = shown_as(folder), names or PlainNames(folder)
    if kind == "forecast":
        return list(fans.plates(folder, findings))
    if kind == "sweep":
        return list(sweeps.point_plates(folder, findings, names))
    if kind == "sensitivity":
        return list(sweeps.sobol_plates(findings, names))
    plates = [*fits.plates(folder, findings, names)] if kind == "calibrate" else []
    plates += policies.plates(folder, findings, names) if kind == "compare" else []
    plates += [frontier.plate(folder, findings, names)] if kind == "optimise" else []
    if has_table(folder, "summary"):
        for module in (courses, groups, transmission):
            plates += module.plates(folder, names)
    return plates
