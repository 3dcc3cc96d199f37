"""Binomial draws: by inversion where few succeed, and by BTRS (Hörmann 1993) where many do."""

import math

from ..jit import inlined, kernel
from ..random import Key, derive, uniform

_FEW = 10.0  # expected successes; BTRS holds from here up
_SQUARING_UP_TO = 256  # trials, for which a power by squaring beats exp and log
_PRODUCT_UP_TO = 24  # from the mode, for which a product beats logarithms and cannot overflow


@inlined
def binomial(trials: float, probability: float, key: Key, occurrence: int) -> float:
    """`trials` is a whole number."""
    lesser = min(probability, 1.0 - probability)
    if trials * lesser >= _FEW:
        count = _by_rejection(trials, lesser, derive(key, 1, occurrence))
    else:
        count = _by_inversion(trials, lesser, uniform(key, 0, occurrence))
    return count if probability <= 0.5 else trials - count


@inlined
def may_succeed(trials: float, probability: float, key: Key, occurrence: int) -> bool:
    """If not, `binomial` gives zero. The chance of none is at least 1 - np, which needs no power."""
    return (uniform(key, 0, occurrence) >= 1.0 - trials * probability) | (probability > 0.5)


@inlined
def _chance_of_none(trials: float, probability: float) -> float:
    if trials > _SQUARING_UP_TO:
        return math.exp(trials * math.log1p(-probability))
    power, base, exponent = 1.0, 1.0 - probability, int(trials)
    while exponent:
        power *= base if exponent & 1 else 1.0
        base *= base
        exponent >>= 1
    return power


@kernel
def _by_inversion(trials: float, probability: float, level: float) -> float:
    mass, odds, count = _chance_of_none(trials, probability), probability / (1.0 - probability), 0.0
    while level > mass > 0.0 and count < trials:
        level -= mass
        mass *= odds * (trials - count) / (count + 1.0)
        count += 1.0
    return count


@kernel
def _by_rejection(trials: float, probability: float, key: Key) -> float:
    """The letters are the paper's."""
    spread = math.sqrt(trials * probability * (1.0 - probability))
    b = 1.15 + 2.53 * spread
    a = -0.0873 + 0.0248 * b + 0.01 * probability
    attempt = 0
    while True:
        u, v = uniform(key, 0, attempt) - 0.5, uniform(key, 1, attempt)
        attempt += 1
        edge = 0.5 - abs(u)
        count = float(math.floor((2.0 * a / edge + b) * u + trials * probability + 0.5))
        if not 0.0 <= count <= trials:
            continue
        if edge >= 0.07 and v <= 0.92 - 4.2 / b:
            return count
        height = v * (2.83 + 5.1 / b) * spread / (a / (edge * edge) + b)
        if _under_mass(height, trials, probability, count):
            return count


@inlined
def _under_mass(height: float, trials: float, probability: float, count: float) -> bool:
    """Whether `height` is at most the mass of `count` over that of the mode."""
    mode, odds = float(math.floor((trials + 1.0) * probability)), probability / (1.0 - probability)
    if abs(count - mode) <= _PRODUCT_UP_TO:
        top = bottom = 1.0
        for below in range(int(min(count, mode)), int(max(count, mode))):
            top, bottom = top * (odds * (trials - below)), bottom * (below + 1.0)
        return height * bottom <= top if count > mode else height * top <= bottom
    at_mode = _log_factorial(mode) + _log_factorial(trials - mode)
    at_count = _log_factorial(count) + _log_factorial(trials - count)
    return math.log(height) <= at_mode - at_count + (count - mode) * math.log(odds)


@inlined
def _log_factorial(count: float) -> float:
    """Stirling's series, good to 1e-8 from 10 up, is quicker than lgamma."""
    if count < 10.0:
        return math.lgamma(count + 1.0)
    tail = (1.0 / 12.0 - 1.0 / (360.0 * count * count)) / count
    return (count + 0.5) * math.log(count) - count + 0.5 * math.log(2.0 * math.pi) + tail
