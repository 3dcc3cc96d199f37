"""A result folder as users hold it."""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..errors import InputError
from ..paths import user_path
from ..report.terminal import describe
from ..results.across import across
from ..results.cautions import cautions
from ..results.comparison import comparison
from ..results.files import write_text
from ..results.findings import findings
from ..results.folder import Folder
from ..results.national import national
from ..results.optimum import optimum
from ..results.summaries import model_of, pooled_positivity
from .exports import export

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Path = str | os.PathLike[str]


class Results(Folder):
    """`summary`, `daily` and `events` are the stored tables as DataFrames. Printing gives the short table."""

    @cached_property
    def findings(self) -> pd.DataFrame:
        """The printed table as numbers, such as intervals, differences, indices, parameters or weeks."""
        return self.table("weeks") if self.manifest["kind"] == "forecast" else findings(self)

    @cached_property
    def best(self) -> dict[str, Any]:
        """The package that `optimise` chose: its `policies`, `extra_cost`, `averted` and `chance_best`."""
        return optimum(self).best

    @cached_property
    def confirmation(self) -> pd.DataFrame:
        """The findings of that package against the baseline, on replicates that the search did not use."""
        optimum(self)  # refuses any other kind of result
        return comparison(self)

    @property
    def cautions(self) -> list[str]:
        """The warnings of the run, and anything else that a reader must know before trusting it."""
        return cautions(self)

    @cached_property
    def across(self) -> pd.DataFrame:
        """The findings of a comparison in each `preset` that `across` named."""
        return across(self)

    @cached_property
    def national(self) -> pd.DataFrame:
        """Infections scaled by beds to England, or to the region. Empty unless the waves are regional."""
        return national(self)

    @cached_property
    def positivity(self) -> pd.DataFrame:
        """By scenario and date: the share of a hospital's tests that are positive, over all replicates."""
        if self.manifest["kind"] == "forecast":
            raise InputError("A forecast keeps no tests to count.")
        if model_of(self) != "hospital":
            raise InputError("Only a hospital's results have tests to count.")
        return pooled_positivity(self, by_date=True)

    def table(self, name: str, columns: Sequence[str] | None = None) -> pd.DataFrame:
        """Any table of the folder, or only some of its columns."""
        if self.manifest["kind"] == "forecast" and name in ("summary", "daily", "events"):
            raise InputError(f"A forecast has no {name} table. Its quantiles are in table('forecast').")
        return super().table(name, columns)

    def figures(self) -> dict[str, "Figure"]:
        """The report's figures, by name."""
        from ..report.figures import plates_of

        return {plate.name: plate.figure for plate in plates_of(self, self.findings)}

    def report(self, path: _Path | None = None) -> Path:
        """Write the HTML report, by default as report.html in the folder."""
        from ..report.page import report_page

        target = user_path(path) if path else self.path / "report.html"
        if target.suffix.lower() not in (".html", ".htm") or target.is_dir():
            raise InputError(f"The report is a file whose name ends in .html, not '{target}'.")
        page = report_page(self, self.findings)
        target.parent.mkdir(parents=True, exist_ok=True)
        write_text(target, page)
        return target

    def export(self, kind: str, folder: _Path | None = None) -> list[Path]:
        """Write the figures as "png" or "svg", or the tables as "csv"; by default to a folder so named."""
        return export(self, kind, folder)

    def __str__(self) -> str:
        return describe(self, self.findings)

    def __repr__(self) -> str:
        return f"<hospsim {self.manifest['kind']} results in {self.path}>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))
