"""Taking a hospital through the steps of a replicate: under one scenario, or several that begin alike."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from ...kernels.hospital.engine import Contacts, run_until
from ...kernels.hospital.tables import Hospital
from ...kernels.random import Key
from ...kernels.structs import are_alike
from .phases import InForce
from .state import Reusable


class Step(NamedTuple):
    new: InForce | None  # if the rules change
    swabs_outdated: list[bool]  # by pathogen
    contacts: Contacts
    until: int


Steps = Iterator[Step]  # Under a trigger, each is decided once the one before has been run.


def _take_up(hospital: Hospital, step: Step) -> None:
    if step.new:
        hospital.rules, hospital.rules_are_new = step.new.rules, True
        own = zip(hospital.pathogens, step.new.traits, step.swabs_outdated, strict=True)
        for pathogen, traits, outdated in own:
            pathogen.traits, pathogen.swabs_outdated = traits, outdated


def run(hospital: Hospital, steps: Iterable[Step]) -> None:
    for step in steps:
        _take_up(hospital, step)
        run_until(hospital, step.contacts, step.until)
        if hospital.out_of_rows:
            break


def _begin_alike(one: Step, other: Step) -> bool:
    """The `rounds` kernel keeps its diary and timetable outside the hospital, where no snapshot reaches."""
    return one is other or (
        not one.contacts.rounds and are_alike((one.new, one.contacts), (other.new, other.contacts))
    )


def run_each(reusable: Reusable, key: Key, plans: Sequence[Steps]) -> Iterator[int]:
    """Gives a plan's number each time that the hospital stands at the end of its run, or is out of rows."""
    reusable.empty(key)
    firsts = dict(enumerate(map(next, plans)))
    while firsts:
        leader = next(iter(firsts.values()))
        alike = [number for number, step in firsts.items() if _begin_alike(leader, step)]
        yield from _run_together(reusable, plans, {number: firsts.pop(number) for number in alike})
        if firsts:
            reusable.empty(key)


def _run_together(reusable: Reusable, plans: Sequence[Steps], current: dict[int, Step]) -> Iterator[int]:
    """The plans have one run until their rules change. Each then goes on alone, from a snapshot."""
    hospital, first = reusable.hospital, next(iter(current.values()))
    _take_up(hospital, first)
    while current:
        tick = min(step.until for step in current.values())
        run_until(hospital, first.contacts, tick)
        if hospital.out_of_rows:
            yield from current
            return
        leaving = dict[int, Iterable[Step]]()
        for number in [number for number, step in current.items() if step.until == tick]:
            if (step := next(plans[number], None)) and not step.new:
                current[number] = step
                continue
            del current[number]
            if step:
                leaving[number] = chain([step], plans[number])
            else:
                yield number
        yield from _branch(reusable, leaving, come_back=bool(current))


def _branch(reusable: Reusable, rests: dict[int, Iterable[Step]], come_back: bool) -> Iterator[int]:
    for turn, (number, steps) in enumerate(rests.items()):
        needed_again = come_back or turn < len(rests) - 1
        if needed_again and turn == 0:
            reusable.mark()
        run(reusable.hospital, steps)
        yield number
        if needed_again:
            reusable.return_to_mark()
