"""Compile logic to disjoint sums of products, count models exactly, and prove the result.

The names in `__all__` are the public API. Every module below this one is private.
"""

from importlib import import_module

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from kc.api.check import check
    from kc.api.compile import compile, cubes
    from kc.api.count import count, weigh
    from kc.api.covers import verify, write
    from kc.api.equiv import equivalent
    from kc.api.factor import factor
    from kc.api.info import info
    from kc.api.read import parse, read, table
    from kc.api.sample import sample
    from kc.api.trace import trace
    from kc.cover import Cover, Dsop
    from kc.equivalence.verdict import Verdict
    from kc.errors import BudgetExceeded, Error, InputError, VerificationError
    from kc.factored import FactoredDsop
    from kc.logic.formula import Formula, variables
    from kc.logic.netlist import Netlist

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
    "check",
    "compile",
    "count",
    "cubes",
    "equivalent",
    "factor",
    "info",
    "parse",
    "read",
    "sample",
    "table",
    "trace",
    "variables",
    "verify",
    "weigh",
    "write",
]

_MODULES = {
    "api.check": "check",
    "api.compile": "compile cubes",
    "api.count": "count weigh",
    "api.covers": "verify write",
    "api.equiv": "equivalent",
    "api.factor": "factor",
    "api.info": "info",
    "api.read": "parse read table",
    "api.sample": "sample",
    "api.trace": "trace",
    "cover": "Cover Dsop",
    "equivalence.verdict": "Verdict",
    "errors": "BudgetExceeded Error InputError VerificationError",
    "factored": "FactoredDsop",
    "logic.formula": "Formula variables",
    "logic.netlist": "Netlist",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "testing":
            return import_module("kc.testing")
        for module, names in _MODULES.items():
            if name in names.split():
                return getattr(import_module(f"kc.{module}"), name)
        raise AttributeError(f"module 'kc' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
