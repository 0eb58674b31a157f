"""Which models `count` and `sample` are about, and what each weighs."""

from argparse import Namespace

from kc import formats
from kc.cli.notes import Notes
from kc.cli.setup import netlist_of
from kc.logic.netlist import Netlist
from kc.logic.weights import FAIR, Weights, weights_for
from kc.native._core import Budget
from kc.words import some


def assumed_netlist(arguments: Namespace, budget: Budget, notes: Notes) -> Netlist:
    netlist = netlist_of(arguments, budget, notes)
    if not arguments.assume:
        return netlist
    from kc.logic.assumptions import assuming, assumptions_in

    return assuming(netlist, assumptions_in(arguments.assume, netlist), budget)


def weights_of(netlist: Netlist, arguments: Namespace, notes: Notes) -> Weights | None:
    """The weights that --weights names, or else the netlist's own. None is for a plain count."""
    given = weights = netlist.weights
    path = arguments.weights
    if path and not (given and path == arguments.source):
        if netlist.weights:
            notes.tell("--weights replaces the file's own weights")
        given = formats.read_weights(path, netlist)
        weights = weights_for(netlist, given)
    if not given:
        has_fraction = any(factor.denominator > 1 for factor in netlist.multipliers.values())
        return {} if has_fraction else None
    inputs = set(netlist.inputs)
    if hidden := [name for name in given if name not in inputs]:
        notes.tell(f"the weight of the hidden input {some(hidden)} is ignored")
    if unweighed := [name for name in netlist.inputs if name not in given]:
        default = "a fair coin" if weights.get(unweighed[0]) == FAIR else "1 for each literal"
        notes.tell(f"there is no weight for {some(unweighed)}, so kc takes {default}")
    return weights
