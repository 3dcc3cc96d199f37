"""Structs that are made from settings in parts, and made again only where the settings differ.

A sweep needs rules for every point and set of parameters, and the whole takes a twentieth of a run to build.
What a part depends on is noted as it reads the settings, so there is no list to keep true.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import lru_cache
from operator import is_not
from types import FunctionType
from typing import Any, NamedTuple, TypeVar

from ...kernels.structs import Struct
from ...scenario.keys.hospital import HospitalSettings

_Made = TypeVar("_Made", bound=Struct)
Members = dict[str, Any]


class Part(NamedTuple):
    """`make` is given the settings and then the arguments, which never change. It depends on nothing else.

    It gives the same members every time, and no other part gives them.
    """

    make: Callable[..., Members]
    settings: HospitalSettings
    arguments: tuple[Any, ...] = ()


class _Noting:
    """Stands in for settings, and notes which of their sections are read."""

    def __init__(self, settings: HospitalSettings) -> None:
        self._settings, self.read = settings, set[str]()

    def __getattr__(self, name: str) -> Any:
        sections = vars(self._settings)
        if name in sections:
            self.read.add(name)
            vars(self)[name] = sections[name]
            return sections[name]
        member = getattr(type(self._settings), name)
        if isinstance(member, property | FunctionType) and not name.startswith("model_"):
            return member.__get__(self)
        self.read.update(sections)  # A copy may be read anywhere.
        return getattr(self._settings, name)


class _Earlier(NamedTuple):
    struct: Any
    parts: Sequence[Part]
    read: Sequence[set[str]]  # by part


@lru_cache(maxsize=1024)
def _shelf(kind: str, label: Hashable) -> list[_Earlier]:
    """It holds the latest, or nothing."""
    return []


def _in_order(section: Any) -> Any:
    """Dictionaries are equal in any order, but of two entries for one ward the later prevails."""
    return [(key, _in_order(each)) for key, each in section.items()] if type(section) is dict else section


def _changed(settings: HospitalSettings, earlier: HospitalSettings) -> set[str]:
    before = vars(earlier)
    return {
        name
        for name, section in vars(settings).items()
        if section is not before[name] and _in_order(section) != _in_order(before[name])
    }


def _outdated(parts: Sequence[Part], earlier: _Earlier) -> Iterator[int]:
    compared, changed = None, set[str]()  # Most parts have the same settings as the one before.
    for number, (part, old, read) in enumerate(zip(parts, earlier.parts, earlier.read, strict=True)):
        if (pair := (id(part.settings), id(old.settings))) != compared:
            compared, changed = pair, _changed(part.settings, old.settings)
        if not changed.isdisjoint(read) or (
            part.arguments and any(map(is_not, part.arguments, old.arguments))
        ):
            yield number


def remade(kind: type[_Made], parts: Sequence[Part], label: Hashable) -> _Made:
    """A kind has the same parts every time. Those of one label are much alike, which bears only on speed."""
    shelf, any_shelf = _shelf(kind.__name__, label), _shelf(kind.__name__, None)
    earlier, members = next(iter(shelf or any_shelf), None), Members()
    read = list(earlier.read) if earlier else [set[str]()] * len(parts)
    for number in _outdated(parts, earlier) if earlier else range(len(parts)):
        make, settings, arguments = parts[number]
        members |= make(noting := _Noting(settings), *arguments)
        read[number] = noting.read
    if earlier is None:
        struct = kind(**members)
    else:
        struct = earlier.struct.replace(**members) if members else earlier.struct
    shelf[:] = any_shelf[:] = [_Earlier(struct, parts, read)]
    return struct
