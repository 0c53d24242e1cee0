"""Building a member's paths and evaluating its plans, beside damocles on the same disk."""

from peers import DISK, damocles_disk
from timing import report, seconds

import lcc

if __name__ == "__main__":
    report("The disk, damocles / lcc", seconds(damocles_disk, 2), seconds(lambda: lcc.run(DISK), 7), "120 or more")
    theirs, ours = damocles_disk(), lcc.run(DISK)["strategies"]
    print(f"Uninspected: {theirs.pof:.4g} and {ours['never']['expected_failures']:.4g}")
    print(f"Inspected: {theirs.inspection.pof_inspected:.3g} and {ours['every-4']['expected_failures']:.3g}")
