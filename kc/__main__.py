"""The `kc` program."""

import gc
import sys


def run() -> None:
    # Searching the fresh modules for cycles, while importing and again on exit, finds none and takes long.
    gc.set_threshold(100_000)
    from kc.cli import main

    status = main()
    gc.freeze()
    sys.exit(status)


if __name__ == "__main__":
    run()
