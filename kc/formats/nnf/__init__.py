"""d-DNNF, with its legend."""
