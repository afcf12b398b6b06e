"""Runs the examples of docs/python.md, and has mypy check them. Usage: check_python_page.py FOLDER PYTHON [RUNNER]

PYTHON has the engine installed, and runs the examples unless RUNNER does. mypy comes from the Python of this script.
"""

from __future__ import annotations

import os
import re
import subprocess
import sys
from pathlib import Path

PAGE = Path(__file__).resolve().parents[1] / "docs" / "python.md"
# What mypy must refuse. It would let this pass if the engine's types were not found.
_MISTAKE = 'import sam_recon\nsam_recon.open_project("models").crs + 1\n'


def check_page(folder: Path, python: Path, runner: Path | None = None) -> str:
    """Returns what the examples print."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "MYPY"))}

    def run(*command: str | Path, status: int = 0) -> str:
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        if done.returncode != status:
            raise SystemExit(f"{command[-1]} gave status {done.returncode}:\n{done.stdout}{done.stderr}")
        return done.stdout

    examples = re.findall(r"^```python\n(.*?)^```", PAGE.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
    (folder / "examples.py").write_text("\n".join(examples), encoding="utf-8")
    (folder / "mistake.py").write_text(_MISTAKE, encoding="utf-8")
    mypy = (sys.executable, "-m", "mypy", "--strict", "--python-executable", python)
    run(*mypy, "examples.py")
    if "[operator]" not in run(*mypy, "mistake.py", status=1):
        raise SystemExit("mypy does not see the engine's types.")
    return run(runner or python, "examples.py")


if __name__ == "__main__":
    print(check_page(*(Path(word).absolute() for word in sys.argv[1:])))
