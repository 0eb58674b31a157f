"""The calculus of Möhle, Sebastiani and Biere, "On Enumerating Short Projected Models", in plain Python.

It is here to be read, traced and tested against, and is not fast. Start with rules.py.
"""

from kc.calculus.steps import Step, table
from kc.calculus.tracing import trace

__all__ = ["Step", "table", "trace"]
