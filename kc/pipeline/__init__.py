"""Drives the stages over all outputs of a netlist: on workers, within limits, and past a kill."""
