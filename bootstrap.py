"""Installs postproc into .venv beside this file, then checks the sample or runs the tests.

python bootstrap.py sample
python bootstrap.py test [pytest's arguments]
"""

import argparse
import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def install(requirement: str) -> None:
    """Does nothing if this was installed before and what the build reads is unchanged."""
    inputs = [ROOT / "pyproject.toml", *(ROOT / "postproc" / "locale").rglob("*.po")]
    wanted = b"".join(path.read_bytes() for path in inputs) + f"{ROOT} {requirement}".encode()
    stamp = ENVIRONMENT / f"installed-{hashlib.sha256(wanted).hexdigest()[:12]}"
    if stamp.exists() and PYTHON.exists():
        return
    print("Installing into .venv; the first time takes a minute or two.", file=sys.stderr)
    try:
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([str(PYTHON), *pip, "--editable", requirement], cwd=ROOT, check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"The installation failed: {error}\nOn Debian or Ubuntu it needs python3-venv.")
    stamp.touch()


def main() -> int:
    if sys.version_info[:2] < OLDEST_PYTHON:
        sys.exit(f"postproc needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    parser = argparse.ArgumentParser(description="Install postproc into .venv, and run it.")
    parser.add_argument("job", choices=["sample", "test"])
    parser.add_argument("rest", nargs=argparse.REMAINDER, help="passed on to the job")
    arguments = parser.parse_args()
    if arguments.job == "sample":
        install(".")
        job = ["postproc", "check", "sample_results/culvert/case.toml", "--out", "out"]
    else:
        install(".[test]")
        job = ["pytest"]
    return subprocess.run([str(PYTHON), "-m", *job, *arguments.rest], cwd=ROOT).returncode


if __name__ == "__main__":
    sys.exit(main())
