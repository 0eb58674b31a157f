"""The modules of a Verilog text, and which instantiates which.

This goes by the text and not by what Yosys elaborates, for two reasons. An instance under a false
`generate` still shows that its module is a part. And Yosys cannot parse most testbenches.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

from kc.formats.common import tops
from kc.formats.verilog.editing import Edit, edited, without_comments

_NAME = r"(?:\\\S++|[A-Za-z_$][\w$]*+)"
_BOUNDARY = re.compile(
    r"\\\S+|`file_p(?:ush|op)|\(\*(?!\s*\)).*?\*\)"
    rf"|(?<![\w$])(?:endmodule|(?:macro)?module\s+(?:(?:automatic|static)\s+)?({_NAME}))(?![\w$])",
    re.DOTALL,
)
_BLOCK_LABEL = re.compile(rf"\b(?:begin|end)\s*:\s*{_NAME}")
_INSTANCE = re.compile(rf"(?<![\w$.\\])({_NAME})(?=\s*(?:#|{_NAME}\s*(?:\[[^\]]*\]\s*)?\())")
_BARE_INSTANCE = re.compile(rf"(?<=;)\s*+([A-Za-z_][\w$]*+)\s++{_NAME}\s*+\(\s*+\)\s*+(?=;)")
_SETTINGS = re.compile(rf"#\s*\([^;]*?\)(?=\s*{_NAME}\s*[(\[])|\bdefparam\b[^;]*")
_NO_PORTS = re.compile(r"\s*(?:#\s*\([^;]*\)\s*(?=\(\s*\)))?(?:\(\s*\)\s*)?;")


@dataclass(frozen=True)
class Outline:
    """One module. `body` is its code between its name and `endmodule`."""

    name: str
    body: str
    attributes: str
    is_included: bool
    span: tuple[int, int]

    @property
    def body_offset(self) -> int:
        return self.span[1] - len("endmodule") - len(self.body)

    def has(self, *keywords: str) -> bool:
        return bool(re.search(rf"\b(?:{'|'.join(keywords)})\b", self.body))

    def is_marked(self, attribute: str) -> bool:
        return bool(re.search(rf"[*,]\s*{attribute}\b(?!\s*=\s*0\b)", self.attributes))

    def declares_variable(self, name: str) -> bool:
        """As a `reg` or its like, in any of its blocks."""
        bare = name.rpartition(".")[2].partition("[")[0]  # without the blocks around it, or a word's index
        return bare in self._variables or name in self._variables

    @cached_property
    def _variables(self) -> set[str]:
        lists = re.findall(r"\b(?:reg|logic|integer)\b(.*?)(?=;|\b(?:input|output|inout)\b)", self.body, re.S)
        code = re.sub(r"\[[^\]]*\]|=[^,]*", " ", ",".join(lists))
        return {name.removeprefix("\\") for name in re.findall(_NAME, code)}

    @property
    def is_testbench(self) -> bool:
        return bool(_NO_PORTS.match(self.body)) or not self.has("output", "inout")

    @property
    def has_delays(self) -> bool:
        return bool(re.search(r"#\s*\d", self.body))


def place_of(text: str, offset: int) -> tuple[str | None, int]:
    """The file and the line of an offset. The file is None unless the text is preprocessed."""
    file, line, end = None, 1, 0
    outer: list[tuple[str | None, int]] = []
    for mark in re.finditer(r'`file_(?:push "?(.*?)"?|pop)\n', text[:offset]):
        line += text.count("\n", end, mark.start())
        end = mark.end()
        if mark[1] is not None:
            outer.append((file, line))
            file, line = mark[1], 1
        elif outer:
            file, line = outer.pop()
    return file, line + text.count("\n", end, offset)


def instance_of(text: str, module: str) -> int | None:
    """The offset of the first instance of a module."""
    instances = _INSTANCE.finditer(without_comments(text))
    return next((found.start() for found in instances if found[1].removeprefix("\\") == module), None)


def outlines(text: str) -> Iterator[Outline]:
    """Each module, in order. The text is plain, or as Yosys's preprocessor leaves it."""
    code = without_comments(text)
    files, attributes = 0, ""
    head: re.Match[str] | None = None
    for mark in _BOUNDARY.finditer(code):
        if mark[0].startswith("`"):
            files += 1 if mark[0] == "`file_push" else -1
        elif mark[0].startswith("(*") and not head:
            attributes += mark[0]
        elif mark[1]:
            head = mark
        elif mark[0] == "endmodule" and head:
            name, body = head[1].removeprefix("\\"), code[head.end() : mark.start()]
            yield Outline(name, body, attributes, files > 1, (head.start(), mark.end()))
            head, attributes = None, ""


