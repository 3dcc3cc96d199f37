"""Structs that are made from settings in parts, and made again only where the settings differ.

A sweep needs rules for every point and set of parameters, and the whole takes a twentieth of a run to build.
What a part depends on is noted as it reads the settings, so there is no list to keep true.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from operator import attrgetter, is_
from types import FunctionType
from typing import Any, NamedTuple, TypeVar

from ...kernels.structs import Struct
from ...scenario.keys.fields import Section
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
    """Stands in for settings or one of their sections, and notes which keys are read, with their values."""

    def __init__(self, section: Any, prefix: str, read: dict[str, Any]) -> None:
        self._section, self._prefix, self._read = section, prefix, read

    def __getattr__(self, name: str) -> Any:
        keys = vars(self._section)
        if name not in keys:
            member = getattr(type(self._section), name)
            if not isinstance(member, property | FunctionType) or name.startswith("model_"):
                return getattr(self._whole(), name)  # A copy may be read anywhere.
            value = member.__get__(self)
        elif not self._prefix and Section in type(keys[name]).__mro__:  # Pydantic's isinstance is slow.
            value = _Noting(keys[name], f"{name}.", self._read)
            self._read[f"{name}.__class__"] = type(keys[name])  # that it is set at all
        else:
            value = self._read[self._prefix + name] = keys[name]
        vars(self)[name] = value
        return value

    def _whole(self) -> Any:
        self._read.update({self._prefix[:-1]: self._section} if self._prefix else vars(self._section))
        return self._section

    def __hash__(self) -> int:
        """A cache that is given a section may answer without reading it."""
        return hash(self._whole())

    def __eq__(self, other: object) -> bool:
        return self._whole() == (other._whole() if isinstance(other, _Noting) else other)


def _in_order(value: Any) -> Any:
    """Dictionaries are equal in any order, but of two entries for one ward the later prevails."""
    return [(key, _in_order(each)) for key, each in value.items()] if type(value) is dict else value


class _Piece:
    """A part as it was made, with all that it was made from."""

    def __init__(self, part: Part) -> None:
        read = {"model": part.settings.model}  # A filler: for one name alone, `attrgetter` gives no tuple.
        self.members = part.make(_Noting(part.settings, "", read), *part.arguments)
        self._getter, self._values, self._arguments = attrgetter(*read), tuple(read.values()), part.arguments
        self._ordered = [(at, _in_order(each)) for at, each in enumerate(self._values) if type(each) is dict]

    def serves(self, part: Part) -> bool:
        try:
            values = self._getter(part.settings)
        except AttributeError:  # A section has been unset.
            return False
        if values != self._values or (part.arguments and not all(map(is_, part.arguments, self._arguments))):
            return False
        return not self._ordered or all(_in_order(values[at]) == each for at, each in self._ordered)


class _Built(NamedTuple):
    struct: Any
    pieces: list[_Piece]


@lru_cache(maxsize=2048)
def _shelf(kind: str, label: Hashable) -> list[_Built]:
    """It holds the latest, or nothing."""
    return []


def _mended(earlier: _Built, latest: _Built, parts: Sequence[Part]) -> _Built:
    """What has changed since `earlier` is often in `latest`, which is another set's at the same point."""
    pieces, members = list(earlier.pieces), Members()
    for number, (part, piece) in enumerate(zip(parts, pieces, strict=True)):
        if not piece.serves(part):
            other = latest.pieces[number]
            pieces[number] = other if other is not piece and other.serves(part) else _Piece(part)
            members |= pieces[number].members
    return _Built(earlier.struct.replace(**members), pieces) if members else earlier


def remade(kind: type[_Made], parts: Sequence[Part], label: Hashable) -> _Made:
    """A kind has the same parts every time. Those of one label are much alike, which bears only on speed."""
    shelf, any_shelf = _shelf(kind.__name__, label), _shelf(kind.__name__, None)
    if any_shelf:
        built = _mended((shelf or any_shelf)[0], any_shelf[0], parts)
    else:
        pieces = list(map(_Piece, parts))
        built = _Built(
            kind(**{name: value for each in pieces for name, value in each.members.items()}), pieces
        )
    shelf[:] = any_shelf[:] = [built]
    return built.struct
