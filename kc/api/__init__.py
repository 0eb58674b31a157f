"""The one way into kc, for Python and for the command line alike.

Each verb has a module with its options, its result, and `run(options, context)`. The public function wraps
`run`, and raises where a limit stopped it. The command line calls `run` too, and prints the result.
"""
