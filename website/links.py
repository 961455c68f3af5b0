"""Turns links that work in Jupyter and on a git host into links that work on the site."""

import posixpath
import re
from urllib.parse import unquote, urlsplit

from myst_parser.mdit_to_docutils.base import default_slugify

from website.contents import Page

CODE_OR_MATHS = r"(?P<fence>`+).*?(?P=fence)|\$\$.*?\$\$"
LINK = re.compile(rf"{CODE_OR_MATHS}|\[(?P<text>[^\[\]]*)\]\((?P<target>[^)\s]+)\)", re.DOTALL)


def _name_of(target: str, page: Page) -> str | None:
    """The path in the repository that a link leads to. None for a link to the web."""
    parts = urlsplit(target)
    if parts.scheme or parts.netloc:
        return None
    if not parts.path:
        return page.name
    return posixpath.normpath(posixpath.join(posixpath.dirname(page.name), unquote(parts.path)))


def linked_files(page: Page) -> set[str]:
    """The pictures and other files of the repository that a page needs beside it."""
    names = {_name_of(match["target"], page) for match in LINK.finditer(page.prose) if match["target"]}
    inside = {name for name in names if name and not name.startswith(("../", "/"))}
    return {name for name in inside if (page.root / name).is_file()}


def for_site(markdown: str, page: Page) -> str:
    def rewritten(match: re.Match[str]) -> str:
        name = match["target"] and _name_of(match["target"], page)
        if not name:
            return match[0]
        if (page.root / name).is_dir():  # a folder has no page
            return match["text"]
        file, _, anchor = match["target"].partition("#")
        if anchor and name.endswith(".ipynb"):  # Jupyter keeps a heading's capitals and punctuation
            return f"[{match['text']}]({file}#{default_slugify(unquote(anchor))})"
        return match[0]

    return LINK.sub(rewritten, markdown)
