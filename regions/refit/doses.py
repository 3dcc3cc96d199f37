"""Refit the regions' curves of vaccine doses, and print their errors."""

import argparse
import tomllib
from datetime import date
from importlib.resources import files

import numpy as np

from ...inputs.choices import Choices
from ...inputs.observed import read_observed
from ...paths import user_path
from ..england import DOSES, DOSES_FILE, find_region
from ..files import shipped_path
from .splines import fit_curve, run_command, write_curves

COEFFICIENTS = 20
_AGES = range(15, 85, 5)  # about a hundred doses went to anyone younger
_HEADING = """
Vaccine doses per head and day, by NHS England region, dose and five-year age band.
Written by `python -m hospsim.regions.refit.doses`; do not edit.

The coefficients are those of a cubic B-spline, with evenly spaced knots, for the rate's logarithm.
Fitted to the doses that Sonabend et al. 2021 publish (mrc-ide/sarscov2-roadmap-england, MIT licence).
"""


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m hospsim.regions.refit.doses", description=__doc__)
    parser.add_argument(
        "file", type=user_path, metavar="FILE", help="region, date, age_min, first_dose, second_dose"
    )
    parser.add_argument("--out", type=user_path, metavar="PATH", help="default: the shipped curves")
    options = parser.parse_args(arguments)
    preset = tomllib.loads((files("hospsim.params") / "presets/two-variant.toml").read_text(encoding="utf-8"))
    curves = {}
    for name, region in preset["regions"].items():
        title, worst = find_region(name).name, 0.0
        given = read_observed([options.file], dict.fromkeys(DOSES, ()), Choices(title), split="agemin").values
        dates = {day for values in given.values() for day in values}
        days = [date.fromordinal(day) for day in range(min(dates).toordinal(), max(dates).toordinal() + 1)]
        for stream in (f"{dose} {age}" for dose in DOSES for age in _AGES):
            people = region["population"][int(stream.split()[1]) // 5]
            doses = np.array([given.get(stream, {}).get(day, 0.0) for day in days])
            curves[f"{title} {stream}"] = curve = fit_curve(doses, days[0], COEFFICIENTS, scale=1 / people)
            worst = max(worst, np.abs((curve.values() - doses / people).cumsum()).max())
        print(f"{title}: coverage is at most {100 * worst:.1f} points off, in any band on any day")
    write_curves(options.out or shipped_path(DOSES_FILE), _HEADING, curves)


if __name__ == "__main__":
    run_command(main)
