"""A result folder as users hold it."""

from functools import cached_property
from typing import Any

import pandas as pd

from ..results.findings import findings
from ..results.folder import Folder
from .terminal import describe


class Results(Folder):
    """`summary`, `daily` and `events` are the stored tables as DataFrames. Printing gives the short table."""

    @cached_property
    def findings(self) -> pd.DataFrame:
        """The printed table as numbers: intervals, paired differences, points, indices or parameters."""
        return findings(self)

    def __str__(self) -> str:
        return describe(self, self.findings)

    def __repr__(self) -> str:
        return f"<hospsim {self.manifest['kind']} results in {self.path}>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))
