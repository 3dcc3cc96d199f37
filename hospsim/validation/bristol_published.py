"""The checks of `bristol`, with the paper's own method of fitting."""

from collections.abc import Iterator

from . import bristol
from .checks import Check, Trial


def checks(trial: Trial) -> Iterator[Check]:
    return bristol.checks(trial, "bristol-published")
