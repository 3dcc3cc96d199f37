"""What MkDocs does to a page before it reads the Markdown."""

import re

_NAMED_BLOCK = re.compile(r"^```(\w+) ([\w.-]+)$", re.M)


def on_page_markdown(markdown: str, **_: object) -> str:
    """A block that opens with a language and a file's name is shown under that name."""
    return _NAMED_BLOCK.sub(r'```\1 title="\2"', markdown)
