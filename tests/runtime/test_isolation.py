import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from kc.errors import BudgetExceeded, InputError
from kc.native._core import Budget, Cubes
from kc.runtime.isolation import MOST_IDLE_BYTES, Crashed, isolated

HOLD_THE_GIL = "sum(range(1 << 62))"
PRELUDE = "import os\nfrom kc.runtime.isolation import isolated\nfrom kc.native._core import Budget\n"


def call(function, *args, **limits):
    return isolated(function, *args, budget=Budget(**limits))


def is_gone(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return True
    return False


def test_large_arguments_and_results_cross_over():
    cubes = Cubes(3, ["1-0", "01-"] * 200_000)
    assert call(bytes, cubes) == bytes(cubes)


def test_child_is_another_process_and_is_reused():
    assert call(os.getpid) == call(os.getpid) != os.getpid()


def test_exception_is_raised_again_with_its_fields():
    with pytest.raises(InputError, match=r"^a\.blif:7: bad$"):
        call(exec, "import kc.errors; raise kc.errors.InputError('bad', 'a.blif', 7)")
    with pytest.raises(ZeroDivisionError):
        call(divmod, 1, 0)


def test_crash_is_an_error_and_the_next_call_works():
    with pytest.raises(Crashed, match="exit status 7"):
        call(os._exit, 7)
    with pytest.raises(Crashed, match="Killed"):
        call(signal.raise_signal, signal.SIGKILL)
    assert call(abs, -2) == 2


def test_memory_error_is_a_spent_budget():
    with pytest.raises(BudgetExceeded, match="memory"):
        call(exec, "raise MemoryError")


def test_time_limit_kills_a_child_that_holds_the_gil():
    child = call(os.getpid)
    with pytest.raises(BudgetExceeded, match="time"):
        call(eval, HOLD_THE_GIL, seconds=0.1)
    assert is_gone(child)


def test_memory_of_the_child_counts(tmp_path):
    grow = f"held = b'x' * (150 << 20); {HOLD_THE_GIL}"
    script = PRELUDE + f"isolated(exec, {grow!r}, budget=Budget(60, 100 << 20))"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=tmp_path)
    assert "the memory limit was reached" in run.stderr


def test_ctrl_c_kills_the_child():
    child = call(os.getpid)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        call(exec, f"import os; os.kill({os.getpid()}, {signal.SIGINT}); {HOLD_THE_GIL}")
    signal.signal(signal.SIGINT, previous)
    assert is_gone(child)


def test_child_ignores_ctrl_c():
    assert call(signal.raise_signal, signal.SIGINT) is None


def test_child_that_has_grown_is_retired():
    child = call(os.getpid)
    call(exec, f"import sys; sys.held = b'x' * {MOST_IDLE_BYTES}")
    assert is_gone(child)


def test_idle_child_that_died_is_replaced():
    child = call(os.getpid)
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    assert call(os.getpid) != child


def test_child_follows_the_search_path(tmp_path, monkeypatch):
    call(os.getpid)
    (tmp_path / "newcomer.py").write_text("def answer(): return 42")
    monkeypatch.syspath_prepend(tmp_path)
    assert call(__import__("newcomer").answer) == 42


def test_threads_get_their_own_answers():
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda n: call(abs, -n), range(200))) == list(range(200))


def test_child_outlives_the_thread_that_started_it():
    children = []
    thread = threading.Thread(target=lambda: children.append(call(os.getpid)))
    thread.start()
    thread.join()
    assert children == [call(os.getpid)]


def test_script_is_run_once_hears_nothing_and_may_fork(tmp_path):
    script = """
first = isolated(os.getpid, budget=Budget())
isolated(os.write, 1, b"noise", budget=Budget())
isolated(os.write, 2, b"noise", budget=Budget())
if os.fork() == 0:
    raise SystemExit(isolated(os.getpid, budget=Budget()) == first)
print(os.wait()[1], isolated(os.getpid, budget=Budget()) == first, first)
"""
    (tmp_path / "script.py").write_text(PRELUDE + script)
    run = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    status, same, child = run.stdout.split()
    assert (status, same, run.stderr) == ("0", "True", "")
    assert is_gone(int(child))


def test_busy_child_dies_with_a_killed_parent(tmp_path):
    os.mkfifo(fifo := tmp_path / "held")
    work = f"held = open({str(fifo)!r}, 'w'); import time; time.sleep(20)"
    script = PRELUDE + f"isolated(exec, {work + '; print(1, file=held, flush=True)'!r}, budget=Budget())"
    with subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path) as parent, fifo.open() as held:
        parent.kill()
        assert held.read() == ""
