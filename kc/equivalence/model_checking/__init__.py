"""Reachability in a transition system: bounded model checking, and the search for an invariant."""
