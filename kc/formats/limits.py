"""The largest input that kc reads. Each limit is checked before the memory for it is taken."""

FILE_BYTES = 1 << 30
EXPANDED_BYTES = 1 << 28  # of compressed input
PORTS = 4_000_000  # inputs, and outputs, with latches counted among both
GATES = 100_000_000  # that an AIGER header may announce
FLATTENED_PINS = 30_000_000  # that the instances of a BLIF hierarchy may add up to
DIGITS = 18  # of a count, an index or a literal
WEIGHT_DIGITS = 1000  # the length of a weight, and the size of its exponent
MULTIPLIER_DIGITS = 100_000  # of a whole multiplier; converting it takes their square
TABLE_CELLS = 30_000_000  # of a truth table with a row for each point or cube
TABLE_INPUTS = 24  # of a `.truth` file or a ROM, in which each point has a place
WORD_BITS = 4096  # of a ROM's word, or of a bus in a table
ROM_BITS = 1 << 27  # its words times their width, since one short line can repeat a word
SEARCHED_FILES = 10_000  # that the `.search` lines of a BLIF may lead to, and that a `.f` file may list
NESTED_LISTS = 64  # `.f` files within each other
