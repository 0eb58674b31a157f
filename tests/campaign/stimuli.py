"""Inputs for a simulation. A step is a string with the bits of all inputs and inouts."""

CLOCKS = ("clk", "clk2", "gate")
RESET_LEVELS = {"rst": "1", "rst_n": "0"}  # at which each acts
RESETTING = 0.03  # the share of changes of data that come with a reset; a 5-bit counter can wrap between two
BIASES = [
    0.5,
    0.5,
    0.15,
    0.85,
]  # how often an input's bits are 1; an enable must be held for a count to get far
BIAS_STEPS = 100  # for which the inputs keep their biases
STEPS_IN_A_CYCLE = 3  # of a trace: its inputs, the edge of the clocks, and their return


def at_random(order, steps, starts_in_reset, rng):
    """In a step either one clock changes, or all else does."""
    clocks = [bus.name for bus in order if bus.name in CLOCKS]
    values, stimulus = {clock: rng.choice("01") for clock in clocks}, []
    for step in range(steps):
        if step % BIAS_STEPS == 0:
            biases = {bus: rng.choice(BIASES) for bus in order}
        if clocks and step % STEPS_IN_A_CYCLE:
            clock = rng.choice(clocks)
            values[clock] = _inverse(values[clock])
        else:
            is_in_reset = rng.random() < RESETTING or (starts_in_reset and step < 4 * STEPS_IN_A_CYCLE)
            for bus in order:
                if level := RESET_LEVELS.get(bus.name):
                    values[bus.name] = level if is_in_reset else _inverse(level)
                elif bus.name not in clocks:
                    values[bus.name] = "".join("01"[rng.random() < biases[bus]] for _ in range(bus.width))
        stimulus.append("".join(values[bus.name] for bus in order))
    return stimulus


def of_verdict(order, verdict):
    """The stimulus of kc's trace or counterexample, and the values that it gives the implementation's x."""
    trace = verdict.trace
    if not trace:
        return [_step(order, verdict.counterexample or {})], {}
    if trace.is_by_events:
        stimulus = [_step(order, inputs) for inputs in trace.inputs]
        return stimulus, dict(enumerate([trace.start, *trace.choices]))
    stimulus, choices = [], {0: trace.start}
    for inputs in trace.inputs:
        ticked = inputs | {clock: 1 - inputs[clock] for clock in trace.clocks}
        stimulus += _step(order, inputs), _step(order, ticked), _step(order, inputs)
    for cycle, values in enumerate(trace.choices):
        choices[STEPS_IN_A_CYCLE * cycle + 2] = values
    return stimulus, choices


def _step(order, inputs):
    return "".join(str(inputs.get(bus.bit(k), 0)) for bus in order for k in reversed(range(bus.width)))


def _inverse(bit):
    return "1" if bit == "0" else "0"
