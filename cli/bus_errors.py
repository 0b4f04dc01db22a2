"""A message in place of a crash when a mapped file cannot be read.

LMDB trusts the lengths in its pages. A damaged one, like a file cut short while it is open, makes
it read beyond the file, and the system answers with SIGBUS. A handler set by Python's `signal`
runs only after the faulting instruction, which never ends, so this one is set through libc.
"""

import ctypes
import os
import signal
from collections.abc import Callable

_Handler = ctypes.CFUNCTYPE(None, ctypes.c_int)
_installed: list[object] = []  # libc holds only an address, so the handler is kept alive here.


def on_bus_error(explain: Callable[[], str], status: int) -> None:
    def handle(_: int) -> None:
        try:
            os.write(2, f"Error: {explain()}\n".encode(errors="replace"))
        finally:
            os._exit(status)

    handler = _Handler(handle)
    ctypes.CDLL(None).signal(int(signal.SIGBUS), handler)
    _installed[:] = [handler]
