"""Moving people in bulk. The mean-value mode differs from the stochastic one in this file alone."""

from ..jit import inlined, kernel
from ..random import derive, poisson
from .binomial import Draw, draw_listed, sift
from .compartments import ROW_LENGTH, Epidemic, Factor
from .lanes import WIDTH, Lanes, counting_from, lane, lesser, load, store, where

UNCOUNTED = -1


@inlined
def _next_key(epidemic: Epidemic) -> None:
    epidemic.draws = derive(epidemic.draws, 2, 0)


@inlined
def _probability(epidemic: Epidemic, scale: float, factor: int, first: int) -> Lanes:
    return lesser(scale * load(epidemic.factor, factor, first), 1)


@kernel
def take(epidemic: Epidemic, source: int, scale: float, factor: int) -> None:
    """Each person in a row, with chance `scale` x their stratum's factor, at most 1. `give` places them."""
    count, table, row = epidemic.count, epidemic.binomials.table, epidemic.first_row + source
    if epidemic.stochastic:
        _draw(epidemic, row, scale, factor)
        return
    for first in range(0, epidemic.width, WIDTH):
        people = load(count, row, first)
        moved = people * _probability(epidemic, scale, factor, first)
        store(table, Draw.SUCCESSES, first, moved)
        store(count, row, first, people - moved)


@kernel
def _draw(epidemic: Epidemic, row: int, scale: float, factor: int) -> None:
    count, table = epidemic.count, epidemic.binomials.table
    _next_key(epidemic)
    _line_up(epidemic, row, 0, scale, factor)
    draw_listed(epidemic.binomials, epidemic.draws)
    for first in range(0, epidemic.width, WIDTH):
        store(count, row, first, load(count, row, first) - load(table, Draw.SUCCESSES, first))


@kernel
def _line_up(epidemic: Epidemic, row: int, start: int, scale: float, factor: int) -> None:
    table = epidemic.binomials.table
    for first in range(0, epidemic.width, WIDTH):
        store(table, Draw.TRIALS, start + first, load(epidemic.count, row, first))
        store(table, Draw.PROBABILITY, start + first, _probability(epidemic, scale, factor, first))
    sift(epidemic.binomials, start, start + epidemic.width, epidemic.draws)


@inlined
def _drawn_at(source: int) -> int:
    return (source + 1) * ROW_LENGTH


@kernel
def draw_ahead(epidemic: Epidemic, first: int, end: int) -> None:
    """Who will leave each of these rows, by `leaving_prob`. Draws are quicker when many are made together."""
    if epidemic.stochastic:
        _next_key(epidemic)
        for source in range(first, end):
            if epidemic.leaving_prob[source] > 0.0:
                _line_up(
                    epidemic,
                    epidemic.first_row + source,
                    _drawn_at(source),
                    epidemic.leaving_prob[source],
                    Factor.ALL,
                )
        draw_listed(epidemic.binomials, epidemic.draws)


@kernel
def move_drawn(epidemic: Epidemic, source: int, target: int, tally: int) -> None:
    """Those of `draw_ahead`, from a row that has not changed since. `tally` may be UNCOUNTED."""
    count, row, probability = epidemic.count, epidemic.first_row, epidemic.leaving_prob[source]
    for first in range(0, epidemic.width if probability > 0.0 else 0, WIDTH):
        people = load(count, row + source, first)
        moved = people * probability
        if epidemic.stochastic:
            moved = load(epidemic.binomials.table, Draw.SUCCESSES, _drawn_at(source) + first)
        store(count, row + source, first, people - moved)
        store(count, row + target, first, load(count, row + target, first) + moved)
        if tally != UNCOUNTED:
            store(count, row + tally, first, load(count, row + tally, first) + moved)


@kernel
def about(epidemic: Epidemic, mean: float) -> float:
    if not epidemic.stochastic:
        return mean
    _next_key(epidemic)
    return float(poisson(mean, epidemic.draws, 0, 0))


@kernel
def take_all(epidemic: Epidemic, source: int) -> None:
    count, row = epidemic.count, epidemic.first_row + source
    for first in range(0, epidemic.width, WIDTH):
        store(epidemic.binomials.table, Draw.SUCCESSES, first, load(count, row, first))
        store(count, row, first, 0)


@kernel
def give_across(epidemic: Epidemic, target: int, start: int, end: int, by: int) -> None:
    """Add some strata of those who were taken to a row, `by` strata further on."""
    count, row, end = epidemic.count, epidemic.first_row + target, min(end, epidemic.width)
    for first in range(start, end, WIDTH):
        moved = where(counting_from(first) < end, load(epidemic.binomials.table, Draw.SUCCESSES, first), 0)
        store(count, row, first + by, load(count, row, first + by) + moved)


@kernel
def give(epidemic: Epidemic, target: int) -> None:
    count, row = epidemic.count, epidemic.first_row + target
    for first in range(0, epidemic.width, WIDTH):
        store(
            count, row, first, load(count, row, first) + load(epidemic.binomials.table, Draw.SUCCESSES, first)
        )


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
    sums, people = 0 * counting_from(0), 0.0
    for first in range(0, epidemic.width, WIDTH):
        sums += load(epidemic.count, epidemic.first_row + source, first) * load(
            epidemic.factor, factor, first
        )
    for number in range(WIDTH):
        people += lane(sums, number)
    return people


@kernel
def total(epidemic: Epidemic, source: int) -> float:
    return weighted_total(epidemic, source, Factor.ALL)
