"""How an option is declared, and the options that decide which cubes come out.

An option is a field of a class. That field is the keyword in Python, and the flag with its help.
Budgets and workers decide no cube, and are declared with the verbs, in kc.api.
"""

from dataclasses import MISSING, dataclass, field, fields
from inspect import Parameter, Signature
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar, dataclass_transform

from kc.errors import InputError

Class = TypeVar("Class", bound=type)

_UNBOUNDED_ENGINES = "dual", "search", "components"  # each goes on for as long as its first cubes take


class Flag(NamedTuple):
    help: str
    value: str = ""  # what the help calls it, such as N or FILE; a switch has none
    names: str = ""  # where they are not the field's
    choices: tuple[object, ...] = ()
    is_repeatable: bool = False


def option(default: object, *flag: Any, is_operand: bool = False, **details: Any) -> Any:
    """A field with a `Flag` of these arguments. A plain field is for Python alone.

    In Python an operand may be given without its keyword.
    """
    return field(default=default, kw_only=not is_operand, metadata={"flag": Flag(*flag, **details)})


@dataclass_transform(kw_only_default=True, field_specifiers=(field,))
def declared(options: Class) -> Class:
    """Makes a class of options. Its `group` is their heading in `--help`."""
    dataclass(kw_only=True, init=False, eq=False, repr=False)(options)
    return options


def signature_of(options: Any) -> Signature:
    """The operands, and then the keywords."""
    kinds = {False: Parameter.POSITIONAL_OR_KEYWORD, True: Parameter.KEYWORD_ONLY}
    parameters = []
    for declaration in fields(options):
        default = Parameter.empty if declaration.default is MISSING else declaration.default
        kind = kinds[bool(declaration.kw_only)]
        parameters.append(Parameter(declaration.name, kind, default=default, annotation=declaration.type))
    return Signature(sorted(parameters, key=attrgetter("kind")))


@declared
class Checked:
    """The base of all classes of options. A generated `__init__` for each would slow every start."""

    def __init__(self, *operands: object, **keywords: object) -> None:
        given = signature_of(self).bind(*operands, **keywords)
        given.apply_defaults()
        vars(self).update(given.arguments)
        self.__post_init__()

    def __post_init__(self) -> None:
        for declaration in fields(self):
            flag, value = declaration.metadata.get("flag"), getattr(self, declaration.name)
            if not (flag and flag.choices) or value is declaration.default:
                continue
            if not isinstance(value, int | str) or value not in flag.choices:
                choices = f"{', '.join(map(str, flag.choices[:-1]))} or {flag.choices[-1]}"
                raise InputError(f"{declaration.name} must be one of {choices}, not {value!r}")


@declared
class CalculusOptions(Checked):
    """Those that the paper's calculus has too."""

    group = "method"
    overlap: bool = option(False, "let cubes overlap: a plain sum of products", choices=(False, True))
    entailment: str = option(
        "none", "how dual detects partial models", "TEST", choices=("none", "syntactic", "propagation", "sat")
    )
    encoding: str = option(
        "tseitin", "Tseitin or Plaisted-Greenbaum clauses for dual", "NAME", choices=("tseitin", "pg")
    )


@declared
class EngineOptions(CalculusOptions):
    """Those that steer an engine."""

    engine: str = option(
        "auto",
        "what finds the cubes",
        "NAME",
        choices=("auto", "dual", "search", "tree", "components", "espresso"),
    )
    shrink: str = option("auto", "how dual shrinks models", "HOW", choices=("auto", "none", "dual", "prime"))


@declared
class Options(EngineOptions):
    """All that decide the cubes. Checkpoints hash these fields."""

    effort: int = option(1, "0 streams, 1 minimises, 2 searches long", "N", choices=(0, 1, 2))
    share: bool = option(
        False, "minimise the rows of the whole PLA, not each output alone", choices=(False, True)
    )
    phase: str | None = option(
        None, "each output's polarity: auto for the fewest cubes, or digits with 0 for a complement", "PHASE"
    )
    esop: bool = option(False, "XOR the cubes: an exclusive sum of products", choices=(False, True))

    def __post_init__(self) -> None:
        super().__post_init__()
        is_digits = isinstance(self.phase, str) and self.phase and not self.phase.strip("01")
        if self.phase not in (None, "auto") and not is_digits:
            raise InputError(
                f"phase must be auto, or a string with a 0 or 1 for each output, not {self.phase!r}"
            )
        if self.esop and self.overlap:
            raise InputError(
                "--overlap is for cubes that are ORed; leave it out, since those of --esop may overlap"
            )
        if self.esop and self.phase:
            raise InputError(
                "--esop inverts an output by itself, with a cube of no literals; leave out --phase"
            )
        if self.phase == "auto" and self.engine in _UNBOUNDED_ENGINES:
            raise InputError(
                f"--engine {self.engine} cannot give up on a polarity that is huge; "
                "leave it out, or give --phase a digit for each output"
            )

    @staticmethod
    def among(given: EngineOptions, **others: Any) -> "Options":
        """Without what a verb's options hold besides, so that they can be sent to a worker."""
        return Options(**{name: value for name, value in vars(given).items() if name in CHOICES}, **others)

    @property
    def dual_method(self) -> tuple[str, str, str]:
        usual = "prime" if self.effort else "dual"
        return usual if self.shrink == "auto" else self.shrink, self.entailment, self.encoding


CHOICES = {declaration.name: declaration.metadata["flag"].choices for declaration in fields(Options)}
