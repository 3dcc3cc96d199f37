"""The emulator of the two-variant posterior, and trajectories over it."""

import numpy as np
import pytest

from hospsim.inference.two_variant.emulator import heights_of, learn
from hospsim.inference.two_variant.priors import Uniform, value_of
from hospsim.kernels.fitting.trajectory import Trajectory, leapfrog

PRIORS = dict.fromkeys("abc", Uniform(-4, 4))


def banana(scores):
    a, b, c = (value_of(prior, score) for prior, score in zip(PRIORS.values(), scores, strict=True))
    return [a * c / 4, (b - a**2) / 0.5, c]


@pytest.fixture(scope="module")
def emulator():
    scores = np.random.default_rng(1).normal(0, 0.3, (20_000, 3))
    return learn(PRIORS, scores, np.array(list(map(banana, scores))))


def travelled(emulator, scores, momentum, strides):
    path = Trajectory(3, scores=np.array(scores), momentum=np.array(momentum), bend=np.zeros(9))
    leapfrog(emulator, path, 0.01, strides)
    return path


def test_it_learns_a_curved_valley_and_its_slope(emulator):
    def height(scores):
        return heights_of(scores, np.array(banana(scores)))

    for scores in np.random.default_rng(2).normal(0, 0.2, (10, 3)):
        path = travelled(emulator, scores, np.zeros(3), 0)
        slope = [(height(scores + nudge) - height(scores - nudge)) / 2e-6 for nudge in 1e-6 * np.eye(3)]
        assert path.height == pytest.approx(height(scores), abs=0.01)
        assert path.slope == pytest.approx(slope, rel=0.02, abs=0.1)


def test_a_trajectory_keeps_its_energy_and_can_be_reversed(emulator):
    start, momentum = [0.1, 0.0, -0.2], np.array([1.0, -0.5, 0.7])
    there = travelled(emulator, start, momentum, 150)
    gained = (there.momentum @ there.momentum - momentum @ momentum) / 2
    assert abs(there.scores - start).max() > 0.1
    assert there.height - there.first_height == pytest.approx(gained, abs=0.01)
    assert travelled(emulator, there.scores, -there.momentum, 150).scores == pytest.approx(start, abs=1e-5)
