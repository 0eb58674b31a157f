"""A list of Verilog files with their macros and include folders, as simulators read it from a `.f` file."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from kc.errors import InputError
from kc.formats import limits
from kc.formats.source import Source, load, suffix_of
from kc.formats.verilog import reader
from kc.formats.verilog.parameters import setting_of
from kc.formats.verilog.yosys import Project
from kc.logic.netlist import Netlist
from kc.words import some

# What the arguments of each option are. An option that ends with + takes several, separated by +.
_ATTACHED = {
    "+incdir+": "include folder",
    "-I": "include folder",
    "+define+": "macro",
    "-D": "macro",
    "+libext+": "suffix",
    "+parameter+": "parameter",
    "-pvalue+": "parameter",
    "-G": "parameter",
}
_SEPARATE = {
    "-f": "list",
    "-F": "list",
    "-v": "library",
    "-y": "library folder",
    "-I": "include folder",
    "-incdir": "include folder",
    "-D": "macro",
    "-define": "macro",
    "-top": "top",
    "--top": "top",
    "--top-module": "top",
    "-timescale": "timescale",
    "--timescale": "timescale",
}
_SYSTEM_VERILOG = ("-sv", "--sv", "-sverilog", "-g2005-sv", "-g2009", "-g2012")
# Simulators' own spellings of a macro or a parameter. To ignore one would be to read another design.
_UNKNOWN_SETTING = re.compile(r"(?:-[gP]|-+def|\+def)[^=]*=|-U|\+undef", re.IGNORECASE)

# A comment begins only where a word could, since a path may hold // and /*.
_TOKEN = re.compile(r'//.*|#.*|/\*[\s\S]*?(?:\*/|(?P<unclosed>\Z))|\\$|(?P<word>(?:"[^"\n]*"|\S)++)', re.M)
_VARIABLE = re.compile(r"\$(?:(\w+)|\{(\w+)\}|\((\w+)\))", re.ASCII)
_MACRO = re.compile(r"[A-Za-z_][\w$]*(?:=(?:.*[^\\])?)?", re.ASCII)
_MODULE_NAME = re.compile(r"(?<![\w$])[\w$]++(?=\s+[\w#\\]|#)")  # a word that could begin an instance


class _Entry(NamedTuple):
    """One argument of a list."""

    source: Source
    line: int
    kind: str
    text: str

    def error(self, cause: str) -> InputError:
        return self.source.error(cause, self.line)


def read(source: Source) -> Netlist:
    listing = Listing(source)
    given = dict(source.hints.parameters)  # the user's come before the list's, as does the user's top
    hints = source.hints._replace(parameters=tuple((listing.parameters | given).items()))
    top = listing.top if source.top is None else source.top
    design = replace(source, data=listing.text().encode(errors="replace"), top=top, hints=hints)
    netlist = reader.read(design, listing.project())
    for name, entry in listing.parameter_entries.items():
        if name not in netlist.design.parameters:
            raise entry.error(f"there is no parameter {name} to set in {netlist.design.tops[0]}")
    return replace(netlist, notes=(*listing.notes(), *netlist.notes))


class Listing:
    """All that a list says, with the lists that it names."""

    def __init__(self, root: Source) -> None:
        self.top: str | None = None
        self.parameters: dict[str, str] = {}
        self.parameter_entries: dict[str, _Entry] = {}
        self._home = os.path.realpath(os.path.dirname(root.file))  # where Yosys runs
        self._is_system_verilog = False
        self._macros: list[str] = []
        self._include_folders: list[str] = []
        self._files: list[Source] = []
        self._libraries: list[Source] = []
        self._library_folders: list[_Entry] = []
        self._library_suffixes: list[str] = []
        self._ignored: list[str] = []
        self._ambiguous: list[str] = []
        self._seen = {os.path.realpath(root.file)}  # a file counts once, so lists cannot loop
        self._size = 0
        self._add_list(root, depth=0)
        if not self._files:
            raise root.error("the list names no Verilog file", 1)
        self._add_from_folders()

    def text(self) -> str:
        """The design, with Yosys's own marks for where each file begins. A library counts as included."""
        pieces = [f"`define {macro.replace('=', ' ', 1)}\n" for macro in self._macros]
        for file in self._files:
            pieces.append(f'`file_pop\n`file_push "{self._from_home(file.file)}"\n{file.text}\n')
        for file in self._libraries:
            pieces.append(f'`file_push "{self._from_home(file.file)}"\n{file.text}\n`file_pop\n')
        return "".join(pieces)

    def project(self) -> Project:
        has_sv = any(suffix_of(file.file) in (".sv", ".svh") for file in [*self._files, *self._libraries])
        return Project(self._is_system_verilog or has_sv, tuple(self._include_folders))

    def notes(self) -> Iterator[str]:
        if self._ignored:
            yield f"these options are ignored: {some(self._ignored)}"
        if self._ambiguous:
            names = some(self._ambiguous)
            yield f"taken from the list's folder, though the working folder has them too: {names}"

    def _add_list(self, source: Source, depth: int) -> None:
        for entry in _entries(source):
            if entry.kind != "list":
                self._add(entry)
            elif inner := self._loaded(self._found(entry, "file")):
                source.limit(depth + 1, limits.NESTED_LISTS, "lists within each other", entry.line)
                self._add_list(inner, depth + 1)

    def _add(self, entry: _Entry) -> None:
        match entry.kind:
            case "file" | "library":
                if suffix_of(entry.text) in (".vhd", ".vhdl"):
                    raise entry.error(f"{entry.text} is VHDL, which kc does not read")
                if suffix_of(entry.text) == ".f":
                    raise entry.error(f"{entry.text} is a list; put -f before it")
                if file := self._loaded(self._found(entry, "file")):
                    (self._files if entry.kind == "file" else self._libraries).append(file)
            case "include folder":
                folder = self._from_home(self._found(entry, "folder").text)
                if re.search(r"[\s;{]", folder):
                    raise entry.error(
                        f"Yosys cannot search a folder with a blank, ; or {{ in its path: {folder}"
                    )
                self._include_folders.append(folder)
            case "library folder":
                self._library_folders.append(self._found(entry, "folder"))
            case "suffix":
                self._library_suffixes.append(entry.text)
            case "macro":
                if not _MACRO.fullmatch(entry.text):
                    raise entry.error(f"expected a macro such as WIDTH=8, found {entry.text}")
                self._macros.append(entry.text if "=" in entry.text else f"{entry.text}=1")
            case "parameter":
                self._add_parameter(entry)
            case "top":
                self._set_top(entry, entry.text)
            case "option" if entry.text in _SYSTEM_VERILOG:
                self._is_system_verilog = True
            case "option" if _UNKNOWN_SETTING.match(entry.text):
                raise entry.error(
                    f"{entry.text} is unknown; set a macro with +define+, and a parameter with -G"
                )
            case "option":
                self._ignored.append(entry.text)

    def _add_parameter(self, entry: _Entry) -> None:
        """Icarus and VCS put the top before the name, as in chip.WIDTH=8."""
        text = entry.text
        if scope := re.match(r"([\w$]+)\.", text):
            self._set_top(entry, scope[1])
            text = text[scope.end() :]
        try:
            name, value = setting_of(text)
        except InputError as error:
            raise entry.error(error.cause) from None
        self.parameters[name], self.parameter_entries[name] = value, entry

    def _set_top(self, entry: _Entry, top: str) -> None:
        if self.top not in (None, top):
            raise entry.error(f"the top is {self.top}, and cannot be {top} as well")
        self.top = top

    def _add_from_folders(self) -> None:
        """Under -y, a file is read if its stem is a word of the design, as the name of a module would be."""
        offered: dict[str, _Entry] = {}
        for folder in self._library_folders:
            try:
                names = sorted(os.listdir(folder.text))
            except OSError as error:
                raise folder.error(f"cannot list {folder.text}: {error.strerror}") from None
            for stem, suffix in map(os.path.splitext, names):
                path = os.path.join(folder.text, stem + suffix)
                if suffix in (self._library_suffixes or [".v"]) and os.path.isfile(path):
                    offered.setdefault(stem, folder._replace(text=path))
        pending = [*self._files, *self._libraries] if offered else []
        for file in pending:  # a module that is there already needs no file
            for module in re.findall(r"\bmodule\s+([\w$]+)", file.text):
                offered.pop(module, None)
        while pending:
            for stem in sorted(offered.keys() & _MODULE_NAME.findall(pending.pop().text)):
                if library := self._loaded(offered.pop(stem)):
                    pending.append(library)
                    self._libraries.append(library)

    def _found(self, entry: _Entry, what: str) -> _Entry:
        """With a path that exists. Simulators differ on where a relative one starts, so both are tried."""
        exists = os.path.isdir if what == "folder" else os.path.isfile
        name = entry.text.replace("\\", "/")  # as on Windows
        folders = os.path.dirname(entry.source.file), os.curdir
        paths = list(filter(exists, (os.path.join(folder, name) for folder in folders)))
        if not paths:
            raise entry.error(f"there is no {what} {entry.text}")
        if re.search(r'["\\\0-\x1f]', self._from_home(paths[0])):
            raise entry.error(f"Yosys cannot take the path {paths[0]}")
        if not os.path.samefile(paths[0], paths[-1]):
            self._ambiguous.append(name)
        return entry._replace(text=paths[0])

    def _loaded(self, entry: _Entry) -> Source | None:
        if (real := os.path.realpath(entry.text)) in self._seen:
            return None
        self._seen.add(real)
        entry.source.limit(len(self._seen) - 1, limits.SEARCHED_FILES, "listed files", entry.line)
        file = load(os.path.join(os.curdir, "-") if entry.text == "-" else entry.text)
        self._size += len(file.data)
        entry.source.limit(self._size, limits.FILE_BYTES, "bytes in the listed files", entry.line)
        return file

    def _from_home(self, path: str) -> str:
        folder, name = os.path.split(path)  # a linked file keeps its place, for what it includes
        return os.path.relpath(os.path.join(os.path.realpath(folder), name), self._home)


