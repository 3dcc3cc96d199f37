"""python -m benchmarks [NAME ...], where a name is a module of this folder."""

import os
import platform
import sys
from importlib import import_module

import numba

print(f"{os.cpu_count()} cores, Python {platform.python_version()}, Numba {numba.__version__}")
for name in sys.argv[1:] or ["peers", "scaling", "commands", "community", "assembly"]:
    print(f"\n{name}")
    for line in import_module(f"benchmarks.{name}").lines():
        print(f"  {line}", flush=True)