def hierarchy(modules: Mapping[str, Outline]) -> dict[str, tops.Module]:
    def children(module: Outline) -> set[str]:
        if len(modules) == 1:  # as in a flat netlist, which may be huge
            return set()
        names = _INSTANCE.findall(_BLOCK_LABEL.sub(" ", module.body))
        return {name.removeprefix("\\") for name in names} & modules.keys()

    return {name: tops.Module(children(module), module.is_testbench) for name, module in modules.items()}


def undefined_modules(modules: Mapping[str, Outline], used: Collection[str]) -> set[str]:
    """The names that `used` may instantiate, and that are no module. Some are keywords."""
    names = {name for module in used for name in _INSTANCE.findall(modules[module].body)}
    return {name.removeprefix("\\") for name in names} - modules.keys()


def unconnected(modules: Mapping[str, Outline], used: Collection[str]) -> set[str]:
    """Of the same names, those with an instance that has no pins, as a layout's filler cells do."""
    return {name for module in used for name in _BARE_INSTANCE.findall(modules[module].body)} - modules.keys()


def parameters_set(modules: Mapping[str, Outline], used: Collection[str]) -> list[str]:
    """The names of the parameters to which the instances in `used` give values."""
    settings = (found for module in used for found in _SETTINGS.findall(modules[module].body))
    return sorted({name for text in settings for name in re.findall(r"\.\s*([A-Za-z_]\w*)\s*[(=]", text)})


def candidates(modules: Mapping[str, Outline], tree: Mapping[str, tops.Module]) -> list[str]:
    """The likeliest first. That is Yosys's own choice: the deepest hierarchy, and of those the last."""
    if marked := [name for name, module in modules.items() if module.is_marked("top")]:
        return marked[::-1]
    own = {name for name, module in modules.items() if not module.is_included}
    used = tops.below(tree, own)
    tested = {child for module in tree.values() if module.is_testbench for child in module.children}

    def is_design(name: str) -> bool:
        is_library = name not in used and own.isdisjoint(tops.below(tree, [name]))
        is_stimulus = name in tested and not modules[name].has("input", "inout")
        return not (is_library or is_stimulus or modules[name].is_marked("blackbox"))

    roots, depths = tops.roots(tree), _depths(tree)
    return sorted(list(filter(is_design, roots)) or roots, key=lambda name: depths.get(name, 0))[::-1]


def _depths(tree: Mapping[str, tops.Module]) -> dict[str, int]:
    children = {name: set(module.children) - {name} for name, module in tree.items()}
    depths: dict[str, int] = {}
    try:
        for name in TopologicalSorter(children).static_order():
            depths[name] = 1 + max(map(depths.__getitem__, children[name]), default=0)
    except CycleError:  # modules that recurse through each other have no depth
        return {}
    return depths


def only(text: str, names: Collection[str]) -> str:
    """The text with an empty module in place of each but these. Every line keeps its number."""
    edits: list[Edit] = []
    for module in outlines(text):
        if module.name not in names:
            line_ends = "\n" * text.count("\n", *module.span)
            edits.append((*module.span, f"module \\{module.name} ; {line_ends}endmodule"))
    return edited(text, edits)
