"""Calls in a child process.

dd, python-sat and Espresso hold the GIL for as long as they like, and some inputs crash them. A process
can be watched and killed whatever it is doing, so that is where they run.
"""

import atexit
import fcntl
import gc
import os
import pickle
import resource
import select
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from kc.errors import BudgetExceeded, Error
from kc.native._core import Budget

Result = TypeVar("Result")

POLL_SECONDS = 0.02
MOST_IDLE_BYTES = 200 << 20  # a child that stays this large after a call is not kept
STACK_BYTES = 256 << 20  # CUDD recurses once for each variable
STACKS_IN_ADDRESS_SPACE = 16  # so that nearly all of a limited one is left for the work
LENGTH_BYTES = 8
BOOT = """
import sys
sys.path[:] = sys.argv[2:]
from kc.runtime.isolation import _serve
_serve(int(sys.argv[1]))
"""


class Crashed(Error):
    """A child process ended without an answer."""


def isolated(function: Callable[..., Result], *args: object, budget: Budget) -> Result:
    """Return `function(*args)`, or raise what it raises, from a child process that `budget` limits.

    The function must be importable by its name. Its arguments and its result must pickle.
    """
    budget.check()
    request = pickle.dumps((_search_path(), pickle.dumps((function, args))))
    child, reusable = _idle_child() or _Child(), False
    try:
        result: Result
        result, error, reusable = pickle.loads(child.ask(request, budget))
    except (EOFError, ConnectionError):
        status = child.end()
        cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
        raise Crashed(f"the process that ran {function.__name__} crashed ({cause})") from None
    finally:
        if reusable:
            _idle.append(child)
        else:
            child.end()
    if isinstance(error, MemoryError):
        raise BudgetExceeded("the memory ran out")
    if error is not None:
        raise error
    return result


def forked(function: Callable[..., Result], *args: object) -> Result:
    """Within an isolated call: `function(*args)` from a copy of the process, which is then discarded."""
    reader, writer = os.pipe()
    if (copy := os.fork()) == 0:
        try:
            with open(writer, "wb") as stream:
                pickle.dump(function(*args), stream)
        finally:
            os._exit(0)
    os.close(writer)
    try:
        with open(reader, "rb") as stream:
            result: Result = pickle.load(stream)
    except (EOFError, pickle.UnpicklingError):
        raise Crashed(f"the process that ran {function.__name__} crashed") from None
    finally:
        os.waitpid(copy, 0)
    return result


class _Child:
    """A Python process that answers over a socket. It ends when its standard input is closed."""

    def __init__(self) -> None:
        with _starting:
            self.channel, far_end = socket.socketpair()
            with far_end:  # moved above the standard streams, which the caller may have closed
                descriptor = fcntl.fcntl(far_end, fcntl.F_DUPFD_CLOEXEC, 3)
            try:
                self.process = subprocess.Popen(
                    [sys.executable, "-P", "-c", BOOT, str(descriptor), *_search_path()],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    pass_fds=[descriptor],
                    start_new_session=True,  # out of the reach of the terminal's Ctrl-C
                )
            finally:
                os.close(descriptor)
            _running.add(self)
        self.channel.settimeout(POLL_SECONDS)

    def ask(self, request: bytes, budget: Budget) -> bytearray:
        def watch() -> None:
            budget.check(self.process.pid)

        _send(self.channel, request, watch)
        return _receive(self.channel, watch)

    def end(self) -> int:
        if self.process.returncode is None:  # or else its pid may have been reused
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)  # the group has its forked copies too
        self.close_pipes()
        return self.process.wait()

    def close_pipes(self) -> None:
        _running.discard(self)
        self.channel.close()
        if self.process.stdin:
            self.process.stdin.close()


_running: set[_Child] = set()
_idle: list[_Child] = []
_starting = threading.Lock()  # keeps a fork from copying the pipe of a child that is not yet in `_running`


