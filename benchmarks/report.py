"""Time the demo's report, and picture its first screen: python benchmarks/report.py [PICTURE]"""

import io
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

import euroalm


def first_screen(page: Path, picture: Path) -> None:
    from PIL import Image
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        browser = driver.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=["--disable-gpu", "--disable-quic", "--disable-lcd-text"],
            chromium_sandbox=not (hasattr(os, "geteuid") and os.geteuid() == 0),
        )
        tab = browser.new_page(viewport={"width": 1120, "height": 900}, device_scale_factor=1.5)
        tab.goto(page.as_uri())
        box = tab.locator("#summary").bounding_box()
        area = {"x": 0, "y": 0, "width": 1120, "height": box["y"] + box["height"] + 16}
        image = Image.open(io.BytesIO(tab.screenshot(clip=area)))
    image.convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(picture, optimize=True)


def main() -> None:
    euroalm.value("demo")  # so that compiling is not timed
    with tempfile.TemporaryDirectory() as folder:
        start = time.process_time()
        report = euroalm.report("demo")
        computed = time.process_time()
        page, *_ = report.write(folder)
        print(f"CPU seconds: {computed - start:.0f} to compute", end=", ")
        print(f"{time.process_time() - computed:.0f} to write")
        print(*report.warnings or ["No warning"], sep="\n")
        print(f"The page: {page.stat().st_size / 1e6:.2f} MB")
        if len(sys.argv) > 1:
            first_screen(page, Path(sys.argv[1]))


if __name__ == "__main__":
    main()
