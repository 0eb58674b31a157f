"""Exact and weighted model counts."""
