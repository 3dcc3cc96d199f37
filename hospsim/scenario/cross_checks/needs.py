"""A condition without which some keys do nothing."""

from collections.abc import Callable
from typing import NamedTuple

from ..sources.documents import within
from .facts import Facts


class Need(NamedTuple):
    keys: str  # a section, then its keys that are meant: all of them, or with "not", all the others
    met: Callable[[Facts], object]
    otherwise: str

    def covers(self, name: str) -> bool:
        section, *keys = self.keys.split()
        named = name.partition(".")[2] in keys
        return within(name, section) and (not named if keys[:1] == ["not"] else named or not keys)
