"""Truth tables, ROM dumps and state tables."""
