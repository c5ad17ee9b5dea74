"""Where results go: files, notebooks, and other libraries' objects."""

import html
import importlib
import os
from collections.abc import Collection
from types import ModuleType

from . import _core
from ._keywords import FilePath
from ._tables import is_path
from .errors import keyword_error


def write(path: FilePath, contents: str | bytes, inputs: list[str]) -> None:
    _core.write(path, contents.encode() if isinstance(contents, str) else contents, inputs)


def path_of(keyword: str, path: FilePath) -> str:
    """The file that a keyword names."""
    if not is_path(path):
        raise keyword_error(keyword, f"{path!r:.60} is not a path", "give the name of a file")
    return os.fsdecode(path)


def form_of(path: FilePath, forms: Collection[str]) -> str:
    """The one of `forms` that a file's name ends in."""
    form = os.path.splitext(path)[1].lower().removeprefix(".")
    if form not in forms:
        mend = "end it with " + ", ".join(f".{form}" for form in forms)
        raise keyword_error("path", f"the ending of {os.fspath(path)!r} names no format", mend)
    return form


def framed(page: str) -> str:
    """A whole page inside a notebook's cell, where it can neither restyle nor reach the notebook."""
    style = "width: 100%; height: 820px; border: 0; background: white"
    return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page)}"></iframe>'


def optional(module: str, purpose: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        package = module.partition(".")[0]
        raise ModuleNotFoundError(f"{purpose} needs {package}: pip install {package}", name=error.name) from error
