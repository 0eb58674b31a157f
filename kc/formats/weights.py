"""Weights for counting: a probability for an input, or a weight for each of its literals."""

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from kc.formats import limits
from kc.formats.source import Source
from kc.logic.netlist import Netlist

_NUMBER = r"[-+]?(?:[0-9]+/0*[1-9][0-9]*|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE]([-+]?[0-9]+))?)"
_NEGATIONS = ("!", "-", "~", "¬")


class Weights:
    """The weights of literals, as a file gives them one by one."""

    def __init__(self, source: Source, variables: Sequence[str], aliases: Mapping[str, str]) -> None:
        self.source, self.variables = source, variables
        self.names = {**aliases, **{name: name for name in variables}}  # the variable that each stands for
        self.given: dict[str, dict[bool, tuple[Fraction, int | None]]] = {}  # by name and sign, with the line

    def literal(self, word: str) -> tuple[str, bool] | None:
        """The name and sign that `word` spells. A name that starts like a negation is still a name."""
        if word in self.names:
            return self.names[word], True
        return (
            (self.names[word[1:]], False) if word.startswith(_NEGATIONS) and word[1:] in self.names else None
        )

    def add(self, word: str, weights: list[str], line: int | None) -> None:
        """Weigh the literal `word`, and with a second weight its negation."""
        if (literal := self.literal(word)) is None:
            raise self.source.error(f"there is no input {word}", line)
        name, sign = literal
        for positive, text in zip((sign, not sign), weights, strict=False):
            weight = number_of(self.source, text, line)
            if self.given.setdefault(name, {}).setdefault(positive, (weight, line))[0] != weight:
                raise self.source.error(f"{'' if positive else '!'}{name} already has another weight", line)

    def add_competition_line(self, fields: list[str], line: int) -> None:
        """Take what follows `c p weight`."""
        if len(fields) < 2 or fields[2:] not in ([], ["0"]):
            raise self.source.error("expected `c p weight LITERAL WEIGHT 0`", line)
        self.add(fields[0], fields[1:2], line)

    def add_cachet_line(self, fields: list[str], line: int) -> None:
        """Take what follows `w`: a variable and its probability, where -1 leaves both literals at 1."""
        if len(fields) != 2:
            raise self.source.error("expected `w VARIABLE PROBABILITY`", line)
        word, weight = fields
        is_unweighted = number_of(self.source, weight, line) == -1
        self.add(word, ["1", "1"] if is_unweighted else [weight], line)

    def add_lists(self, lists: Iterable[tuple[list[str], int]]) -> None:
        """Take what follows `c weights`, on any number of lines: each variable's weights of 1 and 0."""
        words = [(word, line) for listed, line in lists for word in listed]
        expected = 2 * len(self.variables)
        if len(words) == expected + 1 and words[-1][0] == "0":
            words.pop()
        if words and len(words) != expected:
            cause = f"`c weights` needs {expected:,} numbers, two for each variable, but has {len(words):,}"
            raise self.source.error(cause, words[0][1])
        for name, (one, line), (zero, _) in zip(self.variables, words[::2], words[1::2], strict=False):
            self.add(name, [one, zero], line)

    def pairs(self) -> dict[str, tuple[Fraction, Fraction]]:
        """The weights of 0 and of 1. A literal that stands alone leaves the rest of 1 to its negation."""
        pairs = {}
        for name, signs in self.given.items():
            weight, line = next(iter(signs.values()))
            if len(signs) == 1 and not 0 <= weight <= 1:
                fault = "above 1" if weight > 1 else "negative"
                raise self.source.error(
                    f"the probability for {name} is {fault}; weigh both of its literals", line
                )
            zero, one = (signs[sign][0] if sign in signs else 1 - weight for sign in (False, True))
            pairs[name] = (zero, one)
        return pairs


def number_of(source: Source, text: str, line: int | None) -> Fraction:
    most = limits.WEIGHT_DIGITS
    source.limit(len(text), most, "characters in a weight", line)
    if not (number := re.fullmatch(_NUMBER, text)):
        raise source.error(f"expected a weight such as 0.25, 1/4 or 1e-3, found {text}", line)
    if abs(int(number[1] or 0)) > most:
        raise source.error(f"the exponent of {text} is over the limit of {most:,}", line)
    return Fraction(text)


def is_list(words: list[str]) -> bool:
    """Whether a line is the `c weights` of miniC2D and PySDD, and no remark that starts with that word."""
    return words[:2] == ["c", "weights"] and len(words) > 2 and bool(re.match(r"[-+.]*[0-9]", words[2]))


def read(source: Source, netlist: Netlist) -> dict[str, tuple[Fraction, Fraction]]:
    weights = Weights(source, netlist.variables, netlist.naming.by_alias())
    if re.match(r'\s*\{\s*["}]', source.text):
        _add_object(source, weights)
    else:
        has_comments = "c" not in weights.names or "c p weight" in source.text  # in the manner of DIMACS
        lists = []
        for line, text in source.lines():
            words = text.split()
            if words[:3] == ["c", "p", "weight"]:
                weights.add_competition_line(words[3:], line)
            elif is_list(words):
                lists.append((words[2:], line))
            elif not (has_comments and words[:1] == ["c"]) or _is_weighing(words):
                _add_line(weights, text.strip(), line)
        weights.add_lists(lists)
    if not weights.given:
        raise source.error("there are no weights", 1)
    return weights.pairs()


def _add_line(weights: Weights, text: str, line: int) -> None:
    """A name may hold blanks and even #, so the readings are tried in turn against the known names."""
    plain = re.split(r"(?:^|\s)#", text, maxsplit=1)[0].strip()
    for candidate in plain, text:
        for count in 1, 2:
            word, *values = candidate.rsplit(None, count) or [""]
            if len(values) == count and weights.literal(word):
                weights.add(word, values, line)
                return
    words = plain.split()
    if len(words) > 1 and not weights.literal(words[0]):
        raise weights.source.error(f"there is no input {words[0]}", line)
    if words:
        raise weights.source.error("expected `NAME PROBABILITY` or `NAME WEIGHT_OF_1 WEIGHT_OF_0`", line)


def _is_weighing(words: list[str]) -> bool:
    """Whether a line that starts with c weighs an input of that name, and is no DIMACS comment."""
    return len(words) in (2, 3) and all(
        re.fullmatch(_NUMBER, word[: limits.WEIGHT_DIGITS]) for word in words[1:]
    )


def _add_object(source: Source, weights: Weights) -> None:
    from kc.formats.json import load

    at, line = 0, 1
    keys = re.compile(r'"(?:[^"\\]|\\.)*+"(\s*:)?')
    places = (found.start() for found in keys.finditer(source.text) if found[1])
    # Numbers stay text, so that 0.1 is exactly a tenth.
    for (name, value), place in zip(
        load(source, parse_float=str, parse_int=str, object_pairs_hook=tuple), places, strict=False
    ):
        at, line = place, line + source.text.count("\n", at, place)
        if not isinstance(value, str):
            raise source.error(f"the probability for {name} is not a number", line)
        weights.add(name, [value], line)
