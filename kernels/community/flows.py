"""Moving people in bulk. The mean-value mode differs from the stochastic one in this file alone."""

from ..jit import inlined, kernel
from ..random import derive, poisson
from .binomial import binomial, may_succeed
from .compartments import Epidemic, Factor


@inlined
def _next_key(epidemic: Epidemic) -> None:
    epidemic.draws = derive(epidemic.draws, 2, 0)


@kernel
def take(epidemic: Epidemic, source: int, scale: float, factor: int) -> None:
    """Into `moved`: each person in a row, with probability `scale` x their stratum's factor, at most 1."""
    count, moved, row = epidemic.count, epidemic.moved, epidemic.first_row + source
    if epidemic.stochastic:
        _draw(epidemic, row, scale, factor)
        return
    for stratum in range(epidemic.width):
        moved[stratum] = count[row, stratum] * min(scale * epidemic.factor[factor, stratum], 1.0)
        count[row, stratum] -= moved[stratum]


@kernel
def _draw(epidemic: Epidemic, row: int, scale: float, factor: int) -> None:
    """Most strata are empty, or lose nobody. Two passes with no branch to mispredict leave those out."""
    count, listed, factors = epidemic.count, epidemic.listed, epidemic.factor
    _next_key(epidemic)
    key, occupied, kept = epidemic.draws, 0, 0
    for stratum in range(epidemic.width):
        epidemic.moved[stratum] = 0.0
    for stratum in range(epidemic.width):
        listed[occupied] = stratum
        occupied += count[row, stratum] > 0.0
    for place in range(occupied):
        stratum = listed[kept] = listed[place]
        kept += may_succeed(count[row, stratum], scale * factors[factor, stratum], key, stratum)
    for place in range(kept):
        stratum = listed[place]
        leaving = binomial(count[row, stratum], min(scale * factors[factor, stratum], 1.0), key, stratum)
        epidemic.moved[stratum] = leaving
        count[row, stratum] -= leaving


@kernel
def some_of(epidemic: Epidemic, people: float, probability: float) -> float:
    if not epidemic.stochastic:
        return people * probability
    _next_key(epidemic)
    return binomial(people, probability, epidemic.draws, 0)


@kernel
def about(epidemic: Epidemic, mean: float) -> float:
    if not epidemic.stochastic:
        return mean
    _next_key(epidemic)
    return float(poisson(mean, epidemic.draws, 0, 0))


@kernel
def take_all(epidemic: Epidemic, source: int) -> None:
    count, row = epidemic.count, epidemic.first_row + source
    for stratum in range(epidemic.width):
        epidemic.moved[stratum] = count[row, stratum]
        count[row, stratum] = 0.0


@kernel
def give_across(epidemic: Epidemic, target: int, first: int, end: int, by: int) -> None:
    """Add some strata of `moved` to a row, `by` strata further on."""
    count, row = epidemic.count, epidemic.first_row + target
    for stratum in range(first, min(end, epidemic.width)):
        count[row, stratum + by] += epidemic.moved[stratum]


@kernel
def give(epidemic: Epidemic, target: int) -> None:
    give_across(epidemic, target, 0, epidemic.width, 0)


@kernel
def move(epidemic: Epidemic, source: int, target: int, scale: float, factor: int) -> None:
    take(epidemic, source, scale, factor)
    give(epidemic, target)


@kernel
def move_all(epidemic: Epidemic, source: int, target: int) -> None:
    take_all(epidemic, source)
    give(epidemic, target)


@kernel
def weighted_total(epidemic: Epidemic, source: int, factor: int) -> float:
    people, row = 0.0, epidemic.first_row + source
    for stratum in range(epidemic.width):
        people += epidemic.count[row, stratum] * epidemic.factor[factor, stratum]
    return people


@kernel
def total(epidemic: Epidemic, source: int) -> float:
    return weighted_total(epidemic, source, Factor.ALL)
