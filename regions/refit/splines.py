"""Fitting curves to daily observations, and writing them as TOML."""

import sys
import textwrap
from collections.abc import Callable, Mapping
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...waves.curves import Curve, spline_basis

_ROUGHNESS_PENALTY = 0.1
_MAX_STEPS = 100
_DECIMALS = 4


def fit_curve(observed: np.ndarray, first_date: date, size: int, scale: float = 1.0) -> Curve:
    """A curve of `size` coefficients for `scale` x `observed`, by penalised Poisson regression.

    The penalty, on second differences, keeps coefficients finite through runs of zeros. It leaves the
    level free, so the fitted total equals the observed one.
    """
    if not observed.any():
        raise InputError("Cannot fit a curve to a series that is zero throughout.")
    basis = spline_basis(len(observed), size)
    bends = np.diff(np.eye(size), n=2, axis=0)
    penalty = _ROUGHNESS_PENALTY * bends.T @ bends
    # Newton's method does not overshoot when it starts above the data.
    coefficients = np.full(size, np.log(observed.max()))
    for _ in range(_MAX_STEPS):
        fitted = np.exp(basis @ coefficients)
        gradient = basis.T @ (observed - fitted) - penalty @ coefficients
        step = np.linalg.solve((basis.T * fitted) @ basis + penalty, gradient)
        coefficients += step
        if np.abs(step).max() < 1e-8:
            rounded = np.round(coefficients + np.log(scale), _DECIMALS)
            return Curve(first_date, first_date + timedelta(days=len(observed) - 1), tuple(rounded.tolist()))
    raise InputError("The curve's fit did not converge.")


def total_error(fitted: np.ndarray, observed: np.ndarray) -> float:
    return float(fitted.sum() / observed.sum() - 1)


def peak_error(fitted: np.ndarray, observed: np.ndarray) -> float:
    """The fitted peak's relative distance from the peak of the centred 7-day mean."""
    return float(fitted.max() / np.convolve(observed, np.full(7, 1 / 7), mode="valid").max() - 1)


def write_curves(path: Path, heading: str, curves: Mapping[str, Curve]) -> None:
    comment = textwrap.indent(heading.strip(), "# ", lambda line: True).replace("# \n", "#\n")
    tables = [_as_toml(name, curve) for name, curve in curves.items()]
    try:
        path.write_text("\n\n".join([comment, *tables]) + "\n", encoding="utf-8")
    except OSError as error:
        raise InputError(f"Cannot write '{path}': {error.strerror}.") from None


def run_command(command: Callable[[], None]) -> None:
    try:
        command()
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)


def _as_toml(name: str, curve: Curve) -> str:
    numbers = " ".join(f"{value:.{_DECIMALS}f}," for value in curve.coefficients)
    wrapped = textwrap.fill(numbers, width=100, initial_indent="    ", subsequent_indent="    ")
    dates = f"first_date = {curve.first_date}\nlast_date = {curve.last_date}"
    return f'["{name}"]\n{dates}\ncoefficients = [\n{wrapped}\n]'
