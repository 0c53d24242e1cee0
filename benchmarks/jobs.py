"""The jacket and the pier, as whole commands."""

import shutil
import tempfile
from pathlib import Path

from timing import SHARED, command, one_plan, report


def jacket(folder, plan):
    workbook = Path(shutil.copy(SHARED / "jobs" / "jacket" / "jacket.xlsx", folder))
    scenario = SHARED / "jobs" / "jacket" / "jacket.toml"
    imported, _ = command("import", workbook)
    checked, _ = command("check", scenario)
    report("lcc import and lcc check on the jacket / one plan by damocles", imported + checked, plan, "2 or less")
    whole, kilobytes = command("run", scenario, "--export", "--out", folder)
    report("The jacket, with its page and exports / one plan by damocles", whole, plan, "15 or less")
    print(f"Peak memory: {kilobytes / 1024:.0f} MB (goal: 1,500 or less)")


def pier(folder, plan):
    whole, kilobytes = command("run", SHARED / "jobs" / "pier" / "pier.toml", "--export", "--out", folder)
    report("The pier, with its page and exports / one plan by damocles", whole, plan, "15 or less")
    print(f"Peak memory: {kilobytes / 1024:.0f} MB (goal: 1,500 or less)")


if __name__ == "__main__":
    plan = one_plan()
    with tempfile.TemporaryDirectory() as folder:
        pier(folder, plan)
        jacket(folder, plan)
