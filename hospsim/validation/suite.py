"""Every model's checks."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from ..errors import unknown
from ..experiments.executors import open_executor
from ..experiments.plans import DEFAULT_SEED, default
from ..experiments.progress import Progress
from ..experiments.runner import Runner
from .checks import Check, Trial

PRESENT_DAY = ("flu", "rsv", "covid", "norovirus", "winter")
# Each has a module of its name, whose `checks(trial)` yields them.
PRESETS = (
    "england",
    "england-published",
    "masking",
    "utrecht",
    *PRESENT_DAY,
    "bristol",
    "bristol-published",
    "two-variant",
)


def run_checks(
    presets: Sequence[str], seed: int | None, workers: int | None, scheduler: str | None
) -> list[tuple[str, Check]]:
    for preset in presets:
        if preset not in PRESETS:
            raise unknown("preset", preset, PRESETS)
    found = []
    with TemporaryDirectory(prefix="hospsim-") as scratch, open_executor(workers, scheduler) as executor:
        trial = Trial(Runner(executor, Progress(True)), Path(scratch), default(seed, DEFAULT_SEED))
        for preset in dict.fromkeys(presets or PRESETS):
            module = import_module(
                f".{'present_day.' * (preset in PRESENT_DAY)}{preset.replace('-', '_')}", __package__
            )
            found += [(preset, check) for check in module.checks(trial)]
    return found
