"""Whether two machines agree: register correspondence, induction and traces. Start with machines.py."""
