"""Every model's checks."""

from collections.abc import Iterator, Sequence
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from ..errors import unknown
from ..experiments.runner import Runner
from .checks import Check, Trial

# Each has a module of its name, whose `checks(trial)` yields them.
PRESETS = (
    "england",
    "masking",
    "utrecht",
)


def run_checks(presets: Sequence[str], runner: Runner, seed: int) -> Iterator[tuple[str, Check]]:
    for preset in presets:
        if preset not in PRESETS:
            raise unknown("preset", preset, PRESETS)
    with TemporaryDirectory(prefix="hospsim-") as scratch:
        for preset in presets or PRESETS:
            module = import_module(f".{preset.replace('-', '_')}", __package__)
            yield from ((preset, check) for check in module.checks(Trial(runner, Path(scratch), seed)))
