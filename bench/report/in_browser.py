"""Opens reports in headless Chromium, and fails on any console error or network request.

It sorts and filters a campaign's table, and leaves a screenshot beside each page.
Usage: bench/run bench/report/in_browser.py PAGE.html...
"""

import shutil
import subprocess
import sys
import time
from pathlib import Path

from common import ROOT
from playwright.sync_api import Page, sync_playwright


def exercise_table(page: Page) -> str:
    start = time.perf_counter()
    page.locator("#tasks th button").nth(2).click()
    cells = page.locator("#tasks tbody td:nth-child(3)").all_inner_texts()
    seconds = time.perf_counter() - start
    values = [float(cell) for cell in cells if cell]
    assert values and values == sorted(values, reverse=True), values

    total = page.inner_text("#place").split(" of ")[1]
    task = page.locator("#tasks tbody td").first.inner_text()
    page.fill("#filter", task)
    assert page.locator("#tasks tbody td").first.inner_text() == task
    page.fill("#filter", "")
    return f", {total} tasks sort in {seconds:.2f} s"


def check(page: Page, file: Path) -> bool:
    faults: list[str] = []
    own = (file.as_uri(), "data:")
    page.on("console", lambda note: faults.append(f"console: {note.text}"))
    page.on("pageerror", lambda error: faults.append(f"error: {error}"))
    page.on("request", lambda r: None if r.url.startswith(own) else faults.append(r.url))

    start = time.perf_counter()
    page.goto(file.as_uri())
    report = f"{file.stat().st_size / 1e6:.1f} MB opens in {time.perf_counter() - start:.1f} s"
    if page.locator("#tasks").count():
        report += exercise_table(page)
    page.screenshot(path=file.with_suffix(".png"), full_page=True)
    print(f"{file.name}: {report}; {'; '.join(faults) or 'no error and no request'}")
    return not faults


def main() -> int:
    subprocess.run([ROOT / "scripts" / "install-packages", "browser"], check=True)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=["--host-resolver-rules=MAP * ~NOTFOUND"],
        )
        size = {"width": 1200, "height": 900}
        verdicts = [check(browser.new_page(viewport=size), Path(f).resolve()) for f in sys.argv[1:]]
    return 0 if verdicts and all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
