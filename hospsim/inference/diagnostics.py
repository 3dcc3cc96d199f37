"""Whether Markov chains have mixed (Gelman et al. 2013, chapter 11). Draws are by chain, step and key."""

import numpy as np
from numpy.typing import NDArray

_Array = NDArray[np.float64]
FEWEST_DRAWS = 4
LARGEST_R_HAT, SMALLEST_SIZE = 1.05, 100


def _halves(draws: _Array) -> _Array:
    half = draws.shape[1] // 2
    return np.concatenate([draws[:, :half], draws[:, -half:]])


def _variances(chains: _Array) -> tuple[_Array, _Array]:
    """Within chains, and pooled."""
    length, within = chains.shape[1], chains.var(axis=1, ddof=1).mean(axis=0)
    return within, within * (length - 1) / length + chains.mean(axis=1).var(axis=0, ddof=1)


def split_r_hat(draws: _Array) -> _Array:
    """Infinite where no chain moved."""
    within, pooled = _variances(_halves(draws))
    moved = np.ptp(_halves(draws), axis=1).any(axis=0)
    return np.sqrt(np.divide(pooled, within, out=np.full_like(pooled, np.inf), where=moved))


def effective_size(draws: _Array) -> _Array:
    """Autocorrelations are summed in pairs for as long as the pairs are positive (Geyer 1992)."""
    chains = _halves(draws)
    (count, length, _), (within, pooled) = chains.shape, _variances(chains)
    power = np.abs(np.fft.rfft(chains - chains.mean(axis=1, keepdims=True), 2 * length, axis=1)) ** 2
    covariance = np.fft.irfft(power, axis=1)[:, : length // 2 * 2].mean(axis=0) / length
    correlation = 1 - (within - covariance) / np.maximum(pooled, 1e-300)
    pairs = np.minimum.accumulate(np.maximum(correlation[::2] + correlation[1::2], 0))
    return count * length / np.maximum(2 * pairs.sum(axis=0) - 1, 1)


def converged(draws: _Array, margin: float = 1) -> bool:
    """For every key. A margin of 2 asks for half the excess of R-hat, and twice the effective size."""
    mixed = (split_r_hat(draws).max() - 1) * margin <= LARGEST_R_HAT - 1
    return bool(mixed and effective_size(draws).min() >= margin * SMALLEST_SIZE)
