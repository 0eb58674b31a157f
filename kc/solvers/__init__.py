"""dd, python-sat and simulation, for the proofs alone. The engines use none of this."""
