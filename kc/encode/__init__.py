"""From a netlist to the problem that an engine solves. The clauses of P and N are made natively."""
