import gzip
import os
import signal
import stat
import subprocess
import sys

import pytest

from kc import formats
from kc.errors import InputError


@pytest.fixture(params=["nameless", "named"])
def old(request, tmp_path, monkeypatch):
    """A file to replace, on a system that has files without names or on one that does not."""
    if request.param == "named":
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    (tmp_path / "out").write_bytes(b"old")
    return tmp_path / "out"


def put(path, data=b"new"):
    with formats.open_output(path) as stream:
        stream.write(data)


def folder_of(path):
    return {entry.name: entry.read_bytes() for entry in path.parent.iterdir()}


def child(body, path):
    script = f"import os, resource, sys, kc.formats\nwith kc.formats.open_output(sys.argv[1]) as s: {body}"
    return subprocess.run([sys.executable, "-B", "-c", script, path], capture_output=True, text=True)


def test_a_file_is_replaced_only_at_the_end_and_keeps_its_mode(old):
    old.chmod(0o640)
    with formats.open_output(old) as stream:
        stream.write(b"new")
        stream.flush()
        assert old.read_bytes() == b"old"
    assert folder_of(old) == {"out": b"new"}
    assert stat.S_IMODE(old.stat().st_mode) == 0o640


def test_a_new_file_gets_the_usual_mode(old):
    put(old.with_name("new"))
    assert old.with_name("new").stat().st_mode == old.stat().st_mode


def test_an_interruption_leaves_the_old_file_and_no_other(old):
    with pytest.raises(KeyboardInterrupt), formats.open_output(old) as stream:
        stream.write(b"x" * 100_000)
        raise KeyboardInterrupt
    assert folder_of(old) == {"out": b"old"}


def test_a_symbolic_link_is_followed(old):
    old.with_name("link").symlink_to(old.name)
    put(old.with_name("link"))
    assert old.with_name("link").is_symlink() and old.read_bytes() == b"new"


def test_a_kill_leaves_the_old_file(tmp_path):
    (path := tmp_path / "out").write_bytes(b"old")
    assert child("s.write(bytes(100000)); os.kill(os.getpid(), 9)", path).returncode == -signal.SIGKILL
    assert path.read_bytes() == b"old"
    assert list(folder_of(path)) == ["out"] or not hasattr(os, "O_TMPFILE")


def test_running_out_of_room_leaves_the_old_file(tmp_path):
    (path := tmp_path / "out").write_bytes(b"old")
    done = child("resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10)); s.write(bytes(100))", path)
    assert f"InputError: {path}: file too large" in done.stderr
    assert folder_of(path) == {"out": b"old"}


def test_gzip_depends_on_neither_name_nor_time(tmp_path):
    put(tmp_path / "one.gz")
    put(tmp_path / "two.gz")
    one, two = folder_of(tmp_path / "one.gz").values()
    assert (one, gzip.decompress(one), one[4:8]) == (two, b"new", bytes(4))


def test_a_pipe_is_written_in_place_and_may_break(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    put(pipe)
    assert os.read(reader, 10) == b"new" and pipe.is_fifo()
    with pytest.raises(BrokenPipeError), formats.open_output(pipe) as stream:
        os.close(reader)
        stream.write(b"unread")


@pytest.mark.parametrize("path", [None, "-", "/dev/stdout"])
def test_standard_output(capfdbinary, path):
    put(path)
    assert capfdbinary.readouterr().out == b"new"


@pytest.mark.parametrize(
    ("name", "words"), [("absent/out", "no such file"), ("absent/", "no such file"), ("", "is a directory")]
)
def test_a_place_that_cannot_be_written_is_named(tmp_path, name, words):
    with pytest.raises(InputError, match=f"{name}: {words}"):
        put(f"{tmp_path}/{name}")
    assert not list(tmp_path.iterdir())


def test_the_suffix_picks_the_format():
    paths = [None, "-", "/dev/null", "a.b/c", "x.BLIF", "x.v.gz", "x.aig", "x.aag", "x.gz"]
    expected = ["pla", "pla", "pla", "pla", "blif", "verilog", "aiger", "aag", "pla"]
    assert [formats.format_for(path, None) for path in paths] == expected
    assert formats.format_for("x.txt", "blif-gates") == "blif-gates"
    with pytest.raises(InputError, match=r"x\.txt: unknown suffix \.txt; use one of \.pla, "):
        formats.format_for("x.txt", None)
    with pytest.raises(InputError, match="cannot write the format edif"):
        formats.format_for(None, "edif")
