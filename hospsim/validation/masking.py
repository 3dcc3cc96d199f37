"""Whiteley et al. 2025."""

from collections.abc import Iterator

from ..scenario.scenario import BASELINE
from .checks import Check, Estimate, Trial, ratio

_REPLICATES = 400
_FALLS = (
    ("patient infections prevented, masks near patients", "masks-patients", "patient", 0.15, (0.08, 0.25)),
    ("patient infections prevented, universal masks", BASELINE, "patient", 0.18, (0.10, 0.28)),
    ("staff infections prevented, universal masks", BASELINE, "staff", 0.55, (0.45, 0.65)),
)


def checks(trial: Trial) -> Iterator[Check]:
    runs = trial.summaries("masking", ("no-masks", "masks-patients"), _REPLICATES)
    for quantity, scenario, who, reference, limits in _FALLS:
        left = ratio(runs[scenario][f"{who}_infections"], runs["no-masks"][f"{who}_infections"])
        yield Check(
            quantity,
            reference,
            "Whiteley et al. 2025",
            Estimate(1 - left.value, left.error),
            limits,
            style=".1%",
        )