def _idle_child() -> _Child | None:
    with suppress(IndexError):
        while (child := _idle.pop()).process.poll() is not None:
            child.end()
        return child
    return None


def _search_path() -> list[str]:
    return [os.path.abspath(folder) for folder in sys.path]


@atexit.register
def _end_children() -> None:
    for child in list(_running):
        child.end()


def _disown_children() -> None:
    """A forked copy must neither talk to the original's children nor keep their pipes open."""
    _starting.release()
    _idle.clear()
    for child in list(_running):
        child.close_pipes()
        child.process.returncode = 0  # not this process's to wait for


os.register_at_fork(
    before=_starting.acquire, after_in_parent=_starting.release, after_in_child=_disown_children
)


def _transfer(move: Callable[[memoryview], int], data: bytes | bytearray, watch: Callable[[], None]) -> None:
    rest = memoryview(data)
    while rest:
        watch()
        with suppress(TimeoutError):
            if not (moved := move(rest)):
                raise EOFError
            rest = rest[moved:]


def _send(channel: socket.socket, message: bytes, watch: Callable[[], None] = lambda: None) -> None:
    _transfer(channel.send, len(message).to_bytes(LENGTH_BYTES) + message, watch)


def _receive(channel: socket.socket, watch: Callable[[], None] = lambda: None) -> bytearray:
    _transfer(channel.recv_into, length := bytearray(LENGTH_BYTES), watch)
    _transfer(channel.recv_into, message := bytearray(int.from_bytes(length)), watch)
    return message


def _serve(descriptor: int) -> None:
    """The child's main program."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _die_with_parent()
    sys.modules["networkx"] = None  # type: ignore[assignment]  # optional to dd, and most of its import time
    sys.setrecursionlimit(1 << 17)  # dd.autoref recurses as CUDD does
    gc.set_threshold(100_000)  # graphs come as millions of lists, none of them in a cycle
    threading.stack_size(_stack_bytes())
    channel = socket.socket(fileno=descriptor)
    channel.setblocking(True)

    def answer_all() -> None:
        while True:
            _send(channel, _answer(_receive(channel)))

    worker = threading.Thread(target=answer_all)
    worker.start()
    worker.join()


def _stack_bytes() -> int:
    """Under `ulimit -v` a stack counts in full, though it is never touched."""
    addresses, _ = resource.getrlimit(resource.RLIMIT_AS)
    if addresses == resource.RLIM_INFINITY:
        return STACK_BYTES
    pages = addresses // STACKS_IN_ADDRESS_SPACE // resource.getpagesize()
    return min(STACK_BYTES, pages * resource.getpagesize())


def _die_with_parent() -> None:
    """Have the kernel raise SIGIO when standard input closes, and end there without asking for the GIL."""
    if sys.platform != "linux":  # where SIGIO is not fatal by default
        import ctypes

        libc = ctypes.CDLL(None)
        libc.signal(int(signal.SIGIO), libc._exit)
    else:
        signal.signal(signal.SIGIO, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, [])
    fcntl.fcntl(sys.stdin, fcntl.F_SETOWN, -os.getpgrp())
    fcntl.fcntl(sys.stdin, fcntl.F_SETFL, os.O_ASYNC)
    if select.select([sys.stdin], [], [], 0)[0]:
        sys.exit()


def _answer(request: bytearray) -> bytes:
    """A pickle of the result, the exception, and whether this process is fit for another call."""
    try:
        sys.path[:], call = pickle.loads(request)
        function, args = pickle.loads(call)
        return pickle.dumps((function(*args), None, _is_small()))
    except Error as error:
        return pickle.dumps((None, error, _is_small()))
    except Exception as error:
        import traceback

        error.add_note("In the child process:\n" + "".join(traceback.format_tb(error.__traceback__)))
        return pickle.dumps((None, error, False))


def _is_small() -> bool:
    try:
        Budget(memory=MOST_IDLE_BYTES).check()
    except BudgetExceeded:
        return False
    return True
