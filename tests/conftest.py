import gc
import os
import sys
from pathlib import Path

import pytest
from filelock import FileLock

# Before Numba is imported. Subprocesses inherit it, and so share the compiled kernels.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
# The README installs without bytecode, most of which is never used. What is used must be compiled only once.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
# With a worker on each core, idle BLAS threads only spin, and the collector only walks the imported modules.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(50_000, 20, 100)

WITHOUT_HOSPITALS = (
    *("tests/inputs", "tests/kernels", "tests/waves"),
    *("tests/inference/test_two_variant", "tests/models/test_bristol", "tests/models/test_two_variant"),
)
# Parts of test ids. These run with `-m slow`, so that the README's command stays quick.
SLOW = (
    *("test_tick.py", "test_particle_mcmc_recovers", "same_tables[calibrate-SIGKILL]"),
    *("needs_no_main_guard[local]", "test_local_starts_its_own_cluster", "test_a_worker_killed_midway"),
    *("test_the_best_package_keeps_to_the_budget", "[docs/experiments.md]", "[docs/costs.md]"),
    *("its_twin[rounds-", "its_twin[network-", "test_files_that_blow_up", "test_a_full_disk_loses_nothing"),
    *("its_twin[mixing-", "its_twin[red-wards-closed]", "its_twin[surfaces]", "its_twin[rebuilt]"),
    *("test_a_fit_that_has_not_converged", "test_the_mean_value_chains", "test_particle_mcmc_resumes"),
    *("test_the_filter_agrees_with_an_exact", "test_whichever_key_changes", "test_a_forecast_by_keyboard"),
    *("[docs/tutorial.md]", "[docs/pathogens.md]", "test_a_comparison_of_uploaded_files", "they_lie[sizes1]"),
    *("test_any_hospital_with_four_viruses", "test_across_says_when", "test_figures_come_as_matplotlib"),
    *("test_validate_runs_every_study", "test_published_figures[utrecht]", "test_names_from_files_stay_text"),
    *("test_a_browser_draws_the_report", "test_a_cluster_gives_the_threads"),
    "goes_on_to_the_same_tables[sweep",
)


@pytest.fixture(scope="session")
def shared():
    folder = Path(__file__).parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the reference data in ../shared are absent")
    return folder


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty working folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    """One worker begins with the tests that need no hospital, while the other compiles them."""
    for item in items:
        if any(part in item.nodeid for part in SLOW):
            item.add_marker("slow")
    result = yield
    without = [item for item in items if item.nodeid.startswith(WITHOUT_HOSPITALS)]
    needing = [item for item in items if not item.nodeid.startswith(WITHOUT_HOSPITALS)]
    half = len(items) // 2  # where the second worker starts
    items[:] = needing[:half] + without + needing[half:]
    return result


@pytest.fixture(scope="session")
def hospitals(tmp_path_factory):
    """Compiled by one worker, while the other waits."""
    import hospsim

    with FileLock(tmp_path_factory.getbasetemp().parent / "compiling"):
        hospsim.run("flu", replicates=1, progress=False)


@pytest.fixture(scope="module", autouse=True)
def compiled(request):
    if "PYTEST_XDIST_WORKER" in os.environ and not request.node.nodeid.startswith(WITHOUT_HOSPITALS):
        request.getfixturevalue("hospitals")
