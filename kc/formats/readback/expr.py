"""The expressions that kc writes: a line for each cube."""

import re

from kc.formats.expr_syntax import name_of
from kc.formats.readback.products import Product, Signals, Written, cover_of
from kc.formats.source import Source

_NAME = r'(?:"(?:[^"\\]|\\.)*+"|[^\W\d][\w$.]*+(?:\[[0-9]+\])*+|\$[\w$.]*+(?:\[[0-9]+\])*+)'
_LINE = re.compile(rf"(?:({_NAME}) =|  \|) (0|1|!?{_NAME}(?: & !?{_NAME})*+)")


def read(source: Source) -> Written:
    lines, operand = [text for _, text in source.lines()], re.compile(f"!?{_NAME}")
    declaration = lines.pop(0) if lines and re.match(r"inputs [^=]", lines[0]) else ""
    inputs = operand.findall(declaration)[1:]
    signals = Signals(source, inputs, "!")
    outputs: list[tuple[str, list[Product]]] = []
    for text in lines:
        if not (found := _LINE.fullmatch(text)) or not (found[1] or outputs):
            raise source.error(f"{text} is no line of a sum of products")
        if found[1]:
            outputs.append((found[1], []))
        if found[2] != "0":
            outputs[-1][1].append(signals.product([] if found[2] == "1" else operand.findall(found[2])))
    names = [name_of(source, word) for word in (*inputs, *(name for name, _ in outputs))]
    return Written(
        names[: len(inputs)], names[len(inputs) :], [cover_of(sum_, source) for _, sum_ in outputs]
    )
