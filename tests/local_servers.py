"""Running servers on 127.0.0.1: real programs, and scripted ones that misbehave."""

import os
import shutil
import socket
import socketserver
import subprocess
import threading
import time
from contextlib import contextmanager, suppress

import pytest


def program(name):
    found = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    if found is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def running(line, port, **options):
    """Run a server until the block ends. The block begins once it is listening."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(line, **quiet | options) as server:
        try:
            while not _is_listening(port):
                assert server.poll() is None, f"{line[0]} did not start"
                time.sleep(0.02)
            yield server
        finally:
            server.terminate()


def _is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def scripted(answer):
    """A server that sends each piece of `answer(request)`, and hangs up. Gives its address."""

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            with suppress(OSError):
                for piece in answer(self.request.recv(65_536)):
                    self.request.sendall(piece)
                self.request.shutdown(socket.SHUT_WR)
                while self.request.recv(65_536):  # Closing with data unread would reset it.
                    pass

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield f"127.0.0.1:{server.server_address[1]}"
        finally:
            server.shutdown()


def http(body, status="200 OK", headers=""):
    return [f"HTTP/1.1 {status}\r\nconnection: close\r\n{headers}\r\n".encode(), body]
