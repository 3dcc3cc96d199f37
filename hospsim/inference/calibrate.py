"""A calibration from request to result folder."""

import math
from importlib import import_module
from numbers import Real
from pathlib import Path

import pandas as pd
import pyarrow as pa

from ..errors import InputError, collecting, warn
from ..experiments.runner import Runner, stoppable
from ..results.files import write_table, write_text
from ..results.manifest import Experiment
from ..results.parts import table_path
from ..results.writer import Writer, claim
from ..scenario.cross_checks.fitted import NOT_CONVERGED
from ..scenario.ensemble import value_at
from ..scenario.loading import scenario_to_toml
from .request import Fit, Method, Request
from .workspace import Workspace

SCENARIO_FILE = "scenario.toml"

# By model: the module whose `plan(request)` gives the method.
_PLANS = {
    "hospital": "hospital",
    "bristol": "bristol",
    "two-variant": "two_variant",
}


def plan(request: Request) -> Method:
    if request.beds is not None:
        if not (request.observed and request.scenario.settings.model == "hospital"):
            raise InputError("--beds is the size of the hospital whose series are given with --observed.")
        if not (isinstance(request.beds, Real) and 1 <= request.beds < math.inf):
            raise InputError(f"--beds must be a number, at least 1; not {request.beds!r}.")
        if (stated := value_at(request.scenario.settings, "admissions.file_beds")) not in (
            None,
            request.beds,
        ):
            raise InputError(
                f"--beds is {request.beds:g}, and the scenario's admissions are of {stated:g} beds."
            )
    return import_module(f".{_PLANS[request.scenario.settings.model]}", __package__).plan(request)


def calibrate(
    request: Request, method: Method, replicates: int, warnings: tuple[str, ...], runner: Runner, folder: Path
) -> None:
    """Fit, then run the fitted scenario on a seed that the fit did not use."""
    warnings = tuple(text for text in warnings if not text.startswith(NOT_CONVERGED))  # of the earlier fit
    for policy in (each for each in request.scenario.policies if each.switched):
        text = f"The fit is made under '{policy.name}', which {SCENARIO_FILE} cannot hold. Give --with too."
        warn(text)
        warnings = (*warnings, text)
    identity = {"kind": "calibrate", "replicates": replicates, "calibration": request.identity()}
    with stoppable(folder), claim(folder, identity) as writer:
        if writer.complete:
            runner.progress.say(f"Already complete in {folder}")
            return
        if "fit" not in writer.manifest:
            with collecting() as found:
                fit = method(Workspace(folder / "steps", runner))
            _store(fit, writer, request.seed + 1, replicates, list(dict.fromkeys([*warnings, *found])))
        if writer.manifest["fit"]["passed"]:
            runner.fill(Experiment.from_json(writer.manifest), writer, "Fitted scenario")
        else:
            writer.finish()


def _store(fit: Fit, writer: Writer, seed: int, replicates: int, warnings: list[str]) -> None:
    tables: dict[str, pd.DataFrame | None] = {
        "accepted": fit.accepted,
        "parameters": fit.parameters,
        "fit": fit.observed,
    }
    for name, table in tables.items():
        if table is not None:
            write_table(table_path(writer.folder, name), [pa.Table.from_pandas(table, preserve_index=False)])
    experiment = {}
    if fit.scenario:
        write_text(writer.folder / SCENARIO_FILE, scenario_to_toml(fit.scenario))
        experiment = Experiment("calibrate", (fit.scenario,), seed, replicates).to_json()
    outcome = {"method": fit.method, "passed": bool(fit.scenario), "accepted": len(fit.accepted)}
    outcome |= {"notes": fit.notes, "diagnostics": fit.diagnostics}
    writer.record({"fit": outcome} | experiment | {"warnings": warnings})
