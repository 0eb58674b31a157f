"""One pair from start to end: make it, ask kc, and have the answer judged."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from campaign.judge import objection
from campaign.pairs import pair_of
from campaign.programs import ProgramFailure

import kc

# A pair is unjudged if Yosys or Icarus fails on it, which is a fault of the campaign and not of kc.
RIGHT, WRONG, REFUSED, UNDECIDED, UNJUDGED = GRADES = "right", "wrong", "refused", "undecided", "unjudged"
TIME_LIMIT = 60  # seconds; a pair that needs more is undecided, and most need a hundredth of it


class Result(NamedTuple):
    number: int
    grade: str
    answer: str  # kc's outcome, or "none"
    reason: str
    history: tuple[str, ...]

    def __str__(self):
        lines = [f"pair {self.number}: {self.grade}", *self.history, *self.reason.splitlines()]
        return "\n    ".join(lines)


def tried(seed, number, folder=None):
    """The files stay in `folder`, if one is given."""
    if folder is None:
        with TemporaryDirectory() as temporary:
            return tried(seed, number, Path(temporary))
    try:
        pair = pair_of(seed, number, folder)
        return Result(number, *graded(pair, folder), pair.history)
    except ProgramFailure as failure:
        return Result(number, UNJUDGED, "none", str(failure), ())


def graded(pair, folder, equivalent=kc.equivalent):
    """The grade, kc's answer, and the reason."""
    first, second = folder / f"a{pair.suffix}", folder / f"b{pair.suffix}"
    first.write_text(pair.specification.text)
    second.write_text(pair.implementation.text)
    try:
        verdict = equivalent(first, second, top="top", time_limit=TIME_LIMIT, jobs=1)
    except kc.BudgetExceeded as error:
        return UNDECIDED, "none", str(error)
    except kc.InputError as error:
        return REFUSED, "none", str(error)
    except Exception as error:
        return WRONG, "none", f"kc crashes: {error!r}"
    if verdict.outcome == "undecided":
        return UNDECIDED, "none", verdict.explain()
    if reason := objection(pair, verdict, folder):
        return WRONG, verdict.outcome, f"{reason}\nkc says: {verdict.explain()}"
    return RIGHT, verdict.outcome, verdict.explain()
