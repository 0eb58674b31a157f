"""Proofs of covers, forms and counts. They share no code with the engines, whose results they check."""
