"""Help for the tests of a design, under pytest or any runner that knows AssertionError."""

from typing import Any

from kc.api.equiv import equivalent

__all__ = ["assert_equivalent"]


def assert_equivalent(a: object, b: object, **options: Any) -> None:
    """Raise AssertionError with the counterexample unless the sources are proved equivalent.

    The sources and the options are those of `kc.equivalent`, whose own errors pass through.
    """
    __tracebackhide__ = True  # pytest then points at the caller's line
    verdict = equivalent(a, b, **options)
    if not verdict:
        raise AssertionError("\n".join([verdict.explain(), *(f"note: {note}" for note in verdict.notes)]))
