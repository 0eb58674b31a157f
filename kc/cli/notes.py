"""What kc guessed, ignored or assumed in one run."""

from kc.cli.terminal import say


class Notes:
    """Each note goes to standard error as it arises, and is kept for the JSON report."""

    def __init__(self) -> None:
        self._told: dict[str, None] = {}

    def tell(self, note: str) -> None:
        if note not in self._told:
            self._told[note] = None
            say(f"kc: note: {note}")

    def as_report(self) -> dict[str, list[str]]:
        return {"notes": list(self._told)}
