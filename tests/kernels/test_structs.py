import copy
import pickle

import numpy as np
import pytest

from hospsim.kernels.jit import entry_point
from hospsim.kernels.structs import Column, Struct


class Step(Struct, read_only=True):
    size: int


class Counter(Struct):
    step: Step
    calls: int
    counts: Column[np.int16]


@entry_point
def count(counter: Counter) -> None:
    counter.calls += 1
    counter.counts[0] += counter.step.size


def struct_of(name, **members):
    return type(name, (Struct,), {"__annotations__": members})


def test_structs_of_one_name_keep_their_own_layouts():
    kinds = struct_of("Same", a=int, b=float), struct_of("Same", b=int, c=bool, a=float)
    holders = [struct_of("Holder", inner=kind) for kind in kinds]

    @entry_point
    def difference(holder):
        return holder.inner.a - holder.inner.b

    assert difference(holders[0](inner=kinds[0](a=7, b=0.5))) == 6.5
    assert difference(holders[1](inner=kinds[1](a=0.25, b=3, c=True))) == -2.75
    with pytest.raises(TypeError, match=r"Holder\.inner must be"):
        holders[0](inner=kinds[1]())


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda struct: pickle.loads(pickle.dumps(struct))])
def test_a_deep_copy_has_memory_of_its_own(duplicate):
    original = Counter(step=Step(size=2), calls=5, counts=[10])
    other = duplicate(original)
    original.step.size = 100
    count(other)
    assert (other.calls, other.counts[0]) == (6, 12)
    assert (original.calls, original.counts[0]) == (5, 10)


def test_a_shallow_copy_shares_columns_and_not_scalars():
    original = Counter(step=Step(size=2), calls=5, counts=[10])
    other = copy.copy(original)
    count(other)
    assert (other.calls, other.counts[0]) == (6, 12)
    assert (original.calls, original.counts[0]) == (5, 12)
