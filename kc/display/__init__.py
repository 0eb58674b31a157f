"""Covers as pictures and pages, for notebooks and browsers. None has a script or loads a resource."""
