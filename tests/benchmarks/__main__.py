"""`make bench`: the product beside its peers. `make bench ONLY="query window"` runs some parts.

It needs Linux, the shared recordings, and about 10 GB in the folder that `BENCH_DIR` names. What
it makes there is reused by later runs.
"""

import sys
from importlib import import_module

from tests.benchmarks.measuring import hardware
from tests.conftest import SHARED_DATA

PARTS = (
    "indexing",
    "scaling",
    "query",
    "searching",
    "window",
    "million",
    "long_files",
    "playback",
    "stretching",
    "traits",
)

if not SHARED_DATA.is_dir():
    sys.exit(f"The benchmarks need the real recordings in {SHARED_DATA}.")
if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"No part is called {', '.join(unknown)}. Choose from: {', '.join(PARTS)}.")
print(hardware())
for part in sys.argv[1:] or PARTS:
    print(f"\n## {part}\n", flush=True)
    import_module(f"tests.benchmarks.{part}").main()
