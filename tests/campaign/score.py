"""The results of a campaign, against its target."""

from collections import Counter

from campaign.trial import GRADES, RIGHT, UNDECIDED

MOST_UNDECIDED = 0.02  # some pairs differ only after more cycles than a search can reach


def meets_target(results):
    """Only what is right or undecided passes, so a pair that could not be judged fails too."""
    grades = Counter(result.grade for result in results)
    return grades.keys() <= {RIGHT, UNDECIDED} and grades[UNDECIDED] <= MOST_UNDECIDED * len(results)


def table(results):
    counts = Counter((result.answer, result.grade) for result in results)
    rows = [["kc's answer", *GRADES]]
    for answer in "equivalent", "different", "none":
        rows.append([answer, *(counts[answer, grade] for grade in GRADES)])
    rows.append(["all", *(sum(result.grade == grade for result in results) for grade in GRADES)])
    lines = [f"{name:<12}" + "".join(f"{cell:>11}" for cell in cells) for name, *cells in rows]
    outcome = "met" if meets_target(results) else "MISSED"
    target = f"none wrong, refused or unjudged, and at most {MOST_UNDECIDED:.0%} undecided"
    return "\n".join([*lines, f"{len(results)} pairs; the target is {outcome}: {target}"])
