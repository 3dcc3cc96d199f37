"""The four criteria of Pople et al. 2022, and national figures that this preset was not fitted to."""

from collections.abc import Iterator

from . import england
from .checks import Check, Trial


def checks(trial: Trial) -> Iterator[Check]:
    return england.checks(trial, "england-published")
