"""Names that cannot collide, and the graphs that names form."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence


def unique(names: Sequence[str], taken: Iterable[str] = ()) -> list[str]:
    """The names, with a number added to each one that is `taken` or repeats an earlier one."""
    given = set(taken)
    avoided = given.union(names)
    if len(avoided) == len(given) + len(names):
        return list(names)
    numbers: dict[str, int] = {}
    result = []
    for name in names:
        new = name
        if name in given:
            while new in avoided:
                numbers[name] = numbers.get(name, 1) + 1
                new = f"{name}_{numbers[name]}"
            avoided.add(new)
        given.add(new)
        result.append(new)
    return result


def words_with_names(line: str) -> list[str]:
    """Up to any comment. Within a word # begins none, since it marks an active-low name such as CS#."""
    return re.split(r"(?:^|\s)#", line, maxsplit=1)[0].split()


def numbered(prefix: str, count: int, given: Mapping[int, str]) -> list[str]:
    """Names for `count` ports: the `given` ones, and for the others `prefix` and their index."""
    made_up = iter(unique([f"{prefix}{k}" for k in range(count) if k not in given], given.values()))
    return [given[k] if k in given else next(made_up) for k in range(count)]


def legal(names: Sequence[str], forbidden: str) -> list[str]:
    """Distinct names with each match of `forbidden` replaced. Unchanged names take precedence."""
    pattern = re.compile(forbidden)
    cleaned = [pattern.sub(_replacement, name) or "_" for name in names]
    order = sorted(range(len(names)), key=lambda k: cleaned[k] != names[k])
    for k, name in zip(order, unique([cleaned[k] for k in order]), strict=True):
        cleaned[k] = name
    return cleaned


def _replacement(found: re.Match[str]) -> str:
    return "_" if found[0].isascii() else f"u{ord(found[0]):04x}"


def unused_prefix(stem: str, names: Iterable[str]) -> str:
    """A prefix that starts none of the names."""
    longest = max(
        (len(name) - len(name[len(stem) :].lstrip("_")) for name in names if name.startswith(stem)), default=0
    )
    return stem.ljust(longest + 1, "_")


def reachable(roots: Iterable[str], neighbours: Callable[[str], Iterable[str]]) -> set[str]:
    found, pending = set(), list(roots)
    while pending:
        if (name := pending.pop()) not in found:
            found.add(name)
            pending += neighbours(name)
    return found
