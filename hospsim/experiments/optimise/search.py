"""A search from request to result folder. Its rounds are kept as they run, so that it can go on."""

import shutil
from pathlib import Path

import pyarrow as pa

from ...errors import warn
from ...results.choice import Scores, choose, scores_of
from ...results.files import write_table
from ...results.folder import SEARCH, Folder, read_pieces
from ...results.manifest import Experiment, Manifest
from ...results.parts import table_path
from ...results.writer import claim
from ..review import reviewed
from ..runner import Runner, stoppable
from .heats import Heat
from .packages import Package, name_of, policies_of, possible_packages, scenario_of
from .race import race, round_ends
from .request import Request

_STEPS = "steps"


class _Rounds:
    """Each is a result folder of its own, of which only what is missing is run."""

    def __init__(self, request: Request, runner: Runner, path: Path) -> None:
        self._request, self._runner, self._path = request, runner, path
        self._ends = round_ends(request.search_replicates)
        self.tables: list[pa.Table] = []

    def run(self, packages: list[Package], replicates: range) -> Scores:
        number, heat = self._ends.index(replicates.stop) + 1, Heat(self._request, packages, replicates)
        folder = self._path / f"round-{number}"
        with claim(folder, {"kind": "round", "packages": packages}) as writer:
            if not writer.complete:
                label = f"Round {number} of {len(self._ends)}, {len(packages):,} packages"
                self._runner.add_runs(heat, heat.runs, writer, label)
                writer.finish()
        self.tables.append(pa.concat_tables(read_pieces(Folder(folder), "summary")))
        return self.scores(packages, self.tables[-1:])

    def scores(self, packages: list[Package], tables: list[pa.Table]) -> Scores:
        names = [name_of(self._request, package) for package in packages]
        return scores_of(pa.concat_tables(tables).to_pandas(), names, self._request.minimise)


def optimise(request: Request, runner: Runner, folder: Path) -> None:
    """Search, then run the choice against the baseline on a seed that the search did not use."""
    with stoppable(folder), claim(folder, request.to_json()) as writer:
        if writer.complete:
            runner.progress.say(f"Already complete in {folder}")
            return
        if "search" not in writer.manifest:
            writer.record(_search(request, runner, folder))
        shutil.rmtree(folder / _STEPS, ignore_errors=True)
        runner.fill(Experiment.from_json(writer.manifest), writer, "Confirming")


def _search(request: Request, runner: Runner, folder: Path) -> Manifest:
    packages, skipped = possible_packages(request)
    notes = [f"{count:,} package{'s' * (count > 1)} skipped: {why}." for why, count in skipped.items()]
    for text in notes:
        warn(text)
    rounds = _Rounds(request, runner, folder / _STEPS)
    finalists = race(packages, request.search_replicates, request.budget, rounds.run)
    write_table(table_path(folder, SEARCH), rounds.tables)
    described = {
        name_of(request, each): {"candidates": each, "policies": len(policies_of(request, each))}
        for each in packages
    }
    confirmation = _confirmation(request, _to_confirm(request, finalists, rounds))
    warnings = list(dict.fromkeys([*request.warnings, *notes, *confirmation.warnings]))
    search = {"packages": described, "skipped": skipped}
    return {"search": search} | confirmation.to_json() | {"warnings": warnings}


def _to_confirm(request: Request, finalists: list[Package], rounds: _Rounds) -> Package:
    """The choice; or where that is to add nothing, what came nearest, so that it has a second chance."""
    sizes = [len(policies_of(request, package)) for package in finalists]
    choice = choose(rounds.scores(finalists, rounds.tables), sizes, request.budget)
    in_turn = [finalists[row] for row in (choice.best, choice.rival) if row is not None] + finalists
    return next((package for package in in_turn if package), (0,))


def _confirmation(request: Request, package: Package) -> Experiment:
    scenarios = (request.baseline, scenario_of(request, package))
    return reviewed(Experiment("optimise", scenarios, request.seed + 1, request.replicates), request.baseline)
