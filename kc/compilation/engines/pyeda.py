"""The Espresso that pyeda ships, run in a child process, since it may crash or hang."""

import signal
from importlib import import_module

from kc import effort
from kc.logic.sop import rows_of
from kc.native._core import Budget, Cubes
from kc.runtime.isolation import Crashed, forked, isolated

CPU_SECONDS = 30  # far above what an input within the bound takes, so only a hang meets it
POSITIONAL = bytes.maketrans(b"01-", b"\1\2\3")  # Espresso's code: a bit for each value allowed


def espresso(on: Cubes, off: Cubes, budget: Budget) -> Cubes | None:
    """Few cubes, which may overlap, that cover `on` and avoid `off`. None if Espresso cannot be asked."""
    if not on or not off:
        return Cubes(on.width, ["-" * on.width] if on else [])
    if len(on) * (len(on) + len(off)) * on.width > effort.MOST_ESPRESSO_WORK:
        return None
    try:
        return isolated(_run_afresh, on, off, CPU_SECONDS, budget=budget)
    except Crashed:
        return None


def _run_afresh(on: Cubes, off: Cubes, seconds: float) -> Cubes | None:
    """Espresso keeps state in static variables, so in one process a call would depend on those before it."""
    import_module("pyeda.boolalg.minimization")  # once, and not in every copy
    return forked(_run, on, off, seconds)


def _run(on: Cubes, off: Cubes, seconds: float) -> Cubes | None:
    from pyeda.boolalg import espresso as library
    from pyeda.boolalg.minimization import CONFIG

    rows = rows_of(Cubes.join(on.width, [on, off]), range(on.width), on.width)
    cover = [(tuple(row.encode().translate(POSITIONAL)), (int(k < len(on)),)) for k, row in enumerate(rows)]
    library.set_config(**CONFIG | {"single_expand": on.width > effort.MOST_ESPRESSO_INPUTS})
    signal.setitimer(signal.ITIMER_PROF, seconds)  # the signal ends the process
    try:
        found = library.espresso(on.width, 1, cover, intype=library.FTYPE | library.RTYPE)
    except library.Error:
        return None
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return Cubes(on.width, sorted("".join("?01-"[code] for code in cube) for cube, _ in found))
