"""Words that are names to some authors, and operators or constants to others: A.B, p v q and vcc.

A name that the text declares or defines is always a name. Each other choice has a note.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import chain

from kc.formats.expr.juxtaposition import is_letter
from kc.formats.expr.syntax import Token
from kc.formats.source import Source
from kc.words import some

Statement = list[Token]

_SUPPLIES = {"vcc": "true", "vdd": "true", "gnd": "false", "vss": "false"}
_AS_INPUT = 'for an input of that name, declare it or put it in "quotes"'
_OF_LOGICIANS = ("∨", "¬", "→", "↔", "->", "<->", "=>", "<=>")
_COMPARISONS = ("==", "!=")
_ENDS_OPERAND, _BEGINS_OPERAND = ("name", "false", "true", ")", "'"), ("name", "false", "true", "(", "not")


class Dialect:
    """Rewrites the expressions of one text. `known` are its declared and defined names."""

    def __init__(self, source: Source, expressions: Sequence[Statement], known: Collection[str]) -> None:
        self.source, self.known = source, known
        self.expressions = list(expressions)
        self.notes: list[str] = []
        self._read_dots()
        self._read_supplies()
        self._read_dollars()
        self._read_carets(is_logicians=self._read_vees())
        self._on_comparisons()
        self._on_lookalikes()

    @property
    def _tokens(self) -> Iterator[Token]:
        return chain.from_iterable(self.expressions)

    def _is_free(self, token: Token) -> bool:
        return token.kind == "name" and not token.is_quoted and token.text not in self.known

    def _free_names(self) -> list[str]:
        names = dict.fromkeys(
            [token.text for token in self._tokens if token.kind == "name" and not token.is_quoted]
        )
        return [name for name in names if name not in self.known]

    def _has(self, kind: str) -> bool:
        return any(token.kind == kind for token in self._tokens)

    def _rewrite(self, kinds: dict[str, str]) -> None:
        """Gives each of these texts another kind."""
        for expression in self.expressions if kinds else ():
            for place, token in enumerate(expression):
                if token.text in kinds and not token.is_quoted:
                    expression[place] = token._replace(kind=kinds[token.text])

    def _read_dots(self) -> None:
        """A.B is a product, and u1.q is a signal of an instance."""
        names = self._free_names()
        if not (dotted := [name for name in names if "." in name]):
            return
        ands = {token.text for token in self._tokens if token.kind == "and"}
        signals = {*self.known, *names}

        def is_product(name: str) -> bool:
            parts = name.removesuffix(".").split(".")
            if "." in ands or name.endswith(".") or signals.issuperset(parts):
                return all(parts)
            return not ands and all(map(is_letter, parts)) and len({part.isalpha() for part in parts}) == 1

        products = set(filter(is_product, dotted))
        if not ands and products:  # one who writes A.B means sel.A so too
            products |= {name for name in dotted if all(name.split("."))}
        if read := [name for name in dotted if name in products]:
            self.notes.append(f"the dot in {some(read)} is read as AND; {_AS_INPUT}")
        if kept := [name for name in dotted if name not in products]:
            self.notes.append(f"each of {some(kept)} is read as one input; for a product, write &")
        self.expressions = [list(self._split_at_dots(one, products)) for one in self.expressions]

    def _split_at_dots(self, expression: Statement, products: Collection[str]) -> Iterator[Token]:
        for token in expression:
            if not (self._is_free(token) and token.text in products):
                yield token
                continue
            for part in re.findall(r"\.|[^.]+", token.text):
                kind = {".": "and", "0": "false", "1": "true"}.get(
                    part, "number" if part[0].isdigit() else "name"
                )
                yield token._replace(kind=kind, text=part)

    def _read_supplies(self) -> None:
        kinds = {name: _SUPPLIES[name.lower()] for name in self._free_names() if name.lower() in _SUPPLIES}
        for name, kind in kinds.items():
            self.notes.append(f"{name} is read as {int(kind == 'true')}; {_AS_INPUT}")
        self._rewrite(kinds)

    def _is_infix(self, word: str) -> bool:
        """Whether it is used, and always between two operands."""
        places = [
            (expression, place)
            for expression in self.expressions
            for place, token in enumerate(expression)
            if token.text == word and self._is_free(token)
        ]
        return bool(places) and all(
            place > 0
            and tokens[place - 1].kind in _ENDS_OPERAND
            and tokens[place + 1].kind in _BEGINS_OPERAND
            for tokens, place in places
        )

    def _read_dollars(self) -> None:
        if self._is_infix("$"):
            self.notes.append("$ is read as XOR, as in CUPL and ABEL")
            self._rewrite({"$": "xor"})

    def _read_vees(self) -> bool:
        """Whether v stands for the OR of logicians."""
        if not (vee := next(filter(self._is_infix, "vV"), None)):
            return False
        if self._has("or"):
            self.notes.append(f"{vee} is read as an input; for an OR, write |")
            return False
        if {"u", "w"} & {name.lower() for name in self._free_names()}:
            line = next(token.line for token in self._tokens if token.text == vee)
            raise self.source.error(f"{vee} could be an input or an OR; write & around it, or | for it", line)
        self.notes.append(f"{vee} is read as OR; {_AS_INPUT}")
        self._rewrite({vee: "or"})
        return True

    def _read_carets(self, is_logicians: bool) -> None:
        """Whoever types v for an OR types ^ for an AND."""
        texts = {token.text for token in self._tokens if not token.is_quoted}
        if "^" not in texts or self._has("and"):
            return
        if is_logicians:
            self.notes.append("^ is read as AND, since v is an OR; for XOR, write xor")
            self._rewrite({"^": "and"})
        elif texts.intersection(_OF_LOGICIANS):
            self.notes.append("^ is read as XOR; for an AND, write &")

    def _on_comparisons(self) -> None:
        """In C, == and != bind more tightly than AND and OR. In logic, and here, they do not."""
        if not any(token.text in _COMPARISONS for token in self._tokens):
            return
        for operators in chain.from_iterable(map(operators_by_bracket, self.expressions)):
            comparisons = [token for token in operators if token.text in _COMPARISONS]
            has_equality = any(token.text == "==" for token in comparisons)
            rivals = [
                token for token in operators if token.kind == "and" or (has_equality and token.kind == "or")
            ]
            if not (comparisons and rivals):
                continue
            mix = f"{comparisons[0].text} and {rivals[0].text}"
            if comparisons[1:] or rivals[0].text in ("&&", "||"):
                cause = f"{mix} bind one way in C and another in logic; add brackets"
                raise self.source.error(cause, comparisons[0].line)
            note = f"of {mix}, the second binds more tightly, unlike in C; brackets say otherwise"
            self.notes += [note] * (note not in self.notes)

    def _on_lookalikes(self) -> None:
        names = self._free_names()
        others = [name for name in names if name not in ("T", "F")]
        if others and len(others) < len(names) and all(map(str.islower, others)):
            truths = some([name for name in names if name not in others])
            self.notes.append(f"{truths} is read as an input; for a constant, write 1 or 0")
        if "x" in names and self._is_infix("x") and all(name == "x" or name.isupper() for name in names):
            self.notes.append("x is read as an input; for an AND, write &")
        capitals = {name.lower(): name for name in names if not name.islower()}
        if pairs := [f"{name} and {capitals[name]}" for name in names if name.islower() and name in capitals]:
            self.notes.append(f"{some(pairs)} are different inputs")


def operators_by_bracket(expression: Statement) -> Iterator[list[Token]]:
    """The operators that stand side by side, with no bracket or comma between them."""
    levels: list[list[Token]] = [[]]
    for token in expression:
        if token.kind == "(":
            levels.append([])
        elif token.kind == ")" and levels[1:]:
            yield levels.pop()
        elif token.kind in (",", "?", ":", "if", "then", "else"):
            yield levels.pop()
            levels.append([])
        elif token.kind != "name":
            levels[-1].append(token)
    yield from levels
