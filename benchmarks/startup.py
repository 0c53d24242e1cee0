"""The whole command, beside importing the libraries that do the work."""

import compileall
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import SCENARIOS, report, seconds


def timed(*command):
    return seconds(lambda: subprocess.run(command, check=True, capture_output=True), 7)


if __name__ == "__main__":
    # pip compiles what it installs, but not a checkout. Without this, the time could include compiling lcc.
    compileall.compile_dir(SCENARIOS.parent / "lcc", quiet=1)
    lcc = Path(sys.executable).with_name("lcc")
    imports = timed(sys.executable, "-c", "import numpy, scipy.special, pandas, plotly.graph_objects")
    with tempfile.TemporaryDirectory() as folder:
        report(
            "The coal pier / the imports",
            timed(lcc, "run", SCENARIOS / "coal_pier.toml", "--out", folder),
            imports,
            "3 or less",
        )
    report("Help / the imports", timed(lcc, "--help"), imports, "below 1")
