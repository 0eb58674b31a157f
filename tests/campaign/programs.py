"""Running Yosys and Icarus."""

import subprocess

MOST_SECONDS = 60  # each takes less than one, unless a loop oscillates


class ProgramFailure(Exception):
    pass


class Unending(ProgramFailure):
    pass


def run(*command, folder):
    """What it prints."""
    try:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise Unending(f"{command[0]} does not end") from None
    if done.returncode:
        raise ProgramFailure(f"{command[0]} fails: {done.stdout}{done.stderr}")
    return done.stdout
