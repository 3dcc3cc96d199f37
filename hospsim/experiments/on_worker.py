"""What a Dask worker does first. It is sent as source text, and needs only Python and Dask.

A worker that cannot unpickle a task drops its connection, and the task then waits for ever. Bytecode from
another Python can crash it. So the work stays in bytes until the worker is known to match the client.
"""

import pickle
import sys


def installed() -> tuple[str, str]:
    try:
        from hospsim._version import VERSION

        hospsim = f"hospsim {VERSION}"
    except (ImportError, SyntaxError):
        hospsim = "no hospsim"
    return hospsim, f"Python {sys.version_info[0]}.{sys.version_info[1]}"


def attempt(wanted: tuple[str, str], work: bytes, *shared: bytes) -> tuple[object, object]:
    """The work's result and None; or None, and this worker's address with what it has instead."""
    from distributed import get_worker

    found = installed()
    if found == tuple(wanted):
        try:
            return pickle.loads(work)(*shared), None
        except ImportError as error:
            found = f"a broken hospsim ({error})", found[1]
    return None, (get_worker().address, found)
