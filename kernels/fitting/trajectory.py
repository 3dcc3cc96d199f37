"""Hamiltonian trajectories over an emulator of a posterior, whose log likelihood is a sum of squares."""

import numpy as np

from ..jit import entry_point, kernel
from ..structs import Column, Grid, Struct


class Emulator(Struct, read_only=True):
    """Its outputs are quadratics: a remainder, then the misfits, whose half squares are taken from it."""

    axes: Grid[np.float64]  # a unit of momentum moves the normal scores by its row
    scales: Grid[np.float64]  # by parameter: its natural value at evenly spaced normal scores
    first_score: float
    spacing: float
    cells: int
    whitening: Grid[np.float64]  # from natural values to coordinates
    unwhitening: Grid[np.float64]  # its transpose
    constant: Column[np.float64]
    linear: Grid[np.float64]  # by output and coordinate
    quadratic: Grid[np.float32]  # by coordinate, then output and coordinate; single, to stay in the cache


class Trajectory(Struct):
    """Its columns have a row for each parameter."""

    scores: Column[np.float64]
    momentum: Column[np.float64]
    first_height: float
    height: float  # the emulated log posterior
    slope: Column[np.float64]
    # Working space
    stretch: Column[np.float64]
    place: Column[np.float64]
    pull: Column[np.float64]
    bend: Column[np.float32]  # by output and coordinate


@entry_point
def leapfrog(emulator: Emulator, path: Trajectory, stride: float, strides: int) -> None:
    _survey(emulator, path)
    path.first_height = path.height
    for _ in range(strides):
        _kick(emulator, path, stride / 2)
        for axis in range(len(path.scores)):
            for parameter in range(len(path.scores)):
                path.scores[parameter] += stride * path.momentum[axis] * emulator.axes[axis, parameter]
        _survey(emulator, path)
        _kick(emulator, path, stride / 2)


@kernel
def _kick(emulator: Emulator, path: Trajectory, time: float) -> None:
    for axis in range(len(path.scores)):
        force = 0.0
        for parameter in range(len(path.scores)):
            force += emulator.axes[axis, parameter] * path.slope[parameter]
        path.momentum[axis] += time * force


@kernel
def _survey(emulator: Emulator, path: Trajectory) -> None:
    """Sets the height and the slope."""
    size = len(path.scores)
    _locate(emulator, path)
    _bend(emulator, path)
    path.height = 0.0
    for coordinate in range(size):
        path.pull[coordinate] = path.slope[coordinate] = 0.0
    for output in range(len(emulator.constant)):
        _add_output(emulator, path, output)
    for coordinate in range(size):
        for parameter in range(size):
            path.slope[parameter] += path.pull[coordinate] * emulator.unwhitening[coordinate, parameter]
    for parameter in range(size):
        path.slope[parameter] = path.slope[parameter] * path.stretch[parameter] - path.scores[parameter]
        path.height -= path.scores[parameter] ** 2 / 2


@kernel
def _locate(emulator: Emulator, path: Trajectory) -> None:
    size, last_cell = len(path.scores), emulator.cells - 1.0
    for coordinate in range(size):
        path.place[coordinate] = 0.0
    for parameter in range(size):
        along = (path.scores[parameter] - emulator.first_score) / emulator.spacing
        cell = int(min(along, last_cell)) if along > 0.0 else 0
        rise = emulator.scales[parameter, cell + 1] - emulator.scales[parameter, cell]
        natural = emulator.scales[parameter, cell] + rise * (along - cell)
        path.stretch[parameter] = rise / emulator.spacing
        for coordinate in range(size):
            path.place[coordinate] += natural * emulator.whitening[parameter, coordinate]


@kernel
def _bend(emulator: Emulator, path: Trajectory) -> None:
    for cell in range(len(path.bend)):
        path.bend[cell] = 0.0
    for coordinate in range(len(path.place)):
        place = np.float32(path.place[coordinate])
        for cell in range(len(path.bend)):
            path.bend[cell] += place * emulator.quadratic[coordinate, cell]


@kernel
def _add_output(emulator: Emulator, path: Trajectory, output: int) -> None:
    size, value = len(path.scores), emulator.constant[output]
    for coordinate in range(size):
        value += (emulator.linear[output, coordinate] + path.bend[output * size + coordinate]) * path.place[
            coordinate
        ]
    path.height += -(value**2) / 2 if output else value
    weight = -value if output else 1.0
    for coordinate in range(size):
        bend = 2.0 * path.bend[output * size + coordinate]
        path.pull[coordinate] += weight * (emulator.linear[output, coordinate] + bend)
