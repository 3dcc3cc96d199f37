"""What a file may cost to read, in proportion to its size as stored."""

from pathlib import Path

from ...errors import InputError

FREE_BYTES, BYTES_PER_BYTE = 64_000_000, 100
FREE_STEPS, STEPS_PER_BYTE = 2_000_000, 3


class Budget:
    """A step is about the work of one row, one XML element or one JSON value.

    Plain text stays within the budget, so only what is packed, repeated or implied can exhaust it.
    """

    def __init__(self, path: Path, stored: int) -> None:
        self.path = path
        self.bytes = FREE_BYTES + BYTES_PER_BYTE * stored
        self._steps = FREE_STEPS + STEPS_PER_BYTE * stored
        self._stored = stored

    def unpack(self, size: int) -> None:
        self.bytes -= size
        if self.bytes < 0:
            raise self._exhausted("bytes")

    def spend(self, steps: int, on: str) -> None:
        self._steps -= steps
        if self._steps < 0:
            raise self._exhausted(on)

    def _exhausted(self, what: str) -> InputError:
        return InputError(
            f"'{self.path}' expands to more {what} than the limit for a file of {self._stored:,} bytes. "
            "Save the rows and columns that you need as plain CSV."
        )
