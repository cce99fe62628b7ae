"""Follows docs/recipes.md with made-up downloads. `python -m tests.support.recipes` redraws its figures."""

import os
import shlex
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

import frostgrid.plot
from PIL import Image

from tests.support.doc_blocks import ROOT, doc_blocks
from tests.support.files import run
from tests.support.made import downloads

PAGE = "docs/recipes.md"


def follow(most_points, *plot_options):
    """In the working folder. Returns what the commands said."""
    said = ""
    for block in (block for block in doc_blocks() if block.file == PAGE):
        if block.language == "python":
            sys.modules["cdsapi"] = SimpleNamespace(Client=lambda: downloads.Client(most_points))
            try:
                exec(block.text, {})
            finally:
                del sys.modules["cdsapi"]
            continue
        for line in block.text.replace("\\\n", " ").splitlines():
            match shlex.split(line):
                case ["curl", "-o", target, address] if address.endswith(downloads.SONDE):
                    downloads.sonde(target)
                case ["frostgrid", *arguments]:
                    said += run(*arguments).stderr
                case ["python", "-m", "frostgrid.plot", *arguments]:
                    assert frostgrid.plot.main([*arguments, *plot_options]) == 0
                case _:
                    raise AssertionError(f"{block}: nothing runs {line}")
    return said


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        follow(101, "--note", "Made-up air", "--dpi", "80")
        for picture in Path().glob("*.png"):
            Image.open(picture).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(
                ROOT / "docs/images" / picture, optimize=True
            )
