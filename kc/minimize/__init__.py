"""A cover in, a smaller cover out. All effort is counted in steps, so results never depend on the load."""
