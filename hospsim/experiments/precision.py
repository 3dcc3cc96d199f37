"""Adding replicates until the headline's Monte Carlo error is small enough.

Runs are numbered by scenario first, so an experiment cannot grow in place. Each round of further replicates
is a folder of its own, and they are joined at the end into what `-n` would have given. The rounds follow
from the results alone, so a stopped command finds the same ones again.
"""

import math
import shutil
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..errors import InputError
from ..results.files import write_table
from ..results.folder import Folder, has_table, read_pieces
from ..results.manifest import ACROSS, Experiment
from ..results.parts import TABLES, table_path
from ..results.summaries import by_scenario, headlines_of, standard_error
from ..results.writer import claim
from ..scenario.scenario import BASELINE
from .runner import Runner, stoppable
from .simulator import Simulator

MOST_REPLICATES = 10_000
_FIRST_ROUND = 100  # With fewer, the error is itself too uncertain.
_MARGIN = 1.1
_MOST_GROWTH = 4
_ROUNDS = "rounds"


@dataclass(frozen=True)
class Precision:
    percent: float
    most: int  # replicates

    def __post_init__(self) -> None:
        if isinstance(self.percent, bool) or not isinstance(self.percent, int | float):
            raise InputError(f"precision is a number of percent, such as 2; not {self.percent!r}.")
        if not 0 < self.percent < 100:
            raise InputError(f"precision is a percentage, above 0 and below 100; not {self.percent:g}.")
        if self.most < 2:
            raise InputError("With a precision, -n is the most replicates to run, and an error needs two.")


def _headlines(rounds: list[Folder], compared: bool) -> dict[str, pd.Series]:
    """By scenario and replicate: the first outcome that is shown, or how much of it a policy averts."""
    lines, each = headlines_of(rounds[0]), list(map(by_scenario, rounds))
    column = (lines.averted if compared else lines.overview)[0].column
    values = {name: pd.concat(runs[name][column] for runs in each) for name in each[0]}
    if not compared:
        return values
    return {name: values[BASELINE] - own for name, own in values.items() if name != BASELINE}


def _percent_error(values: pd.Series) -> float:
    error, size = standard_error(values), abs(values.mean())
    return 0.0 if error == 0 else 100 * error / size if size else math.inf


def _run_round(runner: Runner, whole: Experiment, first: int, folder: Path, label: str) -> Folder:
    """The replicates of `whole` from `first` on."""
    part = replace(whole, replicates=whole.replicates - first, across=())
    with claim(folder / _ROUNDS / f"{first:09}", part.to_json()) as writer:
        if not writer.complete:
            runner.fill(part, writer, label, Simulator(part, first))
    return Folder(writer.folder)


def _grow(
    runner: Runner, experiment: Experiment, wanted: Precision, folder: Path, label: str
) -> tuple[Experiment, list[Folder], dict[str, float]]:
    rounds: list[Folder] = []
    done, total = 0, min(_FIRST_ROUND, wanted.most)
    while True:
        rounds.append(_run_round(runner, grown := replace(experiment, replicates=total), done, folder, label))
        headlines = _headlines(rounds, experiment.kind == "compare")
        errors = {name: _percent_error(values) for name, values in headlines.items()}
        worst = max(errors.values())
        runner.progress.say(f"With {total:,} replicates, the Monte Carlo error is at most {worst:.2g}%.")
        if worst <= wanted.percent or total == wanted.most:
            return grown, rounds, errors
        growth = min(_MARGIN * (worst / wanted.percent) ** 2, _MOST_GROWTH)
        done, total = total, min(math.ceil(total * growth), wanted.most)


def _shortfall(name: str, error: float, wanted: Precision) -> str:
    short = f"The precision of {wanted.percent:g}% was not reached for {name} in {wanted.most:,} replicates"
    if error > 50:
        return f"{short}: its headline cannot be told from zero, so no share of it can be met."
    needed = float(f"{wanted.most * (error / wanted.percent) ** 2:.2g}")
    return f"{short}: its Monte Carlo error is {error:.3g}%. Raise -n to about {needed:,.0f} to reach it."


def _only_zeros(experiment: Experiment, rounds: list[Folder]) -> list[str]:
    """They have no error, and so stop the rounds, though a rare event may simply not have happened yet."""
    return [
        f"The headline of {name} is zero in all {len(values):,} replicates, so its precision is not known."
        for name, values in _headlines(rounds, experiment.kind == "compare").items()
        if not values.any()
    ]


def _in_order(experiment: Experiment, rounds: list[Folder], table: str) -> Iterator[pa.Table]:
    for scenario in experiment.scenarios:
        for each in rounds:
            for piece in read_pieces(each, table):
                yield piece.filter(pc.field("scenario") == scenario.name)


def run_to_precision(
    experiment: Experiment, wanted: Precision, runner: Runner, folder: Path, label: str = "Runs"
) -> None:
    stated = experiment.to_json()
    growing = {name: stated.pop(name) for name in ("replicates", "runs", "across")}
    asked = asdict(wanted) | {"across": [name for name, _ in experiment.across]}
    with stoppable(folder), claim(folder, stated | {"precision": asked}, growing) as writer:
        if writer.complete:
            runner.progress.say(f"{label}: already complete in {folder}")
        else:
            grown, rounds, errors = _grow(runner, experiment, wanted, folder, label)
            for table in TABLES:
                if has_table(rounds[0], table):
                    write_table(table_path(folder, table), _in_order(grown, rounds, table))
            short = [_shortfall(*each, wanted) for each in errors.items() if each[1] > wanted.percent]
            short += _only_zeros(grown, rounds)
            across = tuple(_elsewhere(*each, wanted, runner, folder) for each in experiment.across)
            writer.record(replace(grown, across=across, warnings=(*grown.warnings, *short)).to_json())
            writer.finish()
        shutil.rmtree(folder / _ROUNDS, ignore_errors=True)


def _elsewhere(
    name: str, other: Experiment | str, wanted: Precision, runner: Runner, folder: Path
) -> tuple[str, Experiment | str]:
    if isinstance(other, str):
        return name, other
    run_to_precision(other, wanted, runner, folder / ACROSS / name, name)
    return name, Experiment.from_json(Folder(folder / ACROSS / name).manifest)
