"""The address of the public repository, and the Binder links that follow from it."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, urlsplit


@dataclass(frozen=True)
class Repository:
    address: str

    @classmethod
    def at(cls, address: str) -> "Repository":
        parts = urlsplit(address)
        if parts.scheme not in ("http", "https") or not parts.hostname or not parts.path.strip("/"):
            raise ValueError(f"'{address}' is not a repository's web address, like https://HOST/OWNER/NAME.")
        if "@" in parts.netloc:
            raise ValueError("The repository's address holds a login, which every page would publish.")
        if parts.query or parts.fragment or (parts.hostname == "github.com" and _depth(parts.path) != 2):
            raise ValueError(f"'{address}' is not the top of a repository, like https://HOST/OWNER/NAME.")
        return cls(address.rstrip("/").removesuffix(".git"))

    def binder(self, notebook: str) -> str:
        """The link that opens a notebook, given by its path in the repository."""
        parts = urlsplit(self.address)
        source = (
            f"gh{parts.path}" if parts.hostname == "github.com" else f"git/{quote(self.address, safe='')}"
        )
        return f"https://mybinder.org/v2/{source}/HEAD?urlpath={quote(f'lab/tree/{notebook}', safe='')}"


def _depth(path: str) -> int:
    return len(path.strip("/").split("/"))


def configured_address(root: Path) -> str | None:
    project = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return {name.lower(): address for name, address in project.get("urls", {}).items()}.get("repository")
