import operator
import os
import subprocess
import sys

import pytest

from stackroom.cli.wording import FlagWording
from stackroom.domain.core import wording
from stackroom.projections.engine import workers
from stackroom.projections.engine.workers import map_in_workers

UNGUARDED_SCRIPT = """
import operator, os, signal
from stackroom.projections.engine import workers

print("started", flush=True)
workers.usable_cores = lambda: 2
results = workers.map_in_workers(operator.call, [os.getpid] * 9)
print(next(results), next(results), flush=True)
os.kill(os.getpid(), signal.SIGKILL)
"""


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(workers, "usable_cores", lambda: 2)


def test_other_processes_take_turns_and_have_gone_at_the_end():
    first, second, *later = map_in_workers(operator.call, [os.getpid] * 5)
    assert len({first, second, os.getpid()}) == 3
    assert later == [first, second, first]
    with pytest.raises(ProcessLookupError):
        os.kill(first, 0)


def test_tasks_and_results_may_be_larger_than_a_pipe_holds():
    tasks = [letter * 2 * workers.PIPE_BYTES for letter in (b"a", b"b", b"c", b"d", b"e")]
    assert list(map_in_workers(bytes.upper, tasks)) == [task.upper() for task in tasks]


def test_a_worker_spells_names_as_its_caller_does():
    with wording.worded_by(FlagWording()):
        assert list(map_in_workers(wording.field, ["copy_of"])) == ["--copy-of"]


def test_an_error_in_a_worker_is_raised_in_its_place_among_the_results():
    results = map_in_workers(int, ["1", "2", "three", "4"])
    assert [next(results), next(results)] == [1, 2]
    with pytest.raises(ValueError, match="three"):
        next(results)


@pytest.mark.parametrize("program", [None, "missing-python", "false"])
def test_the_work_is_done_here_if_no_worker_can_be_started(monkeypatch, program):
    monkeypatch.setattr(sys, "executable", program)
    assert list(map_in_workers(operator.call, [os.getpid] * 3)) == [os.getpid()] * 3


@pytest.mark.skipif(sys.platform != "linux", reason="it watches processes through pidfd")
def test_workers_do_not_run_the_script_again_and_end_when_it_is_killed(tmp_path):
    import select

    (tmp_path / "script.py").write_text(UNGUARDED_SCRIPT)
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    started, *numbers = done.stdout.split()
    assert (started, len(set(numbers))) == ("started", 2)
    for number in numbers:
        try:
            process = os.pidfd_open(int(number))
        except ProcessLookupError:
            continue
        assert select.select([process], [], [], 60)[0]
        os.close(process)
