"""Compile logic to disjoint sums of products."""
