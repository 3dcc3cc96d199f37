import copy
import pickle

import numpy as np
import pytest

from hospsim.kernels.jit import entry_point
from hospsim.kernels.snapshots import Gathered, Snapshot
from hospsim.kernels.structs import Column, Field, Struct, are_alike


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


class Table(Struct):
    small: Field[np.int8]
    wide: Field[np.float64]
    counter: Counter
    steps: tuple[Step, ...]


@entry_point
def fill(table: Table) -> None:
    table.counter.calls += 1
    for row in range(len(table.small)):
        table.wide[row] += 0.5 * row
        for step in table.steps:
            table.small[row] -= step.size


def table_of(*sizes):
    counter = Counter(step=Step(size=1), counts=[4])
    return Table(3, small=[1, 2, 3], counter=counter, steps=[Step(size=size) for size in sizes])


@pytest.mark.parametrize("sizes", [(), (2,), (2, 5)])
def test_fields_lie_apart_and_a_loop_takes_every_item_of_a_tuple(sizes):
    fill(table := table_of(*sizes))
    for each in (table, copy.deepcopy(table)):
        assert each.small.tolist() == [value - sum(sizes) for value in (1, 2, 3)]
        assert (each.wide.tolist(), each.counter.calls) == ([0, 0.5, 1], 1)


def test_a_snapshot_undoes_what_kernels_and_python_have_changed():
    table = table_of(2)
    before = Snapshot(Gathered(table), with_scratch=False)
    table.counter.step = Step(size=9)
    fill(table)
    count(table.counter)
    before.restore()
    assert (table.small.tolist(), table.wide.tolist(), table.counter.calls) == ([1, 2, 3], [0, 0, 0], 0)
    count(table.counter)
    assert (table.counter.counts[0], table.counter.step.size) == (5, 1)


class Jotter(Struct, scratch=("columns",)):
    kept: Field[np.int32]
    jotted: Column[np.int64]


@entry_point
def jot(jotter: Jotter) -> None:
    jotter.kept[1] += 1
    jotter.jotted[2] += 1


@pytest.mark.parametrize(("with_scratch", "jotted"), [(False, 2), (True, 1)])
def test_a_snapshot_has_the_scratch_only_if_asked(with_scratch, jotted):
    snapshot = Snapshot(Gathered(jotter := Jotter(3, kept=7)), with_scratch)
    jot(jotter)
    snapshot.take()
    jot(jotter)
    snapshot.restore()
    assert (jotter.kept.tolist(), jotter.jotted.tolist()) == ([7, 8, 7], [0, 0, jotted])


def test_structs_are_alike_only_if_every_value_is():
    assert are_alike(table_of(2, 5), table_of(2, 5))
    in_a_field, in_a_column, in_a_scalar = (table_of(2, 5) for _ in range(3))
    in_a_field.wide[2], in_a_column.counter.counts[0], in_a_scalar.counter.calls = 1, 9, 1
    for other in (table_of(2), table_of(2, 6), in_a_field, in_a_column, in_a_scalar):
        assert not are_alike(table_of(2, 5), other)
