"""Expressions and equations, in several notations."""
