"""The whole `lcc run`, with its dashboard, on registers whose rows each have their own thickness and history.

Usage: structure.py [ROWS]...    (300 and 10,000 by default; 100,000 takes a quarter of an hour)
"""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from timing import SHARED, command, one_plan, report

GOALS = {300: "5 or less", 10_000: "20 or less, and 1.5 GB", 100_000: "200 or less, and 4 GB"}


def write_register(rows, folder):
    subprocess.run([sys.executable, SHARED / "jobs" / "make_register.py", str(rows), folder], check=True)
    return folder / "register.toml"


def unround_thicknesses(folder):
    """The generator has twelve thicknesses. With one for each row, no two rows share their paths."""
    with (file := folder / "register.csv").open() as opened:
        rows = list(csv.DictReader(opened))
    for row, factor in zip(rows, np.random.default_rng(0).uniform(0.97, 1.03, len(rows)), strict=True):
        row["thickness (mm)"] = row["critical_depth (mm)"] = f"{float(row['thickness (mm)']) * factor:.5f}"
    with file.open("w", newline="") as opened:
        writer = csv.DictWriter(opened, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def run(scenario, *options):
    """The seconds that the command takes. It prints the peak memory, and what the summary says of the campaigns."""
    with (printed := scenario.with_name("summary.txt")).open("w") as output:
        taken, kilobytes = command("run", scenario, "--out", scenario.parent, *options, output=output)
    print(f"  {kilobytes / 1e6:.2f} GB, and a page of {scenario.with_suffix('.html').stat().st_size / 1e6:.1f} MB")
    for line in printed.read_text().splitlines():
        if line.startswith(("Send", "No strategy", "These campaigns", "The least")):
            print(f"  {line}")
    return taken


if __name__ == "__main__":
    plan = one_plan()
    for rows in map(int, sys.argv[1:] or (300, 10_000)):
        with tempfile.TemporaryDirectory() as name:
            scenario = write_register(rows, Path(name))
            report(f"{rows:,} rows / one plan by damocles", taken := run(scenario), plan, GOALS.get(rows, ""))
            if rows == 10_000:
                report("The same on one core / on two", taken, run(scenario, "--jobs", "2"))
            if rows == 300:
                unround_thicknesses(Path(name))
                report("The same with 300 thicknesses / with 12", run(scenario), taken)
