"""Whether Icarus bears a verdict out. Of kc it knows only the fields of a verdict."""

from random import Random

from campaign import stimuli
from campaign.icarus import KEEP, ONES, RANDOM, ZEROS, Simulation

# Steps, whether they start with a reset, and what the implementation's x turn out to be.
# The long run reaches deep states. The short ones try the initial values.
RUNS = [(600, True, RANDOM), (60, False, ZEROS), (60, False, ONES), (60, False, RANDOM + 1)]
FILLS = [ZEROS, ONES, *range(RANDOM, RANDOM + 4)]  # a trace is short, so it can be played with many


def objection(pair, verdict, folder):
    """Why a verdict of "equivalent" or "different" is wrong, or None."""
    order = [*pair.specification.ports["input"], *pair.specification.ports["inout"]]
    specification = Simulation(pair.specification, order, folder / "specification")
    if verdict.outcome == "equivalent":
        return _random_difference(pair, specification, order, folder)
    if _is_replayed(pair, specification, order, verdict, folder):
        return None
    if _random_difference(pair, specification, order, folder):
        return None
    if pair.has_another_clock and not verdict.trace:
        return None
    return "Icarus shows no difference, neither on kc's inputs nor on random ones"


def _random_difference(pair, specification, order, folder):
    """It errs toward finding none: only the specification's x spread as far as they can."""
    implementation = Simulation(pair.implementation, order, folder / "implementation")
    rng = Random(pair.specification.text)
    for steps, starts_in_reset, fill in RUNS:
        stimulus = stimuli.at_random(order, steps, starts_in_reset, rng)
        demanded = specification.outputs(stimulus, KEEP, spreads_x=True)
        if difference := _difference(demanded, implementation.outputs(stimulus, fill, spreads_x=False)):
            return difference
    return None


def _is_replayed(pair, specification, order, verdict, folder):
    stimulus, choices = stimuli.of_verdict(order, verdict)
    implementation = Simulation(pair.implementation, order, folder / "implementation", choices)
    shown = [implementation.outputs(stimulus, ZEROS, spreads_x=True)]
    if _difference(specification.outputs(stimulus, KEEP, spreads_x=True), shown[0]):
        return True
    # An x spreads further in Icarus than it must. What the specification gives with every fill is known too.
    runs = [specification.outputs(stimulus, fill, spreads_x=False) for fill in FILLS]
    demanded = list(map(_agreed, *runs))
    shown += (implementation.outputs(stimulus, fill, spreads_x=fill % 2 == 0) for fill in FILLS)
    return any(_difference(demanded, outputs) for outputs in shown)


def _agreed(*rows):
    return "".join(bits[0] if len(set(bits)) == 1 else "x" for bits in zip(*rows, strict=True))


def _difference(demanded, shown):
    for step, (ours, theirs) in enumerate(zip(demanded, shown, strict=True)):
        if any(bit not in ("x", other) for bit, other in zip(ours, theirs, strict=True)):
            return f"in step {step} Icarus shows {ours} for the specification, and {theirs} for the other"
    return None
