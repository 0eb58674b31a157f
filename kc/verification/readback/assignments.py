"""The right-hand sides in the Verilog that kc writes, as gates. Each bracket has one kind of operator."""

import re
from collections.abc import Iterator, Sequence
from functools import reduce

from kc.formats.source import Source
from kc.logic.netlist import FALSE, TRUE
from kc.native._core import Cubes, Graph

NAME = r"(?:\\\S+[ ]|[A-Za-z_][\w$]*)"
SIGNAL = rf"{NAME}(?:\[-?[0-9]+\])?"
_TOKEN = re.compile(rf"~?(?:{SIGNAL}|1'b[01]|\()|\S")


class Logic:
    """A signal is assigned before it is used."""

    def __init__(self, source: Source, inputs: Sequence[str]) -> None:
        self.source, self.graph = source, Graph(len(inputs))
        self._edges = {"1'b0": FALSE, "1'b1": TRUE, "~1'b0": TRUE, "~1'b1": FALSE}
        for place, signal in enumerate(inputs):
            self.assign(signal, self.graph.input(place))

    def assign(self, signal: str, edge: int) -> None:
        if signal in self._edges:
            raise self.source.error(f"signal {signal} is driven twice")
        self._edges |= {signal: edge, f"~{signal}": edge ^ 1}

    def edge_of(self, operand: str) -> int:
        if operand not in self._edges:
            raise self.source.error(f"signal {operand} has no driver")
        return self._edges[operand]

    def of_expression(self, text: str) -> int:
        return self._up_to(";", iter([*_TOKEN.findall(text), ";"]))

    def of_table(self, items: str, name: str, width: int, operands: str) -> int:
        """The items of a `casez` in the function `name`. All but the default give the same value."""
        gives = f": {name} = 1'b"
        result = re.escape(gives)
        table = re.fullmatch(
            rf"((?:\s+{width}'b[01?]{{{width}}}{result}[01];)++)\s+default{result}([01]);", items
        )
        edges = [self.edge_of(operand) for operand in re.findall(SIGNAL, operands)]
        if not table or gives + table[2] in table[1] or len(edges) != width:
            raise self.source.error(f"function {name} is no table of cubes")
        rows = [row.replace("?", "-") for row in re.findall(r"'b([01?]+):", table[1])]
        return self.graph.sum_of(Cubes(width, rows), edges) ^ int(table[2])

    def _up_to(self, end: str, tokens: Iterator[str]) -> int:
        operands, operators = [], set[str | None]()
        for token in tokens:
            is_bracket = token in ("(", "~(")
            operands.append(self._up_to(")", tokens) ^ (token == "~(") if is_bracket else self.edge_of(token))
            if (operator := next(tokens, None)) == end:
                if operators <= {"&"}:
                    return self.graph.all_of(operands)
                if operators == {"|"}:
                    return self.graph.any_of(operands)
                if operators == {"^"}:
                    return reduce(self.graph.differ, operands)
                break
            operators.add(operator)
        raise self.source.error("an expression is broken, or mixes operators without brackets")
