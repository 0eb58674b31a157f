"""The choices that decide which cubes come out. Budgets and workers decide nothing, and are elsewhere."""

from dataclasses import dataclass

from kc.errors import InputError

CHOICES: dict[str, tuple[object, ...]] = {
    "engine": ("auto", "dual", "search", "tree", "components", "espresso"),
    "effort": (0, 1, 2),
    "overlap": (False, True),
    "share": (False, True),
    "shrink": ("auto", "none", "dual", "prime"),
    "entailment": ("none", "syntactic", "propagation", "sat"),
    "encoding": ("tseitin", "pg"),
}


@dataclass(frozen=True)
class Options:
    engine: str = "auto"
    effort: int = 1
    overlap: bool = False
    share: bool = False
    # The rest are for the dual engine.
    shrink: str = "auto"
    entailment: str = "none"
    encoding: str = "tseitin"

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            value = getattr(self, name)
            if value not in choices or not isinstance(value, int | str):
                raise InputError(f"{name} must be one of {', '.join(map(str, choices))}, not {value!r}")

    @property
    def dual_method(self) -> tuple[str, str, str]:
        usual = "prime" if self.effort else "dual"
        return usual if self.shrink == "auto" else self.shrink, self.entailment, self.encoding
