"""Policies: small named overlays on a scenario, for the whole run or between dates."""

import os
import re
import tomllib
from datetime import date
from typing import Any, Self

from pydantic import model_validator

from ...errors import InputError, missing_file, unknown
from ...paths import user_path
from ..keys.checking import validate
from ..keys.fields import REQUIRED, Section, key
from .documents import (
    Document,
    flatten,
    nest,
    overlay,
    parse_value,
    read_document,
    shipped_names,
    shipped_text,
)

_DATES = ("start_date", "end_date")
_DATED = re.compile(r"(.+)@([\d-]*)\.\.([\d-]*)")
_PLUS = re.compile(r"(?<![\d.][eE])\+|\+(?!\d)")  # not the sign of an exponent


class Policy(Section):
    name: str = key(REQUIRED, "As given to --with")
    changes: dict[str, Any] = key(REQUIRED, "Scenario keys and their values under the policy")
    description: str = key("", "Shown by `hospsim list`")
    models: tuple[str, ...] = key((), "The models that it is written for; unset, any that has its keys")
    start_date: date | None = key(None, "First day in force; unset, from the start")
    end_date: date | None = key(None, "Last day in force; unset, to the end")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.start_date and self.end_date and self.end_date < self.start_date:
            raise ValueError(f"it ends on {self.end_date}, before it starts on {self.start_date}")
        return self

    @property
    def dated(self) -> bool:
        return self.start_date is not None or self.end_date is not None

    @property
    def period(self) -> str:
        """Its dates, as they are written after a name."""
        return f"@{self.start_date or ''}..{self.end_date or ''}" * self.dated

    def in_force(self, day: date) -> bool:
        return (self.start_date or date.min) <= day <= (self.end_date or date.max)


def with_changes(sets: list[tuple[Policy, ...]], changes: dict[str, Any]) -> list[tuple[Policy, ...]]:
    """Each key goes into the policies that set it; failing those, that set its section; else into all."""
    for name, value in changes.items():
        closest = max((_nearness(policy, name) for each in sets for policy in each), default=0)
        sets = [
            tuple(
                _with_change(policy, name, value) if _nearness(policy, name) == closest else policy
                for policy in each
            )
            for each in sets
        ]
    return sets


def _with_change(policy: Policy, name: str, value: Any) -> Policy:
    if name in _DATES:
        return validate(Policy, dict(policy) | {name: value})
    return policy.model_copy(update={"changes": overlay(policy.changes, nest({name: value}))})


def _nearness(policy: Policy, name: str) -> int:
    if name in _DATES:
        return policy.dated
    return (name.partition(".")[0] in policy.changes) + (name in dict(flatten(policy.changes)))


def read_policies(text: str) -> tuple[Policy, ...]:
    """What `--with` names: shipped policies, files and KEY=VALUE, joined by +, each with any @FROM..TO."""
    parts = [text] if os.path.isfile(user_path(text)) else [part.strip() for part in _PLUS.split(text)]
    if not all(parts):
        raise InputError(f"--with '{text}' lacks the name of a policy. `hospsim list` shows them.")
    return tuple(map(read_policy, parts))


def read_policy(text: str) -> Policy:
    dated = None if os.path.isfile(user_path(text)) else _DATED.fullmatch(text)
    document = _read(dated[1] if dated else text)
    header = {name: document.pop(name) for name in Policy.model_fields if name in document}
    if dated:
        header |= {"start_date": dated[2] or None, "end_date": dated[3] or None}
    try:
        return validate(Policy, header | {"name": text, "changes": document})
    except InputError as error:
        raise InputError(f"Policy '{text}': {error}") from None


def _read(name: str) -> Document:
    if name in shipped_names("policies"):
        return tomllib.loads(shipped_text("policies", name))
    path = user_path(name)
    if os.path.exists(path):
        return read_document(path)
    if "@" in name:
        raise InputError(f"Cannot read the dates in '{name}'. Write POLICY@2020-04-01..2020-06-30.")
    if "=" in name:
        changed, _, value = name.partition("=")
        return nest({changed.strip(): parse_value(value)})
    if path.suffix or len(path.parts) > 1:
        raise missing_file(path)
    raise unknown("policy", name, shipped_names("policies"))
