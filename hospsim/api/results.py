"""A result folder as users hold it."""

import shutil
import weakref
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..errors import InputError, unknown
from ..paths import user_path
from ..report.terminal import describe
from ..results.across import across
from ..results.cautions import cautions
from ..results.comparison import comparison
from ..results.files import write_text
from ..results.findings import findings
from ..results.folder import Folder, table_columns
from ..results.national import national
from ..results.optimum import optimum
from ..results.summaries import model_of, pooled_positivity
from .arguments import PathName, by_key, names
from .exports import export

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Results(Folder):
    """The results of an experiment: its tables as DataFrames, its figures and its report.

    Printing gives the short table, and a notebook displays it. Tables are read when first asked for.

    Results that were made without `out` are in a temporary folder, which is removed with this object. Once
    you use `path`, `report` or `export`, the folder stays, so a path that you were given always leads to its
    file.

    Args:
        path: A result folder, or its `manifest.json`.
        prices: Other prices, as for `open_results`.
    """

    def __init__(
        self, path: PathName, prices: Mapping[str, Any] | pd.Series | PathName | None = None
    ) -> None:
        # The work is done on a plain folder, so that only a user's own use of `path` keeps a temporary one.
        self._folder = Folder(path, by_key("prices", prices) if isinstance(prices, pd.Series) else prices)
        self._removal: weakref.finalize | None = None
        self.new_prices = self._folder.new_prices

    @property
    def path(self) -> Path:  # type: ignore[override]
        """The folder that holds the results. A temporary one is no longer removed once you ask for this."""
        self._keep()
        return self._folder.path

    @property
    def manifest(self) -> dict[str, Any]:  # type: ignore[override]
        """The folder's record of the experiment: its `kind`, `seed`, `replicates`, scenarios and warnings."""
        return self._folder.manifest

    @property
    def complete(self) -> bool:
        """Whether every run has finished. If not, the tables have those that did."""
        return self._folder.complete

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each run, with its `scenario`, its `replicate`, and its totals and peaks."""
        self._check_table("summary")
        return self._folder.summary

    @cached_property
    def daily(self) -> pd.DataFrame:
        """A row for each `date` of each run, with that day's counts."""
        self._check_table("daily")
        return self._folder.daily

    @cached_property
    def events(self) -> pd.DataFrame:
        """A row for each event, such as an admission or an infection, if the run had `events=True`."""
        self._check_table("events")
        return self._folder.events

    @cached_property
    def findings(self) -> pd.DataFrame:
        """The printed table as numbers, such as intervals, differences, indices, parameters or weeks."""
        return self.table("weeks") if self.manifest["kind"] == "forecast" else findings(self._folder)

    @cached_property
    def best(self) -> dict[str, Any]:
        """The package that `optimise` chose: its `policies`, `extra_cost`, `averted` and `chance_best`."""
        return optimum(self._folder).best

    @cached_property
    def confirmation(self) -> pd.DataFrame:
        """The best package's findings against the baseline, on replicates that the search did not use."""
        optimum(self._folder)  # refuses any other kind of result
        return comparison(self._folder)

    @property
    def cautions(self) -> list[str]:
        """The warnings of the run, and anything else that a reader must know before trusting it."""
        return cautions(self._folder)

    @cached_property
    def across(self) -> pd.DataFrame:
        """The findings of a comparison in each `preset` that `across` named."""
        return across(self._folder)

    @cached_property
    def national(self) -> pd.DataFrame:
        """Infections scaled by beds to England, or to the region. Empty unless the waves are regional."""
        return national(self._folder)

    @cached_property
    def positivity(self) -> pd.DataFrame:
        """By scenario and date: the share of a hospital's tests that are positive, over all replicates."""
        if self.manifest["kind"] == "forecast":
            raise InputError("A forecast keeps no tests to count.")
        if model_of(self._folder) != "hospital":
            raise InputError("Only a hospital's results have tests to count.")
        return pooled_positivity(self._folder, by_date=True)

    def table(self, name: str, columns: Sequence[str] | None = None) -> pd.DataFrame:
        """Read any table of the folder.

        Args:
            name: The name of its Parquet file without the ending, such as "daily", "accepted" or "forecast".
            columns: The columns to read, which saves memory; by default, all of them.

        Returns:
            The table.

        Raises:
            InputError: The folder has no such table, or the table no such column.
        """
        self._check_table(name)
        wanted = None if columns is None else names("columns", columns)
        known = table_columns(self._folder, name) if wanted else []
        if absent := [column for column in wanted or () if column not in known]:
            raise unknown("column", absent[0], known)
        return self._folder.table(name, wanted)

    def plot(self, name: str | None = None) -> "Figure":
        """Draw the figure that best answers the question, or another of the report's.

        Args:
            name: One of the names in `figures`, such as "course"; by default, the first.

        Returns:
            A Matplotlib figure. A notebook displays it, and its `savefig` writes it to a file.

        Raises:
            InputError: These results have no such figure.
        """
        if not (figures := self.figures()):
            raise InputError("These results have nothing to draw. `print` shows what they hold.")
        if name is not None and name not in figures:
            raise unknown("figure", str(name), figures)
        return figures[name or next(iter(figures))]

    def figures(self) -> dict[str, "Figure"]:
        """Draw all the report's figures.

        Returns:
            Matplotlib figures by name. A notebook displays them all, each with its caption.
        """
        from ..report.figures import plates_of
        from .notebook import Figures

        return Figures(plates_of(self._folder, self.findings))

    def report(self, path: PathName | None = None) -> Path:
        """Write the report, which is one HTML file that needs no other.

        Args:
            path: A file whose name ends in `.html`; by default, `report.html` in the result folder.

        Returns:
            The file that was written.
        """
        from ..report.page import report_page

        target = user_path(path) if path else self.path / "report.html"
        if target.suffix.lower() not in (".html", ".htm") or target.is_dir():
            raise InputError(f"The report is a file whose name ends in .html, not '{target}'.")
        self._keep()  # The report says how to repeat the work from the folder.
        page = report_page(self._folder, self.findings)
        target.parent.mkdir(parents=True, exist_ok=True)
        write_text(target, page)
        return target

    def export(self, kind: str, folder: PathName | None = None) -> list[Path]:
        """Write the figures or the tables as files for other programs.

        Args:
            kind: "png" or "svg" for the figures, "csv" for the tables, or "xlsx" for one workbook.
            folder: Where to write them; by default, a folder named after the kind, in the result folder.

        Returns:
            The files that were written.
        """
        self._keep()
        return export(self, kind, folder)

    def _check_table(self, name: str) -> None:
        if self.manifest["kind"] == "forecast" and name in ("summary", "daily", "events"):
            raise InputError(f"A forecast has no {name} table. Its quantiles are in table('forecast').")

    def _keep(self) -> None:
        if self._removal:
            self._removal.detach()
        self._removal = None

    def __getstate__(self) -> dict[str, Any]:
        """A copy, perhaps in another process, needs the folder after this object has gone."""
        self._keep()
        return self.__dict__

    def __str__(self) -> str:
        return describe(self._folder, self.findings)

    def __repr__(self) -> str:
        place = "a temporary folder" if self._removal else self._folder.path
        return f"<hospsim {self.manifest['kind']} results in {place}>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        from .notebook import summary_html

        return summary_html(self._folder, self.findings)


def temporary_results(folder: Path) -> Results:
    results = Results(folder)
    results._removal = weakref.finalize(results, shutil.rmtree, folder, ignore_errors=True)
    return results
