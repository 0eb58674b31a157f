"""The data that the stages hand to each other. Nothing here does I/O."""
