"""Where `ptnest report` arrives. The program has the help, and has checked the options' names."""

import argparse
import sys

from ptnest.errors import InputError
from ptnest.report import write_report


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def _truths(text: str) -> dict[str, float]:
    try:
        return {name.strip(): float(value) for name, value in (p.split("=") for p in _names(text))}
    except ValueError:
        raise InputError(f"--truths: {text!r} is not of the form A=1,B=2") from None


def main() -> int:
    parser = argparse.ArgumentParser(prog="ptnest report")
    parser.add_argument("file")
    parser.add_argument("--outfile")
    parser.add_argument("--figures")
    parser.add_argument("--format", default="png", type=str.lower, choices=["png", "pdf"])
    for name in ("--parameters", "--truths", "--columns"):
        parser.add_argument(name, default="")
    arguments = parser.parse_args()

    # corner would import ArviZ, if it is there, which takes seconds and is of no use here.
    sys.modules["arviz"] = None  # type: ignore[assignment]
    try:
        page = write_report(
            arguments.file,
            arguments.outfile,
            figures=arguments.figures,
            figure_format=arguments.format,
            parameters=_names(arguments.parameters),
            truths=_truths(arguments.truths),
            columns=_names(arguments.columns),
        )
    except (InputError, OSError) as error:
        print(f"ptnest: error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    print(page)
    return 0


if __name__ == "__main__":
    sys.exit(main())
