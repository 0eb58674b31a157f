"""Pickled verdicts of kc 0.1 name the module `kc.proof.verdict`. This leads them to its present place."""

import sys

from kc.equivalence import verdict

sys.modules[f"{__name__}.verdict"] = verdict
