"""The reader's account of itself, which `hospsim inspect` shows."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from ..errors import warn

_account: ContextVar[list[str] | None] = ContextVar("account", default=None)


def decide(sentence: str) -> None:
    """Note what the file or the user has settled."""
    account = _account.get()
    if account is not None and sentence not in account:
        account.append(sentence)


def assume(path: Path, sentence: str) -> None:
    """Note what was assumed or repaired, and warn of it in every command."""
    decide(sentence)
    warn(f"'{path}': {sentence}")


@contextmanager
def accounting() -> Iterator[list[str]]:
    account: list[str] = []
    token = _account.set(account)
    try:
        yield account
    finally:
        _account.reset(token)
