"""Truth tables, Karnaugh maps and state tables."""
