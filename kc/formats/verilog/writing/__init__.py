"""Covers and factored forms as a Verilog module."""
