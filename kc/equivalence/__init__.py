"""Whether two designs agree. Start with comparison.py."""
