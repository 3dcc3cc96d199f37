"""Small hospitals, and ways to run them, for the tests of everything around the engine."""

import subprocess
import sys

import pandas as pd
from click.testing import CliRunner

import hospsim
from hospsim.cli import main

RATES = {
    "mixing.bay_rate_per_4h": 0.004,
    "mixing.indirect_rate_per_4h": 1e-4,
    "mixing.staff_to_patient_per_visit": 0.005,
    "mixing.patient_to_staff_per_visit": 5e-4,
    "mixing.staff_to_staff_per_contact": 0.002,
}
SIZE = {"wards.count": 5, "staff.count": 400, "days": 70}
SMALL = {
    "england": SIZE | {"ensemble": "unset"} | RATES,
    "masking": {"wards.count": 5, "staff.count": 600, "days": 40, "warmup_days": 10, "history_days": 0},
    "utrecht": {"days": 110},
}
HOSPSIM = [sys.executable, "-m", "hospsim"]


def small(preset="england", **changes):
    return hospsim.load(preset, SMALL[preset] | changes)


def flags(changes=SMALL["england"]):
    return [part for name, value in changes.items() for part in ("--set", f"{name}={value}")]


def cli(*arguments, code=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def process(*arguments, program=HOSPSIM, **options):
    command = [*program, *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)


def of(table, scenario):
    return table[table["scenario"] == scenario].drop(columns="scenario").reset_index(drop=True)


def assert_same_tables(one, other):
    names = sorted(path.name for path in one.glob("*.parquet"))
    assert names == sorted(path.name for path in other.glob("*.parquet"))
    assert "summary.parquet" in names
    for name in names:
        pd.testing.assert_frame_equal(
            pd.read_parquet(one / name), pd.read_parquet(other / name), check_exact=True
        )


def present_day(preset="flu", *policies, **changes):
    """Six wards through the worst two months of a hard winter."""
    size = {"wards.count": 6, "staff.count": 600, "start_date": "2023-12-01", "days": 60, "warmup_days": 0}
    scenario = hospsim.load(preset, size | {"history_days": 0, "season": "hard"} | changes)
    return scenario.with_policy("+".join(policies)) if policies else scenario


def summary_of(scenario, replicates=100):
    return hospsim.run(scenario, replicates=replicates, progress=False).summary
