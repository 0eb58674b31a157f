"""Compiled functions."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from kc.logic.netlist import Latch
from kc.native._core import Cubes


@dataclass(frozen=True, eq=False, repr=False)
class Cover:
    """One output as a sum of products. Iterating gives each cube as a row such as `1-0` over `inputs`."""

    inputs: tuple[str, ...]
    support: tuple[int, ...]  # for each variable of `packed`, its place among the inputs; ascending
    packed: Cubes
    disjoint: bool = True
    complete: bool = True

    def __len__(self) -> int:
        return len(self.packed)

    def __iter__(self) -> Iterator[str]:
        blank = b"-" * len(self.inputs) + b"\n"
        step = 1 + (1 << 20) // len(blank)
        for start in range(0, len(self), step):
            yield from (
                self.packed.slice(start, start + step).render(self.support, blank).decode().splitlines()
            )

    @property
    def literals(self) -> int:
        return self.packed.literals

    def count(self) -> int:
        """The exact number of models, over all the inputs."""
        return sum(cubes << len(self.inputs) - size for size, cubes in enumerate(self.packed.sizes()))


@dataclass(frozen=True, eq=False, repr=False)
class Dsop(Mapping[str, Cover]):
    """A cover for each output, by name and in the netlist's order."""

    name: str
    inputs: tuple[str, ...]
    covers: Mapping[str, Cover]
    latches: tuple[Latch, ...] = ()

    def __getitem__(self, output: str) -> Cover:
        return self.covers[output]

    def __iter__(self) -> Iterator[str]:
        return iter(self.covers)

    def __len__(self) -> int:
        return len(self.covers)

    @property
    def complete(self) -> bool:
        """False if a budget cut some cover short."""
        return all(cover.complete for cover in self.values())
