"""Files in which each point has its place: the contents of ROMs, and `.truth` files."""
