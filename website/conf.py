"""Sphinx's settings."""

import re
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config

project = "scc_kit"
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.mathjax",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
]

nb_execution_mode = "off"
nb_merge_streams = True
myst_enable_extensions = ["amsmath", "dollarmath", "strikethrough"]
myst_dmath_double_inline = True
myst_heading_anchors = 6
suppress_warnings = ["myst.header"]  # a solution keeps the heading level of its exercise
highlight_language = "text"

add_module_names = False
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented_params"
napoleon_use_ivar = True
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"

html_theme = "sphinx_book_theme"
html_title = project
html_favicon = "static/icon.svg"
html_static_path = ["static"]
html_css_files = ["site.css", "home.css"]
html_js_files = [("figures.js", {"defer": "defer"})]
html_copy_source = False
html_use_index = False
html_domain_indices = False
html_context = {"default_mode": "auto"}
html_theme_options = {
    "footer_content_items": [],
    "navbar_persistent": [],
    "search_bar_text": "Search the course",
    "show_toc_level": 2,
    "use_download_button": False,
    "use_fullscreen_button": False,
}


def add_files(app: Sphinx, config: Config) -> None:
    files = Path(app.srcdir).parent / "files"
    config.html_extra_path = [str(files)]
    if (files / "_static/mathjax.js").exists():
        config.mathjax_path = "mathjax.js"


def read_as_plain_text(
    app: Sphinx, what: str, name: str, item: object, options: object, lines: list[str]
) -> None:
    """Docstrings mark code with one backtick, and mean a bar as a bar. reStructuredText does neither."""

    def translated(match: re.Match[str]) -> str:
        return f"\\ ``{match[1]}``\\ " if match[1] else "\\|"

    lines[:] = [re.sub(r"`+([^`]+)`+|\|", translated, line) for line in lines]


def setup(app: Sphinx) -> None:
    app.connect(
        "autodoc-process-docstring", read_as_plain_text, priority=400
    )  # before Napoleon adds its markup
    app.connect("config-inited", add_files)
