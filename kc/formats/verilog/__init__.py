"""Verilog. Yosys parses and elaborates it, and kc gives the result its meaning."""
