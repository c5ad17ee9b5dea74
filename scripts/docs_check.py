"""Runs every shell block of the front-door pages that starts with `queueloc`, as typed, in a scratch folder."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from running import BINARY, ROOT, build

PAGES = [
    "README.md",
    "docs/planner.md",
    "docs/researcher.md",
    "docs/hours-and-rules.md",
    "docs/methods.md",
    "docs/board.md",
    "docs/reports.md",
    "docs/sweeps.md",
    "docs/other-solvers.md",
]


def main() -> int:
    build()
    environment = os.environ | {"PATH": f"{BINARY.parent}{os.pathsep}{os.environ['PATH']}"}
    passed = failed = 0
    for page in PAGES:
        with tempfile.TemporaryDirectory() as folder:
            for shipped in ("instances", "studies"):
                shutil.copytree(ROOT / shipped, Path(folder) / shipped)
            for block in re.findall(r"^```sh\n(queueloc .*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE):
                run = subprocess.run(
                    ["bash", "-ec", block], cwd=folder, env=environment, capture_output=True, text=True
                )
                is_good = run.returncode == 0 and "warning" not in run.stderr
                print(f"{page}: {block.splitlines()[0]} ... {'ok' if is_good else 'FAILED ' + run.stdout + run.stderr}")
                passed, failed = passed + is_good, failed + (not is_good)
    print(f"docs check: {passed} passed; {failed} failed")
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main())
