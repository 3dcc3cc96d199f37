"""Where a calibration keeps its steps, so that it can go on after it is stopped."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..experiments.runner import Runner
from ..results.files import replacing
from ..results.folder import Folder
from ..results.manifest import Experiment


@dataclass(frozen=True)
class Workspace:
    path: Path
    runner: Runner

    def sweep(self, name: str, experiment: Experiment, label: str) -> pd.DataFrame:
        """The summary of an experiment, of which only what is missing is run."""
        self.runner.run(experiment, self.path / name, label)
        return Folder(self.path / name).summary

    def save(self, name: str, arrays: dict[str, Any]) -> None:
        self.path.mkdir(exist_ok=True)
        with replacing(self.path / f"{name}.npz") as draft, draft.open("wb") as file:
            np.savez(file, **arrays)

    def load(self, name: str) -> dict[str, Any] | None:
        if not (self.path / f"{name}.npz").exists():
            return None
        with np.load(self.path / f"{name}.npz") as stored:
            return dict(stored)
