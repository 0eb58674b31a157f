"""The largest input that kc reads. Each limit is checked before the memory for it is taken."""

FILE_BYTES = 1 << 30
GUNZIPPED_BYTES = 1 << 28
PORTS = 4_000_000  # inputs, and outputs, with latches counted among both
GATES = 100_000_000  # that an AIGER header may announce
FLATTENED_PINS = 30_000_000  # that the instances of a BLIF hierarchy may add up to
DIGITS = 18  # of a count, an index or a literal
WEIGHT_DIGITS = 1000  # the length of a weight, and the size of its exponent
MULTIPLIER_DIGITS = 100_000  # of a whole multiplier; converting it takes their square
