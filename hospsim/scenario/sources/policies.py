"""Policies: small named overlays on a scenario, for the whole run, between dates or on a trigger."""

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
from ..keys.pathogen import bare
from ..keys.trigger import Trigger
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
from .ranges import take_ranges

_DATES = ("start_date", "end_date")
_DATED = re.compile(r"(.+)@([\d-]*)\.\.([\d-]*)")
_TRIGGERED = re.compile(r"(.+)@\s*(\w+)\s*>([^@]*)")
_ON_WARDS = re.compile(r"(.+)@wards?:([^@]*)")
_PLUS = re.compile(r"(?<![\d.][eE])\+|\+(?!\d)")  # not the sign of an exponent


class Policy(Section):
    name: str = key(REQUIRED, "As given to --with")
    changes: dict[str, Any] = key(REQUIRED, "Scenario keys and their values under the policy")
    title: str = key("", "Its plain name, for reports; unset, its name is shown")
    description: str = key("", "Shown by `hospsim list`")
    models: tuple[str, ...] = key((), "The models that it is written for; unset, any that has its keys")
    start_date: date | None = key(None, "First day in force; unset, from the start")
    end_date: date | None = key(None, "Last day in force; unset, to the end")
    trigger: Trigger | None = key(None, "What switches it on and off, between those dates; unset, nothing")
    only_wards: tuple[str, ...] = key((), "The names of the wards to which it applies; unset, all")
    ranges: dict[str, tuple[float, float, float]] = key(
        {}, "Of the changes that are not known: low, value, high"
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.start_date and self.end_date and self.end_date < self.start_date:
            raise ValueError(f"it ends on {self.end_date}, before it starts on {self.start_date}")
        return self

    @property
    def dated(self) -> bool:
        return self.start_date is not None or self.end_date is not None

    @property
    def switched(self) -> bool:
        """Whether it can come and go during a run, and so is not part of the scenario's settings."""
        return self.dated or self.trigger is not None

    @property
    def period(self) -> str:
        """Its dates, as they are written after a name."""
        return f"@{self.start_date or ''}..{self.end_date or ''}" * self.dated

    def in_force(self, day: date) -> bool:
        return (self.start_date or date.min) <= day <= (self.end_date or date.max)


def with_changes(sets: list[tuple[Policy, ...]], changes: dict[str, Any]) -> list[tuple[Policy, ...]]:
    """Each key goes into the policies that set it; failing those, that set its section; else into all."""
    for name, value in sorted(changes.items(), key=lambda each: not each[0].startswith("trigger.above")):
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
    if name.startswith("trigger."):
        return _with_trigger(policy, nest({name: value})["trigger"])
    ranges = {key: each for key, each in policy.ranges.items() if bare(key) != bare(name)}
    return policy.model_copy(
        update={"changes": overlay(policy.changes, nest({name: value})), "ranges": ranges}
    )


def _with_trigger(policy: Policy, changes: Document) -> Policy:
    trigger = overlay(policy.trigger.model_dump() if policy.trigger else {}, changes)
    return validate(Policy, dict(policy) | {"trigger": trigger})


def _nearness(policy: Policy, name: str) -> int:
    if name.startswith("trigger."):
        return policy.trigger is not None
    if name in _DATES:
        return policy.dated
    keys = [bare(key) for key, _ in flatten(policy.changes)]
    return (bare(name).partition(".")[0] in [key.partition(".")[0] for key in keys]) + (bare(name) in keys)


def read_policies(text: str) -> tuple[Policy, ...]:
    """What `--with` names: shipped policies, files and KEY=VALUE, joined by +, each with any @WHEN."""
    parts = [text] if os.path.isfile(user_path(text)) else [part.strip() for part in _PLUS.split(text)]
    if not all(parts):
        raise InputError(f"--with '{text}' lacks the name of a policy. `hospsim list` shows them.")
    policies: list[Policy] = []
    for part in parts:
        if policies and part.startswith("trigger.") and "=" in part:
            policies[-1] = _adjusted(policies[-1], part)
        else:
            policies.append(read_policy(part))
    return tuple(policies)


def _adjusted(policy: Policy, text: str) -> Policy:
    """A key of a trigger belongs to the policy before it."""
    name, (change, when) = f"{policy.name}+{text}", _split_off_when(text)
    try:
        trigger = overlay(_read(change)["trigger"], when.pop("trigger", {}))
        return validate(Policy, dict(_with_trigger(policy, trigger)) | when | {"name": name})
    except InputError as error:
        raise InputError(f"Policy '{name}': {error}") from None


def read_policy(text: str) -> Policy:
    name, when = _split_off_when(text)
    return policy_of(text, _read(name), when)


def policy_of(text: str, document: Document, when: Document) -> Policy:
    """`document` is as a policy's file has it."""
    header = {key: document.pop(key) for key in Policy.model_fields if key in document}
    own = header.get("trigger")
    if "trigger" in when and isinstance(own, dict):  # Its own signals give way, and its timing stays.
        when["trigger"] = own | when["trigger"]
    header |= when
    try:
        changes, ranges = take_ranges(document)
        return validate(Policy, header | {"name": text, "changes": changes, "ranges": ranges})
    except InputError as error:
        raise InputError(f"Policy '{text}': {error}") from None


def _split_off_when(text: str) -> tuple[str, Document]:
    """The policy's own name, and what @FROM..TO, @SIGNAL>LEVEL and @wards:NAME,NAME after it say."""
    when: Document = {}
    while not os.path.isfile(user_path(text)):
        if (match := _DATED.fullmatch(text)) and "start_date" not in when:
            when |= {"start_date": match[2] or None, "end_date": match[3] or None}
        elif match := _TRIGGERED.fullmatch(text):
            above = when.setdefault("trigger", {"above": {}})["above"]
            if match[2] in above:
                raise InputError(f"'{text}' is given two levels of {match[2]}. Give one.")
            above[match[2]] = parse_value(match[3])
        elif (match := _ON_WARDS.fullmatch(text)) and "only_wards" not in when:
            when["only_wards"] = [name.strip() for name in match[2].split(",")]
        else:
            break
        text = match[1]
    return text, when


def _read(name: str) -> Document:
    if name in shipped_names("policies"):
        return tomllib.loads(shipped_text("policies", name))
    path = user_path(name)
    if os.path.exists(path):
        return read_document(path)
    if "@" in name:
        raise InputError(
            f"Cannot read the dates in '{name}'. Write POLICY@2020-04-01..2020-06-30, "
            "or, in quotes, 'POLICY@new_cases>20' for a trigger or 'POLICY@wards:Elderly,Stroke' for wards."
        )
    if "=" in name:
        changed, _, value = name.partition("=")
        return nest({changed.strip(): parse_value(value)})
    if path.suffix or len(path.parts) > 1:
        raise missing_file(path)
    raise unknown("policy", name, shipped_names("policies"))
