import os
from pathlib import Path

import pytest

# Before Numba is imported. Subprocesses inherit it, and so share the compiled kernels.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")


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


@pytest.fixture(scope="session", autouse=True)
def compiled():
    """Two workers share out the compiling, which each would otherwise do whole at the same moment."""
    import hospsim

    shares = {"gw0": ["england"], "gw1": ["utrecht", "masking"]}
    for preset in shares.get(os.environ.get("PYTEST_XDIST_WORKER"), ()):
        hospsim.run(preset, replicates=1, progress=False)
