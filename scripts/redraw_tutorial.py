"""Run the commands of the tutorial, rewrite the output that it quotes, and retake the picture of the page."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[1]
GUIDE = ROOT / "docs/your-network"
TUTORIAL = GUIDE / "tutorial.md"


def requoted(text: str, folder: Path) -> str:
    """`text` with the block after each command replaced by what the command prints."""
    shutil.copy(GUIDE / "tutorial" / "helsinki.csv", folder)
    for name, content in re.findall(r"`([\w.]+)`:\n\n```csv\n(.*?)```", text, re.DOTALL):
        (folder / name).write_text(content, encoding="utf-8")

    def run(found: re.Match[str]) -> str:
        command = [sys.executable, "-m", "planar_bench.cli", *shlex.split(found[2])]
        environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"}
        printed = subprocess.check_output(command, cwd=folder, env=environment, encoding="utf-8")
        return f"{found[1]}{printed}```"

    return re.sub(r"(```sh\nplanar-bench ([^\n]*)\n```\n\n```text\n).*?```", run, text, flags=re.DOTALL)


def photograph(page_file: Path, picture: Path) -> None:
    """The whole network, with the card of the link that matters most."""
    chromium = shutil.which("chromium") or sys.exit("The picture needs chromium on the PATH.")
    with sync_playwright() as driver:
        offline = ["--host-resolver-rules=MAP * ~NOTFOUND", "--disable-background-networking"]
        browser = driver.chromium.launch(executable_path=chromium, args=offline)
        page = browser.new_page(viewport={"width": 1440, "height": 800}, device_scale_factor=1)
        page.goto(page_file.as_uri())
        page.click("#list tbody tr")
        page.click("#whole")
        page.mouse.move(0, 0)
        page.screenshot(path=picture)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        TUTORIAL.write_text(requoted(TUTORIAL.read_text(encoding="utf-8"), Path(scratch)), encoding="utf-8")
        photograph(Path(scratch) / "cut.html", GUIDE / "page.png")
