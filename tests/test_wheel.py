"""The wheel holds the whole product and nothing else, and runs away from the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MODULES = ("__init__.py", "__main__.py", "library.py", "py.typed")
PACKAGES = (
    "cli",
    "commands",
    "domain",
    "formats",
    "history",
    "projections",
    "services",
    "store",
    "web",
)

pytestmark = pytest.mark.slow


def test_the_wheel_is_complete_and_runs_the_demo(tmp_path):
    source, installed = tmp_path / "source", tmp_path / "installed"
    left_out = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "*library")
    shutil.copytree(ROOT, source, ignore=left_out)
    expected = {f"stackroom/{name}" for name in MODULES} | {
        f"stackroom/{path.relative_to(source)}"
        for package in PACKAGES
        for path in (source / package).rglob("*")
        if path.is_file()
    }
    build = [sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, source]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == expected
        wheel.extractall(installed)

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(installed)}
        command = [sys.executable, *arguments]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    assert python("-c", "import stackroom; print(stackroom.__file__)").startswith(str(installed))
    assert "Verified" in python("-m", "stackroom", "demo")
