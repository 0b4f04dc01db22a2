"""Timing whole processes, and watching their memory."""

import compileall
import os
import platform
import re
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import NamedTuple

BENCH = Path(__file__).parent
STACKROOM = Path(sys.executable).with_name("stackroom")


class Run(NamedTuple):
    seconds: float
    private_bytes: int  # At its peak; 0 where the system does not say.


def run(*command: object) -> Run:
    """By the clock on the wall, from start to exit. A failure ends the benchmark."""
    peak, ended = [0], threading.Event()

    def watch(pid: int) -> None:
        while not ended.wait(0.05):
            peak[0] = max(peak[0], _private_bytes(pid))

    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), cwd=BENCH, stdout=subprocess.DEVNULL)
    threading.Thread(target=watch, args=[process.pid], daemon=True).start()
    status = process.wait()
    seconds = time.perf_counter() - start
    ended.set()
    if status:
        raise SystemExit(f"{' '.join(map(str, command))} ended with status {status}")
    return Run(seconds, peak[0])


def stackroom(library: Path, *arguments: object) -> Run:
    return run(STACKROOM, "-L", library, *arguments)


def baseline(name: str, *arguments: object) -> Run:
    return run(sys.executable, "-m", f"baselines.{name}", *arguments)


def compile_package() -> None:
    """As an install does; otherwise a process that may not write bytecode would compile it all."""
    compileall.compile_dir(BENCH.parent, quiet=1, rx=re.compile(r"/\.venv/|/tests/|/build/"))


def hardware() -> str:
    model = re.search(r"model name\s*: (.*)", _text("/proc/cpuinfo"))
    memory = _kilobytes("/proc/meminfo", "MemTotal") / 2**20
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"{f'{memory:.0f} GB, ' if memory else ''}{platform.system()}, "
        f"Python {platform.python_version()}"
    )


def _private_bytes(pid: int) -> int:
    """With those of any workers that the process has started."""
    family = [pid, *_text(f"/proc/{pid}/task/{pid}/children").split()]
    return sum(_kilobytes(f"/proc/{each}/status", "RssAnon") for each in family) * 1024


def _kilobytes(path: str, label: str) -> int:
    found = re.search(rf"{label}:\s*(\d+)", _text(path))
    return int(found[1]) if found else 0


def _text(path: str) -> str:
    try:
        return Path(path).read_text()
    except OSError:
        return ""
