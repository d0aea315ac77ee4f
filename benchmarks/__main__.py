"""`python -m benchmarks [NAME...]`."""

import sys
from importlib import import_module

NAMES = (
    "monitor",
    "peers",
    "startup",
    "memory",
    "alignment",
    "captures",
    "vfd",
    "cop400",
    "dumps",
    "web",
)

for name in sys.argv[1:] or NAMES:
    if name not in NAMES:
        sys.exit(f"unknown benchmark {name!r}; choose from {', '.join(NAMES)}")
    module = import_module(f"benchmarks.{name}")
    print(f"\n{module.__doc__.splitlines()[0]}")
    module.run()
