"""The ISCAS bench format."""
