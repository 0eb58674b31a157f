"""The user's limits, and defaults that fit the machine."""

import os
import resource
import stat
import sys
from collections.abc import Iterator
from math import inf
from typing import IO

from kc.errors import InputError
from kc.native._core import Budget

MOST_HELD = 20_000_000  # cubes; a larger cover is of no use to a designer, and takes minutes to anneal
MOST_WRITTEN = 1_000_000_000  # cubes, which is tens of gigabytes and minutes of writing
BYTES_A_HELD_CUBE = 200  # beyond its row of text, while a writer shares rows
MEMORY_SHARE = 0.6  # of the machine's, by default: a table that doubles must still fit
ADDRESSES_A_THREAD = 128 << 20  # bytes, of which its stack and those of its routes take about a sixth
LARGEST_LIMIT = 1e300  # any larger limit means the same, and may not fit in a float


def budget_for(time_limit: float | None, memory_limit: float | None) -> Budget:
    for name, limit in (("time", time_limit), ("memory", memory_limit)):
        if limit is not None and not (isinstance(limit, int | float) and limit >= 0):
            raise InputError(f"the {name} limit must be a number that is not negative, not {limit!r}")
    seconds = inf if time_limit is None else min(time_limit, LARGEST_LIMIT)
    memory = MEMORY_SHARE * _machine_memory() if memory_limit is None else min(memory_limit, LARGEST_LIMIT)
    return Budget(seconds, memory)


def ceiling_in_memory(row_bytes: int, budget: Budget) -> float:
    return min(MOST_HELD, budget.memory / (BYTES_A_HELD_CUBE + 2 * row_bytes))


def ceiling_of_stream(row_bytes: int, out: IO[bytes] | None) -> float:
    """Half of a disk's free space stays free. A pipe or a device cannot fill up: its reader decides."""
    if out is None:
        return MOST_WRITTEN
    try:
        is_file = stat.S_ISREG(os.fstat(out.fileno()).st_mode)
    except OSError:
        return inf
    if not is_file:
        return inf
    disk = os.statvfs(out.fileno())
    return min(MOST_WRITTEN, disk.f_bavail * disk.f_frsize / 2 / row_bytes)


def most_threads() -> int:
    """Under `ulimit -v` the threads' stacks count in full, and must leave room for the work."""
    addresses, _ = resource.getrlimit(resource.RLIMIT_AS)
    return sys.maxsize if addresses == resource.RLIM_INFINITY else addresses // ADDRESSES_A_THREAD


def _machine_memory() -> int:
    """The least of the RAM, the limits of the process, and those of its control groups."""
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    limits += (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_DATA, resource.RLIMIT_AS))
    limits += cgroup_limits()
    return min(limit for limit in limits if limit > 0)


def cgroup_limits(membership: str = "/proc/self/cgroup", root: str = "/sys/fs/cgroup") -> Iterator[int]:
    """Of the process's own group and of every one above it: Slurm and systemd limit an ancestor."""
    own = {"": "/", "memory": "/"}  # by controller; version 2 names none
    for line in _contents(membership).splitlines():
        _, controllers, group = line.split(":", 2)
        own |= dict.fromkeys(own.keys() & controllers.split(","), group)
    for controller, file in ("", "memory.max"), ("memory", "memory.limit_in_bytes"):
        names = [name for name in own[controller].split("/") if name]
        for depth in range(len(names) + 1):
            limit = _contents(os.path.join(root, controller, *names[:depth], file)).strip()
            if limit.isdigit():  # and not "max"
                yield int(limit)


def _contents(path: str) -> str:
    try:
        with open(path, errors="surrogateescape") as file:
            return file.read()
    except OSError:
        return ""
