"""Putting a struct back as it was, which is quicker than building it anew or repeating a run's start."""

from collections.abc import Iterator
from itertools import accumulate
from typing import Any

import numpy as np

from .structs import Struct, aligned_zeros, arrays_of, padded, replace_array, structs_in


class Gathered:
    """Moves all that kernels may change in a struct into one block, with the scratch last.

    One block is copied faster than many arrays, and the system can keep a large one in huge pages.
    """

    def __init__(self, struct: Struct) -> None:
        self.structs = [each for each in structs_in(struct) if not each._numba_type_.read_only]
        kept, scratch = (list(self._arrays(is_scratch)) for is_scratch in (False, True))
        starts = [0, *accumulate(padded(array.nbytes) for *_, array in kept + scratch)]
        self.block, self.scratch_start = aligned_zeros((starts[-1],), np.uint8), starts[len(kept)]
        for (owner, name, array), start in zip(kept + scratch, starts, strict=False):
            target = np.ndarray(array.shape, array.dtype, self.block, start)
            if start < self.scratch_start:
                target[...] = array
            replace_array(owner, name, target)

    def _arrays(self, scratch: bool) -> Iterator[tuple[Struct, str, np.ndarray]]:
        return ((each, *named) for each in self.structs for named in arrays_of(each, scratch).items())


class Snapshot:
    """A gathered struct as it is now. Its scratch is needed only to go back to the middle of a run."""

    def __init__(self, gathered: Gathered, with_scratch: bool) -> None:
        self._structs = gathered.structs
        words = [vars(each)["_words"] for each in self._structs]
        own_words = [each for each in words if each.base is None]  # The rest lie within these.
        block = gathered.block if with_scratch else gathered.block[: gathered.scratch_start]
        self._contents = [(array, np.empty_like(array)) for array in (block, *own_words)]
        self._members: list[dict[str, Any]] = []
        self.take()

    def take(self) -> None:
        self._members = [vars(each).copy() for each in self._structs]
        for array, content in self._contents:
            content[:] = array

    def restore(self) -> None:
        for struct, members in zip(self._structs, self._members, strict=True):
            vars(struct).update(members)
        for array, content in self._contents:
            array[:] = content
