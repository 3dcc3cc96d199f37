"""Doing a piece of work in a result folder, on the workers that the user asks for."""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..experiments.executors import open_executor
from ..experiments.progress import Progress
from ..experiments.runner import Runner
from ..paths import user_path
from ..results.writer import NewFolder
from .results import Results, temporary_results

Work = Callable[[Runner, Path], None]


def in_folder(work: Work, *resources: Any, check: Callable[[Runner], None] | None = None) -> Results:
    out, workers, scheduler, progress = resources
    if not isinstance(out, str | os.PathLike | NewFolder | None):
        raise InputError(f"out is the name of a folder; not {out!r}.")
    with open_executor(workers, scheduler) as executor:
        runner = Runner(executor, Progress(progress))
        if check:
            check(runner)
        if out is None:
            folder = Path(tempfile.mkdtemp(prefix="hospsim-"))
        else:
            folder = out.make() if isinstance(out, NewFolder) else user_path(out)
        work(runner, folder)
    return temporary_results(folder) if out is None else Results(folder)
