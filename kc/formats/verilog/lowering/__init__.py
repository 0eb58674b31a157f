"""From the RTLIL that Yosys writes to a netlist. flattening.py comes first, and cutting.py last."""
