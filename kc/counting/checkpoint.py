"""The counts of a run as records of two journals: one of whole outputs, and one of the cases of hard ones."""

from collections.abc import Iterator
from contextlib import ExitStack, closing
from fractions import Fraction

from kc.counting.cases import CaseTree, Outcome
from kc.formats.source import Path
from kc.logic.netlist import Netlist
from kc.logic.weights import UNWEIGHTED, Weights
from kc.native._core import DecomposedCnf
from kc.portfolio.question import Total
from kc.runtime.journal import Journal, open_journal


class CountJournal:
    def __init__(self, folder: Path, netlist: Netlist, weights: Weights | None, cleanup: ExitStack) -> None:
        pairs = [] if weights is None else [weights.get(name, UNWEIGHTED) for name in netlist.inputs]
        settings = {"command": "count", "weights": [_as_hex(term) for pair in pairs for term in pair]}
        self._outputs = cleanup.enter_context(closing(open_journal(folder, netlist, settings)))
        self._cases = cleanup.enter_context(closing(Journal(self._outputs.folder, "cases")))
        self._is_weighted = weights is not None

    def record(self, models: int, weight: Fraction | None) -> None:
        self._outputs.append({"models": hex(models), "weight": None if weight is None else _as_hex(weight)})

    def replay(self) -> Iterator[tuple[int, Fraction | None]]:
        """With no input to weigh, a plain count and a weighted one hash alike, and are the same number."""
        for record, _ in self._outputs.replay():
            models = int(record["models"], 16)
            terms = [int(term, 16) for term in record["weight"] or [record["models"]]]
            yield models, Fraction(*terms) if self._is_weighted else None

    def cases_of(self, output: int, case_tree: CaseTree) -> "CaseJournal":
        return CaseJournal(self._cases, output, case_tree)


class CaseJournal:
    """The cases speak of the decomposed CNF's variables, so it is stored too, and not made again."""

    def __init__(self, journal: Journal, output: int, case_tree: CaseTree) -> None:
        """Brings `case_tree` to where the journal ends."""
        self._journal, self._output = journal, output
        self.decomposed: DecomposedCnf | None = None
        for record, blobs in journal.replay():
            if record["output"] != output:
                continue
            if blobs:
                self.decomposed = DecomposedCnf.from_bytes(blobs[0])
                continue
            total = record["total"] and Total(*(int(number, 16) for number in record["total"]))
            case_tree.enter(Outcome(tuple(record["case"]), total, record["decisions"], record["open"]))

    def begin(self, decomposed: DecomposedCnf) -> None:
        if self.decomposed is None:
            self._journal.append({"output": self._output}, [bytes(decomposed)])

    def record(self, outcome: Outcome) -> None:
        total = outcome.total and [hex(number) for number in outcome.total]
        split = {"decisions": outcome.decisions, "open": outcome.open_variables}
        self._journal.append({"output": self._output, "case": outcome.case, "total": total, **split})


def _as_hex(number: Fraction) -> list[str]:
    """Python refuses to write a long integer in decimal."""
    return [hex(number.numerator), hex(number.denominator)]
