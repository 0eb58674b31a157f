"""Compile logic to disjoint sums of products, count models exactly, and prove the result.

The names in `__all__` are the public API. Every module below this one is private.
"""

from importlib import import_module

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from kc.api import compile, count, cubes, equivalent, factor, parse, read, table, verify, weigh, write
    from kc.cover import Cover, Dsop
    from kc.errors import BudgetExceeded, Error, InputError, VerificationError
    from kc.factored import FactoredDsop
    from kc.logic.formula import Formula, variables
    from kc.logic.netlist import Netlist
    from kc.proof.verdict import Verdict

__version__ = "0.2.0"
__all__ = [
    "BudgetExceeded",
    "Cover",
    "Dsop",
    "Error",
    "FactoredDsop",
    "Formula",
    "InputError",
    "Netlist",
    "Verdict",
    "VerificationError",
    "compile",
    "count",
    "cubes",
    "equivalent",
    "factor",
    "parse",
    "read",
    "table",
    "variables",
    "verify",
    "weigh",
    "write",
]

_HOMES = {
    **dict.fromkeys(["BudgetExceeded", "Error", "InputError", "VerificationError"], "errors"),
    **dict.fromkeys(["Cover", "Dsop"], "cover"),
    **dict.fromkeys(["Formula", "variables"], "logic.formula"),
    "FactoredDsop": "factored",
    "Netlist": "logic.netlist",
    "Verdict": "proof.verdict",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "testing":
            return import_module("kc.testing")
        if name not in __all__:
            raise AttributeError(f"module 'kc' has no attribute {name!r}")
        return getattr(import_module(f"kc.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
