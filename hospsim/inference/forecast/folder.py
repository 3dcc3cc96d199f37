"""A forecast from request to result folder."""

from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from ...errors import collecting, warn
from ...experiments.runner import Runner
from ...results.files import write_table, write_text
from ...results.parts import table_path
from ...results.writer import claim
from ...scenario.sources.named_policies import parts_of
from . import tables
from .backtest import backtest
from .engine import warn_of_replaced_keys
from .history import read_history
from .outlook import add_spread, waves
from .request import Request

_OUT_OF_DATE = 14  # days


class Forecast:
    """It is made whole before any folder is, so that bad input leaves nothing behind."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.tables: dict[str, pd.DataFrame] = {}

    def make(self, runner: Runner) -> None:
        request = self.request
        with collecting() as self.warnings:
            warn_of_replaced_keys(request.scenario)
            self.history = history = read_history(request, request.from_date)
            if request.from_date is None and (date.today() - history.origin).days > _OUT_OF_DATE:
                warn(
                    f"The data are stale: they end on {history.origin}, so the forecast is of the weeks "
                    "after that."
                )
            outlook = waves(request, history)
            add_spread(outlook, runner)
            self.tables = {
                "forecast": tables.hub_table(outlook),
                "weeks": tables.weeks_table(outlook),
                "observed": tables.observed_table(history),
                "effects": tables.effects_table(outlook),
            }
            if request.threshold is not None:
                self.tables["threshold"] = tables.threshold_table(outlook, request.threshold)
            if request.backtest:
                self.tables["backtest"] = backtest(request, history, runner)

    def _policies(self) -> dict[str, list[dict[str, Any]]]:
        """For their titles, since a policy's file may be gone when the report is made."""
        return {
            str(given): [part.model_dump(mode="json") for part in parts_of(given)]
            for given in self.request.policies
        }

    def store(self, runner: Runner, folder: Path) -> None:
        request = self.request
        identity = {"kind": "forecast", "seed": request.seed, "replicates": request.replicates}
        with claim(folder, identity | {"request": request.identity()}) as writer:
            if writer.complete:
                runner.progress.say(f"Already complete in {folder}")
                return
            for name, table in self.tables.items():
                if len(table):
                    write_table(table_path(folder, name), [pa.Table.from_pandas(table, preserve_index=False)])
            write_text(
                folder / "forecast.csv", self.tables["forecast"].to_csv(index=False, lineterminator="\n")
            )
            about = {"reference_date": str(self.history.origin), "location": self.history.location}
            writer.record(about | {"policies": self._policies(), "warnings": self.warnings})
            writer.finish()
