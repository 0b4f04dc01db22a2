"""Every benchmark in turn, each in a process of its own."""

import importlib
import pkgutil
import subprocess
import sys

from stackroom import bench

failed = []
for module in pkgutil.iter_modules(bench.__path__):
    name = f"{bench.__name__}.{module.name}"
    if module.name != "__main__" and hasattr(importlib.import_module(name), "main"):
        print(f"\n## {module.name}\n", flush=True)
        if subprocess.call([sys.executable, "-m", name]):
            failed.append(module.name)
if failed:
    raise SystemExit(f"failed: {', '.join(failed)}")
