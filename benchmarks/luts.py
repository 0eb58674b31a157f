"""The LUTs that kc's Verilog takes after synthesis, beside those of Espresso's PLA.

Yosys turns the Verilog into gates, and ABC optimises and maps those. The folder's expected.json has under
`luts` what the same script makes of Espresso's result.
"""

import re
import subprocess
import tempfile
from pathlib import Path
from statistics import geometric_mean, median

from harness import cases, heads, kc_report, parser_for, row

MODES = ("--overlap", "--overlap --style nested", "--share --overlap --style nested")
TO_GATES = "read_verilog logic.v; proc -norom; flatten; techmap; aigmap; opt_clean; write_blif logic.blif"
MAPPING = "read logic.blif; strash; dc2; dc2; dch; if -K 6; print_stats"


def luts_in(folder: Path) -> int:
    subprocess.run(["yosys", "-q", "-p", TO_GATES], cwd=folder, check=True, capture_output=True)
    said = subprocess.check_output(["berkeley-abc", "-q", MAPPING], cwd=folder, text=True)
    return int(re.findall(r"nd =\s*(\d+)", said)[0])


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--modes", nargs="+", type=int, default=range(len(MODES)), help=f"indices in {MODES}")
    options = parser.parse_args()
    recorded = {path: case["luts"] for path, case in cases(options.corpus, "").items() if case.get("luts")}
    heads("flags", "files", "LUTs", "larger on", "worst", "kc's median s", "longest s")
    for mode in (MODES[index] for index in options.modes):
        ratios, times = [], []
        for path, theirs in recorded.items():
            with tempfile.TemporaryDirectory() as folder:
                _, seconds = kc_report(
                    ["compile", path, "-o", f"{folder}/logic.v", "-j", 1, *mode.split()], 600
                )
                ratios.append(luts_in(Path(folder)) / theirs)
                times.append(seconds)
        mean, larger = geometric_mean(ratios), sum(ratio > 1 for ratio in ratios)
        row(f"`{mode}`", len(ratios), f"{mean:.3f}", larger, f"{max(ratios):.2f}", median(times), max(times))


if __name__ == "__main__":
    main()
