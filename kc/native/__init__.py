"""The C++ core: the loops that run once for each propagation or cube. It knows no files and no names."""
