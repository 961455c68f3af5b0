"""The pages of the API reference. They only name things: Sphinx takes the text from the docstrings."""

import inspect
import pkgutil
from importlib import import_module
from types import ModuleType

import scc_kit
from scc_kit import chapters

INDEX = "api/index"
SHARED = ["scc_kit", "scc_kit.milp", "scc_kit.studies", "scc_kit.views", "scc_kit.course"]


def pages() -> dict[str, str]:
    doors = [f"{chapters.__name__}.{module.name}" for module in pkgutil.iter_modules(chapters.__path__)]
    texts = {name: _module_page(name) for name in SHARED}
    texts["methods"] = _methods_page()
    texts |= {name: _door_page(name) for name in doors}
    index = _heading("API reference", "=") + ".. toctree::\n   :maxdepth: 1\n\n"
    index += "".join(f"   {name}\n" for name in texts)
    return {f"{INDEX}.rst": index} | {f"api/{name}.rst": text for name, text in texts.items()}


def _heading(text: str, underline: str) -> str:
    return f"{text}\n{underline * len(text)}\n\n"


def _module_page(name: str) -> str:
    return _heading(name, "=") + f".. automodule:: {name}\n\n" + _calls(import_module(name), indexed=True)


def _door_page(name: str) -> str:
    """A chapter's calls, and those of the modules that it hands to its lessons. Doors share some."""
    door = import_module(name)
    title = name.removeprefix("scc_kit.")
    text = _heading(title, "=") + f".. automodule:: {name}\n\n" + _calls(door, indexed=False)
    for member in door.__all__:
        if inspect.ismodule(module := getattr(door, member)):
            text += _heading(member, "-") + f".. automodule:: {module.__name__}\n   :no-index:\n\n"
            text += _calls(module, indexed=False)
    return text


def _calls(module: ModuleType, indexed: bool) -> str:
    own = [name for name, item in vars(module).items() if getattr(item, "__module__", "") == module.__name__]
    index = "" if indexed else "   :no-index:\n"
    text = f".. currentmodule:: {module.__name__}\n\n"
    for name in getattr(module, "__all__", own):
        item = getattr(module, name)
        if name.startswith("_") or not item.__doc__:
            continue
        if inspect.isclass(item):
            text += f".. autoclass:: {name}\n   :members:\n{index}\n"
        elif inspect.isroutine(inspect.unwrap(item)):
            text += f".. autofunction:: {name}\n{index}\n"
    return text


def _methods_page() -> str:
    """Each method's own parameters, which `solve` takes as keywords."""
    text = _heading("Methods", "=")
    for name, method in scc_kit.METHODS.items():
        search = inspect.unwrap(method.search)
        text += (
            _heading(name, "-")
            + f".. autofunction:: {search.__module__}.{search.__name__}\n   :no-index:\n\n"
        )
    return text
