"""Runs the commands in the README and the docs, each page in a folder of its own."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = Path(os.environ["PTNEST_PROGRAM"])
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

# These build or install the project. CI itself runs scripts/, and test_packages.py the others.
BUILDS = ("scripts/", "bench/run", "cmake ", "cpack ", "pip ", "sudo ")


def script_of(page):
    lines = []
    for language, text in re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text(), re.M | re.S):
        if language == "python":
            lines += ["cat >> example.py <<'END'", text, "END"]
        else:
            lines += [c for c in text.replace("\\\n", "").splitlines() if not c.startswith(BUILDS)]
    return "\n".join([*lines, "if [[ -f example.py ]]; then python example.py; fi"])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_of_a_page_run(page, tmp_path):
    shutil.copytree(ROOT / "configs", tmp_path / "configs")
    # Some examples write into build/, and would refuse what an earlier run left in the real one.
    (tmp_path / "build").mkdir()
    (tmp_path / "build" / "ptnest").symlink_to(PROGRAM)
    (tmp_path / "include").symlink_to(ROOT / "include")
    path = os.pathsep.join(
        [str(PROGRAM.parent), str(Path(sys.executable).parent), os.environ["PATH"]]
    )
    environment = {**os.environ, "PATH": path, "XDG_DATA_HOME": str(tmp_path / "data")}
    command = ["bash", "-euxo", "pipefail", "-c", script_of(page)]
    subprocess.run(command, cwd=tmp_path, env=environment, stdin=subprocess.DEVNULL, check=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_and_scripts_of_a_page_exist(page):
    text = page.read_text()
    links = [page.parent / link for link in re.findall(r"\]\((?!https?:)([^)#]+)", text)]
    scripts = [
        ROOT / name for name in re.findall(r"(?<![\w/])((?:scripts|bench)/[\w/.-]*\w)", text)
    ]
    assert [path for path in links + scripts if not path.exists()] == []


def test_every_example_file_is_used_by_a_command():
    texts = "\n".join(script_of(page) for page in PAGES)
    unused = {path for path in (ROOT / "configs").rglob("*") if path.is_file()}
    unused -= set((ROOT / "configs" / "library").iterdir())  # test_packages.py builds these.

    def is_named(path):
        folder = path.parent.relative_to(ROOT)
        whole_folder = folder != Path("configs") and re.search(rf"{folder.name}/?(\s|$)", texts)
        return path.name in texts or whole_folder

    while named := set(filter(is_named, unused)):
        unused -= named
        texts += "\n".join(
            p.read_text() for p in named if p.suffix in (".ini", ".csv", ".tim", ".txt")
        )
    assert sorted(unused) == []


def commands():
    text = subprocess.check_output([PROGRAM, "--help"], text=True)
    return re.findall(
        r"^  ([a-z-]+(?: [a-z-]+)?)(?:  |$)", text.split("Commands:")[1], re.MULTILINE
    )


@pytest.mark.parametrize("command", commands())
def test_help_has_an_example_of_real_options_and_a_mistyped_one_gets_a_suggestion(command):
    text = subprocess.check_output([PROGRAM, *command.split(), "--help"], text=True)
    options, example = text.split("\nExample:\n")
    assert f"ptnest {command}" in example
    assert [
        flag for flag in re.findall(r" (--[\w-]+)", example) if f"  {flag}" not in options
    ] == []

    analysis = ["--analysis", "analytic"] if command == "campaign" else []
    answer = subprocess.run(
        [PROGRAM, *command.split(), *analysis, "--confg"], capture_output=True, text=True
    )
    assert answer.returncode == 2 and "did you mean 'config'" in answer.stderr
