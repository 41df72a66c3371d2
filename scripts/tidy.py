"""Runs clang-tidy on the C and C++ sources, skipping those that passed before in the same form."""

import functools
import hashlib
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INCLUDE_FOLDERS = [ROOT / name for name in ("include", "src", "tests", "mpi_tests", "bench")]
PROJECT_INCLUDE = re.compile(r'^#include ["<]([^">]+)[">]', re.MULTILINE)

# GCC's flags that clang does not know.
EXTRA_ARGUMENTS = ["-Wno-unknown-warning-option", "-Wno-ignored-optimization-argument"]


@functools.cache
def included_files(source: Path) -> list[Path]:
    names = PROJECT_INCLUDE.findall(source.read_text())
    candidates = [folder / name for name in names for folder in [source.parent, *INCLUDE_FOLDERS]]
    return [path for path in candidates if path.is_file()]


def cache_key(source: Path, command: str, tool: bytes) -> str:
    """A hash of all that the verdict depends on, apart from the system's headers."""
    files = [source]
    for file in files:
        files.extend(path for path in included_files(file) if path not in files)

    flags = [flag for flag in command.replace(str(ROOT), "").split() if not flag.startswith("-I")]
    digest = hashlib.sha256(tool + " ".join(flags).encode())
    for file in files:
        digest.update(file.read_bytes())
    return digest.hexdigest()


def passes(source: Path, stamp: Path) -> bool:
    if stamp.exists():
        return True

    extra = [f"--extra-arg={argument}" for argument in EXTRA_ARGUMENTS]
    command = ["clang-tidy", "--quiet", "-p", str(ROOT / "build"), *extra, str(source)]
    outcome = subprocess.run(command, capture_output=True, text=True, check=False)
    if outcome.returncode != 0:
        print(outcome.stdout or outcome.stderr, flush=True)
        return False
    stamp.touch()
    return True


def main() -> int:
    stamps = Path(os.environ["PTNEST_CACHE"]) / "tidy"
    stamps.mkdir(exist_ok=True)
    version = subprocess.check_output(["clang-tidy", "--version"]).split(b"\n")[0]
    tool = version + (ROOT / ".clang-tidy").read_bytes()

    chosen = [Path(argument).resolve() for argument in sys.argv[1:]] or [ROOT]
    entries = json.loads((ROOT / "build" / "compile_commands.json").read_text())
    jobs = {
        source: stamps / cache_key(source, entry["command"], tool)
        for entry in entries
        if (source := Path(entry["file"]).resolve()).suffix in (".c", ".cpp")
        and any(source.is_relative_to(path) for path in chosen)
    }

    with ThreadPoolExecutor(int(os.environ.get("PTNEST_JOBS", os.cpu_count() or 1))) as pool:
        verdicts = list(pool.map(passes, jobs.keys(), jobs.values()))
    print(f"clang-tidy: {sum(verdicts)} of {len(verdicts)} sources are clean")
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
