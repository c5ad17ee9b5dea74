"""The keywords that name or add sites, as the text that the command's flags take."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from ._keywords import text
from ._labels import Labels
from .errors import keyword_error


def written(options: Mapping[str, object], labels: Labels) -> dict[str, object]:
    """`options`, with each list of sites as text in which ids stand for the caller's labels. An empty list is None."""

    def ids(sites: Iterable[Any]) -> list[str]:
        return [re.sub(r"([\\,=\s])", r"\\\1", node) for node in labels.ids_of(sites)]

    def of(keyword: str, value: Any) -> object:  # noqa: ANN401
        if keyword not in ("keep_open", "keep_closed", "staff", "add_sites") or value is None or isinstance(value, str):
            return value
        if not isinstance(value, Iterable) or hasattr(value, "items") != (keyword == "staff"):
            wanted = "a dict of each site's servers" if keyword == "staff" else "a list"
            raise keyword_error(keyword, f"it cannot be this {type(value).__name__}", f"give {wanted}")
        if keyword == "add_sites":
            return ";".join(map(_added, value)) or None
        if keyword == "staff":
            servers = dict(value)
            return (
                ",".join(f"{site}={text(keyword, n)}" for site, n in zip(ids(servers), servers.values(), strict=True))
                or None
            )
        return ",".join(ids(value)) or None

    return {keyword: of(keyword, value) for keyword, value in options.items()}


def _added(site: object) -> str:
    if not isinstance(site, tuple | list) or not 2 <= len(site) <= 4 or ";" in str(site):
        mend = "give (x, y) or (x, y, cost, name) for each, with no semicolon in a name"
        raise keyword_error("add_sites", f"{site!r} is not a site", mend)
    return ",".join("" if part is None else text("add_sites", part) for part in site)
