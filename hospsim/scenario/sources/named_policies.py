"""Policies as Python gives them: names, files, and dictionaries such as {"Name": {key: value}}."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ...errors import InputError
from ..keys.schemas import TOP_KEYS
from .documents import nest
from .policies import Policy, policy_of, read_policies

_EXAMPLE = "{'Our name': {'dotted.key': value}}"


@dataclass(frozen=True)
class NamedPolicy:
    """One or more policies, under the name that the results give them."""

    name: str
    parts: tuple[Policy, ...]

    def __str__(self) -> str:
        return self.name


GivenPolicy = str | NamedPolicy  # a text is what --with takes


def listed_policies(given: Any) -> tuple[GivenPolicy, ...]:
    """Each entry of a dictionary is one, as each item of a list is."""
    return tuple(policy for item in _items(given) for policy in _of_item(item))


def parts_of(policy: GivenPolicy) -> tuple[Policy, ...]:
    return policy.parts if isinstance(policy, NamedPolicy) else read_policies(policy)


def _items(given: Any) -> Iterable[Any]:
    alone = isinstance(given, str | Mapping) or not isinstance(given, Iterable)
    return () if given is None else [given] if alone else given


def _of_item(item: Any) -> Iterator[GivenPolicy]:
    if isinstance(item, Mapping):
        yield from (_named(name, content) for name, content in item.items())
    elif isinstance(item, str | os.PathLike):
        yield str(os.fspath(item))
    elif isinstance(item, NamedPolicy):
        yield item
    else:
        raise InputError(f"A policy is a name, a file or a dictionary such as {_EXAMPLE}; not {item!r}.")


def _named(name: Any, content: Any) -> NamedPolicy:
    if not (isinstance(name, str) and name.strip()) or name == "baseline":
        raise InputError(f"{name!r} cannot be the name of a policy. Write {_EXAMPLE}.")
    items = list(_items(content))
    is_key = " " not in name and ("." in name or name in TOP_KEYS) and not isinstance(content, Mapping)
    if is_key or not items or not all(isinstance(item, str | os.PathLike | Mapping) for item in items):
        raise InputError(
            f"A dictionary gives each policy's name, and then its keys: {_EXAMPLE}. "
            f"Here '{name}' is followed by {content!r}."
        )
    return NamedPolicy(name, tuple(part for item in items for part in _parts(name, item)))


def _parts(name: str, item: Any) -> tuple[Policy, ...]:
    if isinstance(item, Mapping):
        return (policy_of(name, nest(item), {}),)
    return read_policies(os.fspath(item))
