"""python -m benchmarks [NAME ...], where a name is a module of this folder."""

import argparse
import os
import platform
from importlib import import_module

import numba

_USUAL = (
    "marginal",
    "peers",
    "scaling",
    "first_use",
    "sweeps",
    "sharing",
    "commands",
    "community",
    "assembly",
)

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("names", nargs="*", metavar="NAME", help=f"default: {' '.join(_USUAL)}")
names = parser.parse_args().names or _USUAL
try:
    measures = {name: import_module(f"benchmarks.{name}").lines for name in names}
except (ModuleNotFoundError, AttributeError) as error:
    parser.error(str(error))
print(f"{os.cpu_count()} cores, Python {platform.python_version()}, Numba {numba.__version__}")
for name, lines in measures.items():
    print(f"\n{name}")
    for line in lines():
        print(f"  {line}", flush=True)
