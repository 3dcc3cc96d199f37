"""Halving the tick changes the main outcomes by less than 5%. With -s, the changes are printed."""

import os

import pandas as pd
import pytest

import hospsim

RUNS = int(os.environ.get("TICK_RUNS", 120))
BOUND = 0.05
OUTCOMES = ["patient_infections", "staff_infections", "staff_days_lost", "peak_covid_beds"]


@pytest.mark.parametrize("preset", ["england", "masking", "utrecht"])
def test_halving_the_tick(preset):
    usual = hospsim.load(preset)
    halved = usual.changed({"tick_minutes": usual.settings.tick_minutes // 2})
    coarse, fine = (
        hospsim.run(each, replicates=RUNS, progress=False).summary[OUTCOMES] for each in (usual, halved)
    )
    table = pd.DataFrame({"change": (fine - coarse).mean(), "error": (fine - coarse).sem()})
    table = table.div(coarse.mean(), axis=0)
    print(f"\n{preset}\n{table.map('{:.1%}'.format)}")
    assert (table["change"].abs() < BOUND + 2 * table["error"]).all()
