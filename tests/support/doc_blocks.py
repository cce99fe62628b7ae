"""The fenced blocks of the README and the docs, for the tests that run them."""

from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FENCE = "```"


@dataclass(frozen=True)
class Block:
    file: str  # From the repository's root, as "docs/gpu.md".
    heading: str  # The nearest above it, without its #.
    language: str  # Empty if the fence has no tag.
    text: str
    line: int  # Of the opening fence, from 1.

    def __str__(self):
        return f"{self.file}:{self.line}"


def blocks_in(markdown, file):
    heading, opened, body = "", None, []
    for number, line in enumerate(markdown.splitlines(), 1):
        is_fence = line.lstrip().startswith(FENCE)
        if opened is None and is_fence:
            opened, indent, language, body = number, line.index(FENCE), line.strip(" `"), []
        elif opened is None and line.startswith("#"):
            heading = line.lstrip("#").strip()
        elif is_fence:
            yield Block(file, heading, language, "".join(body), opened)
            opened = None
        elif opened is not None:
            body.append(line[indent:] + "\n")
    if opened is not None:
        raise ValueError(f"{file}:{opened}: the block is never closed")


def doc_blocks(*languages):
    """Every block, page by page; or only those in the given languages, where "" means untagged."""
    pages = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
    found = [block for page in pages for block in blocks_in(page.read_text(), str(page.relative_to(ROOT)))]
    return [block for block in found if not languages or block.language in languages]
