"""What only a real process shows: signals, pipes, terminals, full disks and imports."""

import os
import pty
import resource
import select
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import pytest

ADDER = "circuits/adder4.blif"
ENDLESS = "compile endless.cnf --effort 0 --engine search --max-cubes 1e15"

needs_linux = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


def test_standard_input(spawn, finish):
    run = finish(spawn("count - --json", stdin=subprocess.PIPE), "p cnf 3 1\n1 2 0\n")
    assert run.entry["models"] == "6"


@pytest.mark.parametrize(
    "line",
    ["compile noted.cnf -o old.pla", "compile noted.cnf -o old.pla --effort 0 -j 2", "count noted.cnf"],
)
@pytest.mark.parametrize(("sent", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)])
def test_a_signal_leaves_the_old_file(spawn, finish, request, line, sent, status):
    Path("noted.cnf").write_text(Path("endless.cnf").read_text().replace("400 1200", "400 1"))
    request.getfixturevalue("old_file")
    child = spawn(line, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    assert "note" in child.stderr.readline()  # on the wrong header, so the work is about to begin
    with suppress(subprocess.TimeoutExpired):
        child.wait(0.2)
    child.send_signal(sent)
    run = finish(child)
    assert (run.status, run.err) == (status, "kc: interrupted\n" if status == 130 else "")


@pytest.mark.parametrize("flags", ["parity16.expr --effort 0", ADDER, f"{ADDER} --to verilog"])
def test_a_full_disk_leaves_the_old_file(spawn, finish, old_file, flags):
    def cap():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    child = spawn(f"compile {flags} -o old.pla", {"PYTHONDONTWRITEBYTECODE": "1"}, preexec_fn=cap)
    assert finish(child).failed(2, "old.pla: file too large")


@needs_linux
@pytest.mark.parametrize("flags", ["-o /dev/full", "-o old.pla --report /dev/full"])
def test_the_full_device_takes_the_blame(kc, old_file, flags):
    assert kc(f"compile {ADDER} {flags}").failed(2, "/dev/full: no space left")


@needs_linux
@pytest.mark.parametrize("command", ["compile", "count"])
def test_a_full_standard_output_is_an_error(spawn, finish, command):
    with open("/dev/full", "w") as full:
        assert finish(spawn(f"{command} {ADDER}", stdout=full)).failed(2, "<stdout>: no space left")


@pytest.mark.parametrize(
    "line",
    ["compile parity60.expr --effort 0", ENDLESS, "sample parity60.expr -n 1e15", "trace parity60.expr"],
)
def test_head_ends_it_quietly(spawn, line):
    child = spawn(line)
    assert all(child.stdout.readline() for _ in range(10))
    child.stdout.close()
    assert child.wait(120) == 0
    assert child.stderr.read().startswith("x0 x1") if "sample" in line else not child.stderr.read()


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize(
    ("line", "status"),
    [("check circuits/majority5.pla", 1), ("count missing", 2), (f"compile {ADDER} --max-cubes 1 --json", 3)],
)
def test_the_status_stands_when_nobody_listens(spawn, line, status, unbuffered):
    reader, writer = os.pipe()
    os.close(reader)
    child = spawn(line, {"PYTHONUNBUFFERED": unbuffered}, stdout=writer, stderr=writer)
    os.close(writer)
    assert child.wait(120) == status


def test_closed_streams_do_not_stop_the_work(spawn):
    child = spawn("compile circuits/detector.blif -o out.pla", preexec_fn=lambda: os.closerange(0, 3))
    assert child.wait(120) == 0
    assert Path("out.pla").read_text().startswith(".i 4\n")


@pytest.fixture
def terminal(spawn):
    """What a terminal on standard error is sent. Ctrl-C follows once `until` has appeared."""

    def watch(line, until=None, **env):
        screen, device = pty.openpty()
        child = spawn(
            line,
            {"TERM": "xterm", "COLUMNS": "120"} | env,
            stderr=device,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        os.close(device)
        shown = b""
        with open(screen, "rb", buffering=0) as stream, suppress(OSError):  # how Linux ends a pty
            while chunk := stream.read(4096):
                shown += chunk
                if until and until.encode() in shown:
                    child.send_signal(signal.SIGINT)
                    until = None
        return shown.decode()

    return watch


def test_a_terminal_gets_a_bold_heading_and_no_bar_for_quick_work(terminal):
    assert terminal("compile --expr a -o out.pla").startswith("\x1b[1moutput")


def test_long_work_shows_a_bar_and_restores_the_cursor(terminal):
    shown = terminal(f"{ENDLESS} -j 1 -o /dev/null --time-limit 60", until="of the input space settled")
    assert "0/1 outputs" in shown
    assert shown.rindex("\x1b[?25h") > shown.rindex("\x1b[?25l")
    assert shown.endswith("kc: interrupted\r\n")


def test_no_color_and_pipes_get_plain_text(terminal, spawn, finish):
    line = f"{ENDLESS} -j 1 -o /dev/null --partial --time-limit 1.4"
    piped = spawn(line)
    for shown in terminal(line, NO_COLOR="1"), finish(piped).err:
        assert shown.startswith("output ")
        assert "\x1b" not in shown


@pytest.mark.parametrize("line", ["--help", f"compile {ADDER}", f"count {ADDER}"])
def test_small_work_imports_no_heavy_library(spawn, finish, line):
    log = finish(spawn(line, {"PYTHONPROFILEIMPORTTIME": "1"})).err
    imported = {row.rpartition("|")[2].strip().partition(".")[0] for row in log.splitlines()}
    assert "kc" in imported
    assert not imported & {"dd", "pyeda", "pysat", "rich", "dask", "distributed", "networkx", "subprocess"}


@pytest.mark.parametrize(
    ("line", "lines"), [("compile parity16.expr", 6 + (1 << 15)), ("sample parity16.expr -n 3000 --json", 1)]
)
def test_a_slow_reader_loses_nothing_of_unbuffered_output(spawn, finish, line, lines):
    child = spawn(line, {"PYTHONUNBUFFERED": "1"})
    select.select([child.stdout], [], [], 60)
    time.sleep(0.3)  # kc's timer now interrupts the write that waits on the full pipe
    run = finish(child)
    assert (run.status, run.out.count("\n"), run.out[-3:] in (".e\n", "]}\n")) == (0, lines, True)
