"""Every benchmark in turn, each in a process of its own."""

import importlib
import pkgutil
import subprocess
import sys

from stackroom import bench

for module in pkgutil.iter_modules(bench.__path__):
    name = f"{bench.__name__}.{module.name}"
    if module.name != "__main__" and hasattr(importlib.import_module(name), "main"):
        print(f"\n## {module.name}\n", flush=True)
        subprocess.run([sys.executable, "-m", name], check=True)