def _entries(source: Source) -> Iterator[_Entry]:
    words = _words(source)
    for line, word in words:
        option = next(filter(word.startswith, _ATTACHED), None)
        if word in _SEPARATE:
            option, kind, texts = word, _SEPARATE[word], [next(words, (line, ""))[1]]
        elif option:
            kind, rest = _ATTACHED[option], word.removeprefix(option)
            texts = re.findall(r'(?:"[^"]*"|[^+])++', rest) if option.endswith("+") else [rest]
        else:
            kind, texts = "option" if word.startswith(("-", "+")) else "file", [word]
        if kind not in ("macro", "parameter"):  # where quotes make a string
            texts = [text.replace('"', "") for text in texts]
        if not any(texts):
            raise source.error(f"{option} needs an argument" if option else "a file's name is empty", line)
        yield from (_Entry(source, line, kind, text) for text in texts)


def _words(source: Source) -> Iterator[tuple[int, str]]:
    """Each word with its line, and with the values of environment variables."""
    line, end = 1, 0

    def value(found: re.Match[str]) -> str:
        name = found[found.lastindex or 0]
        if name not in os.environ:
            raise source.error(f"the environment has no variable {name}", line)
        return os.environ[name]

    for token in _TOKEN.finditer(source.text):
        line += source.text.count("\n", end, token.start())
        end = token.start()
        if token["unclosed"] is not None:
            raise source.error("the comment is never closed", line)
        if token["word"]:
            yield line, _VARIABLE.sub(value, token["word"])
