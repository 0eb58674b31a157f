"""What a file says of a design besides its logic, and how to read it again. The engines need none of it."""

from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

from kc.errors import InputError
from kc.native._core import Budget, Graph

Logic = TypeVar("Logic")  # what reading gives: a Netlist


class Hints(NamedTuple):
    """The options of reading: what a user may know of a file that the file does not say."""

    inputs: int | None = None  # how many there are
    missing_is_free: bool = False  # whether what a table or a ROM leaves out is a don't-care, and not 0
    libraries: tuple[str, ...] = ()  # the paths of the files that describe its cells
    dont_care_x: bool = False  # whether an undefined value is a don't-care, and not 0
    parameters: tuple[tuple[str, str], ...] = ()  # of a Verilog top: each name, with its value
    keeps_x_and_z: bool = False  # whether those stay what they are, in `Netlist.drives`
    as_release_0_1: bool = False  # only for kc.resumption.release_0_1
    bases: tuple[tuple[str, int], ...] = ()  # of the numbers in a bus, by its name; "" stands for any bus
    factors: tuple[str, ...] = ()  # inputs known from elsewhere, which a word of an expression may spell

    def for_comparing(self) -> "Hints":
        return self._replace(keeps_x_and_z=True, dont_care_x=False)


NO_HINTS = Hints()


class Port(NamedTuple):
    """A port of a Verilog module, declared as `direction signed [left:right] name`."""

    name: str
    direction: str  # input, output or inout
    left: int
    right: int
    is_signed: bool
    bits: tuple[str, ...]  # their names in the netlist, the least significant first

    @property
    def is_vector(self) -> bool:
        """Whether it is declared with a range. A source's [0:0] cannot be told from none."""
        return bool(self.left or self.right) or self.bits[0] == f"{self.name}[0]"


class TriState(NamedTuple):
    """An output that does not always drive. The numbers are edges of `graph`, which is the netlist's."""

    name: str
    graph: Graph
    enable: int
    value: int  # of its net
    dont_care: int
    is_inout: bool
    pull: str  # tri0 or tri1, for an inout that is pulled while it floats


class Column(NamedTuple):
    """What kc understood a column of a table to be."""

    name: str
    direction: str  # input or output
    bits: tuple[str, ...]  # their names in the netlist, the most significant first
    base: int | None  # of its numbers, if it is a bus


class Design(NamedTuple, Generic[Logic]):
    """A netlist that was not read from a file has the empty one."""

    is_verilog: bool = False
    hints: Hints = NO_HINTS  # that it was read with
    tops: tuple[str, ...] = ()  # the modules that could be the top, this one first
    parameters: tuple[str, ...] = ()  # those of the top that were given a value
    ports: tuple[Port, ...] = ()
    has_undefined: bool = False  # whether it has an x, a z, or a latch whose data do not always matter
    refusal: InputError | None = None  # for all but a comparison, as of an output that nothing drives
    # Reads the source again, for this top. It is None where no other reading could differ.
    source: Callable[[str | None, Hints, Budget], Logic] | None = None
    tri_states: tuple[TriState, ...] = ()
    columns: tuple[Column, ...] = ()  # of a table
    undeclared: tuple[str, ...] = ()  # the inputs of expressions that only their use has made inputs
    likely_products: tuple[str, ...] = ()  # those of them that look like products, as AB does


NO_DESIGN: Design[Any] = Design()
