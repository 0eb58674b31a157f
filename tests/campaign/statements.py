"""Just enough of a parser to find the statements of `always` blocks and functions."""

import re
from collections import deque
from typing import NamedTuple

TOKEN = re.compile(
    r"//.*|/\*[\s\S]*?\*/|\(\*[^)]*?\*\)"  # comments and attributes
    r"|`define.*\n|`\w+"  # macros
    r"|\\\S+ |\d*'s?[bdh][\w?]+|'[01xz]|[\w$]+"  # names and numbers
    r"|[=!]==?|<<<?|>>>?|[<>]=|&&|\|\||~[&|^]|\^~|[+-]:|\*\*|\S"
)
CLOSING = {"(": ")", "[": "]", "{": "}"}


class Assignment(NamedTuple):
    name: str  # or a concatenation
    selects: list[str]  # each without its brackets
    sign: str
    value: str


class Sequence(NamedTuple):
    head: str  # that of a loop, or nothing
    statements: list


class If(NamedTuple):
    condition: str
    statements: list  # the two branches


class Case(NamedTuple):
    keyword: str
    selector: str
    labels: list[str]
    statements: list
    promises: str  # such as full_case


class Tokens(deque):
    def __init__(self, text):
        tokens = TOKEN.findall(text)
        super().__init__(token for token in tokens if not _is_remark(token) or "_case" in token)

    def skip(self, token):
        return self[0] == token and self.popleft()

    def until(self, *ends):
        """The text up to one of these outside all brackets. That one is left."""
        parts = []
        while self[0] not in ends:
            parts.append(self.popleft())
            if closing := CLOSING.get(parts[-1]):
                parts += self.until(closing), self.popleft()
        return " ".join(parts)

    def through(self, end):
        text = self.until(end)
        self.popleft()
        return text

    def bracketed(self):
        return self.through(CLOSING[self.popleft()])

    def statement(self):
        promises = self._promises()
        if self[0] == "{":
            return self._assignment(f"{{{self.bracketed()} }}")
        word = self.popleft()
        if word == ";":
            return Sequence("", [])
        if word == "begin":
            statements = []
            while not self.skip("end"):
                statements.append(self.statement())
            return Sequence("", statements)
        if word == "for":
            return Sequence(f"for ({self.bracketed()})", [self.statement()])
        if word == "if":
            condition, then = self.bracketed(), self.statement()
            return If(condition, [then, self.statement() if self.skip("else") else Sequence("", [])])
        if word in ("case", "casez", "casex"):
            case = Case(word, self.bracketed(), [], [], promises + self._promises())
            while not self.skip("endcase"):
                case.labels.append(self.through(":"))
                case.statements.append(self.statement())
            return case
        return self._assignment(word)

    def _assignment(self, name):
        """Its delay is dropped."""
        selects = []
        while self[0] == "[":
            selects.append(self.bracketed())
        sign = self.popleft()
        if self.skip("#"):
            self.popleft()
        return Assignment(name, selects, sign, self.through(";"))

    def _promises(self):
        if word := self.skip("unique") or self.skip("priority"):
            return "full_case" + " parallel_case" * (word == "unique")
        return self.popleft() if _is_remark(self[0]) else ""


def _is_remark(token):
    return token.startswith(("//", "/*", "(*")) and token != "(*)"


def assigned(statement):
    """The names that it assigns on some path."""
    if isinstance(statement, Assignment):
        return _names(statement)
    return set().union(*map(assigned, statement.statements))


def always_assigned(statement):
    """The names that it assigns on every path, as far as its form shows."""
    if isinstance(statement, Assignment):
        return _names(statement)
    branches = list(map(always_assigned, statement.statements))
    if isinstance(statement, Sequence):
        return set().union(*branches)
    return set.intersection(*branches) if isinstance(statement, If) or _is_full(statement) else set()


def _names(assignment):
    return set(re.findall(r"\\\S+|\w+", assignment.name))


def _is_full(case):
    if "default" in case.labels or "full_case" in case.promises:
        return True
    numbers = {found for label in case.labels for found in re.findall(r"^(\d+)'d(\d+)$", label)}
    return any(len(numbers) == 2 ** int(width) for width, _ in numbers)
