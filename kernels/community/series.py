"""Exponentials and logarithms in lanes, by their series, to about 13 figures."""

import math

from ..jit import inlined
from .lanes import Lanes, exponent_of, floor, lesser, power_of_two, where

_LOG_TWO, _ROOT_TWO = math.log(2), math.sqrt(2)
_VAST = 700.0  # a hazard that nobody survives, and whose exponential does not underflow


@inlined
def _halvings(hazard: Lanes) -> tuple[Lanes, Lanes]:
    """exp(-hazard) is the first, a power of two, times one plus the second."""
    hazard = lesser(hazard, _VAST)
    halvings = floor(hazard * (1 / _LOG_TWO) + 0.5)
    x = halvings * _LOG_TWO - hazard
    x2 = x * x
    low = (1 + x * (1 / 2)) + x2 * (1 / 6 + x * (1 / 24))
    middle = (1 / 120 + x * (1 / 720)) + x2 * (1 / 5040 + x * (1 / 40320))
    high = (1 / 362880 + x * (1 / 3628800)) + x2 * (1 / 39916800)
    return power_of_two(-halvings), x * (low + x2 * x2 * (middle + x2 * x2 * high))


@inlined
def survival(hazard: Lanes) -> Lanes:
    scale, rest = _halvings(hazard)
    return scale + scale * rest


@inlined
def risk(hazard: Lanes) -> Lanes:
    """One less the survival, and precise when it is small."""
    scale, rest = _halvings(hazard)
    return (1 - scale) - scale * rest


@inlined
def log_ratio(top: Lanes, bottom: Lanes) -> Lanes:
    """Of positive numbers. It is twice the inverse hyperbolic tangent of their difference over their sum."""
    doublings = exponent_of(top) - exponent_of(bottom)
    bottom *= power_of_two(doublings)
    more = where(top > _ROOT_TWO * bottom, 1, where(bottom > _ROOT_TWO * top, -1, 0))
    bottom *= power_of_two(more)
    x = (top - bottom) / (top + bottom)
    x2 = x * x
    x4 = x2 * x2
    low = (2 + x2 * (2 / 3)) + x4 * (2 / 5 + x2 * (2 / 7))
    high = (2 / 9 + x2 * (2 / 11)) + x4 * (2 / 13 + x2 * (2 / 15))
    return (doublings + more) * _LOG_TWO + x * (low + x4 * x4 * high)
