"""The virus that a reading is for, and the viruses that a heading, a cell or a title names."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from ...errors import InputError
from ...names import name_key
from ..columns.vocabulary import ALIKE_IN_NAME, OTHER_VIRUS, VIRUSES, words

_ALIASES = {"influenza": "flu", "covid19": "covid", "sarscov2": "covid", "noro": "norovirus"}
_TITLES = {"covid": "COVID-19", "flu": "influenza", "rsv": "RSV"}
_OTHER = "another"


@dataclass(frozen=True)
class Virus:
    key: str
    title: str

    @classmethod
    def called(cls, name: str) -> Self:
        if not (key := name_key(name)):
            raise InputError(f"--pathogen takes the name of a virus, such as flu, not '{name}'.")
        key = _ALIASES.get(key, key)
        return cls(key, _TITLES.get(key, name))

    @property
    def is_covid(self) -> bool:
        return self.key == "covid"

    def is_in(self, text: str) -> bool:
        return self.key in self.viruses_in(text)

    def is_alone_in(self, text: str) -> bool:
        return self.viruses_in(text) == {self.key}

    def viruses_in(self, text: str) -> set[str]:
        """Each word counts once, so that 'non-COVID' and 'para influenza' do not name what they contain."""
        found, rest = set(), words(text)
        for key, pattern in self._patterns:
            rest, count = pattern.subn("", rest)
            if count:
                found.add(key)
        return found

    def beside_name(self, text: str) -> str:
        """The words that name no virus."""
        rest = words(text)
        for _, pattern in self._patterns:
            rest = pattern.sub("", rest)
        return " ".join(rest.split())

    @cached_property
    def _patterns(self) -> list[tuple[str, re.Pattern[str]]]:
        # `words` splits hMPV and H5N1, so a user's own name may have a space after any character.
        own = [] if self.key in VIRUSES else [(self.key, " ?".join(map(re.escape, self.key)))]
        named = "|".join(pattern for _, pattern in [*own, *VIRUSES.items()])
        denied = rf"(non|not|no|without|excluding) (?:{named})|(?:{named}) (like|negative)"
        ordered = [(_OTHER, denied), *own, (_OTHER, ALIKE_IN_NAME), *VIRUSES.items(), (_OTHER, OTHER_VIRUS)]
        return [(key, re.compile(rf"\b(?:{pattern})\b")) for key, pattern in ordered]
