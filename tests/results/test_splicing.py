import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import hospsim
from hospsim.errors import InputError
from hospsim.results import files, parts, writer
from hospsim.results.splicing import splice


def piece(rows, seed):
    rng = np.random.default_rng(seed)
    columns = {
        "name": pa.array(rng.choice(["a", "é", "long " * 40], rows), pa.string()),
        "kind": pa.array(rng.choice(["x", "y"], rows), pa.string()).dictionary_encode(),
        "date": np.datetime64("2026-01-01") + rng.integers(0, 99, rows),
        "share": pa.array(rng.random(rows), mask=rng.random(rows) < 0.2),
        "flag": rng.random(rows) < 0.5,
    }
    return pa.table(columns | {f"count_{n}": rng.integers(0, 10**n, rows) for n in range(15)})


def written(folder, sizes):
    for number, rows in enumerate(sizes):
        files.write_table(folder / f"{number}.parquet", [piece(rows, number), piece(rows // 2, number)])
    return [folder / f"{number}.parquet" for number in range(len(sizes))]


@pytest.mark.parametrize("sizes", [[5], [3, 0, 40_000, 1, 200_000, 7], [0, 0], [2] * 40])
def test_a_spliced_file_holds_its_parts_rows_and_says_where_they_lie(tmp_path, sizes):
    splice(whole := tmp_path / "whole.parquet", paths := written(tmp_path, sizes))
    expected = pa.concat_tables(map(pq.read_table, paths))
    assert pq.read_table(whole).schema == expected.schema
    pd.testing.assert_frame_equal(pd.read_parquet(whole), expected.to_pandas())
    found, end = pq.read_metadata(whole), 4
    assert found.num_rows == len(expected)
    for group in map(found.row_group, range(found.num_row_groups)):
        for chunk in map(group.column, range(group.num_columns)):
            assert (chunk.dictionary_page_offset or chunk.data_page_offset or end) == end
            end += chunk.total_compressed_size
    assert end + found.serialized_size + 8 == whole.stat().st_size


def test_a_part_that_is_cut_short_is_named_and_nothing_is_written(tmp_path):
    paths = written(tmp_path, [9, 9])
    paths[1].write_bytes(paths[1].read_bytes()[:-20])
    with pytest.raises(InputError, match=r"1\.parquet' is damaged"):
        splice(tmp_path / "whole.parquet", paths)
    assert sorted(tmp_path.iterdir()) == paths


def test_a_run_has_the_same_tables_whether_its_parts_are_spliced_or_encoded_again(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "_SAVE_SECONDS", 0)
    for least in (0, 10**9):
        monkeypatch.setattr(parts, "_WORTH_SPLICING", least)
        scenario = hospsim.load("flu", {"days": 20})
        hospsim.run(scenario, replicates=4, events=True, out=tmp_path / str(least), progress=False)
    for name in ("summary", "daily", "wards", "events"):
        spliced, encoded = (tmp_path / str(least) / f"{name}.parquet" for least in (0, 10**9))
        assert pq.read_metadata(spliced).num_row_groups > pq.read_metadata(encoded).num_row_groups
        pd.testing.assert_frame_equal(pd.read_parquet(spliced), pd.read_parquet(encoded))
