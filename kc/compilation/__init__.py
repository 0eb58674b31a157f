"""From a netlist to covers: the run, its tasks and its checkpoints."""
