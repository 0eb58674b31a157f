"""The user's limits, and defaults that fit the machine."""

import os
import resource
from math import inf

from kc.errors import InputError
from kc.native._core import Budget

MOST_HELD = 20_000_000  # cubes; a larger cover is of no use to a designer, and takes minutes to polish
MOST_WRITTEN = 1_000_000_000
BYTES_A_HELD_CUBE = 200  # beyond its row of text, while a writer shares rows
_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def budget_for(time_limit: float | None, memory_limit: float | None) -> Budget:
    for name, limit in (("time", time_limit), ("memory", memory_limit)):
        if limit is not None and not (isinstance(limit, int | float) and limit >= 0):
            raise InputError(f"the {name} limit must be a number that is not negative, not {limit!r}")
    seconds = inf if time_limit is None else min(time_limit, 1e300)
    return Budget(seconds, 0.6 * _machine_memory() if memory_limit is None else min(memory_limit, 1e300))


def ceiling_in_memory(row_bytes: int, budget: Budget) -> float:
    return min(MOST_HELD, budget.memory / (BYTES_A_HELD_CUBE + 2 * row_bytes))


def ceiling_on_disk(row_bytes: int, place: int | str) -> float:
    """Leaves half of the free space free. `place` is a descriptor or a folder."""
    disk = os.statvfs(place)
    return min(MOST_WRITTEN, disk.f_bavail * disk.f_frsize / 2 / row_bytes)


def _machine_memory() -> int:
    """The least of the RAM, the container's limit and the process's."""
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    limits += (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_DATA, resource.RLIMIT_AS))
    for path in _CGROUP_LIMITS:
        try:
            with open(path, "rb") as file:
                limits.append(int(file.read()))
        except (OSError, ValueError):
            continue
    return min(limit for limit in limits if limit > 0)
