"""Proofs on dd and python-sat. They share no code with the engines, whose results they check."""

from importlib import import_module
from typing import TYPE_CHECKING

from kc.proof.verdict import Verdict

__all__ = [
    "Verdict",
    "are_machines",
    "difference",
    "equivalent",
    "equivalent_machines",
    "find_overlap",
    "recount",
    "verify",
]

if TYPE_CHECKING:
    from kc.proof.counting import recount
    from kc.proof.equivalence import equivalent
    from kc.proof.machines import equivalent_machines
    from kc.proof.miter import difference
    from kc.proof.product import are_machines
    from kc.proof.rows import find_overlap
    from kc.proof.verification import verify

_MODULES = {
    "are_machines": "product",
    "difference": "miter",
    "equivalent": "equivalence",
    "equivalent_machines": "machines",
    "find_overlap": "rows",
    "recount": "counting",
    "verify": "verification",
}


def __getattr__(name: str) -> object:
    """Imports on first use, so that naming `Verdict` costs nothing."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
