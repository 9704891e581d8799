"""Kaldi's specifiers, such as `ark:gunzip -c lat.*.gz|`, `scp:lat.scp` and `ark,t:-`."""

import os
import re
from dataclasses import dataclass

from wfst_st.errors import FatalInputError, shown
from wfst_st.formats.source import Origin, PathLike

_OPTIONS = {"ark", "scp", "t", "b", "o", "s", "cs", "p", "bg", "no", "ns", "ncs", "np", "f", "nf"}


@dataclass(frozen=True)
class Specifier:
    options: tuple[str, ...]  # empty for a plain path
    name: str


def parse_specifier(given: PathLike) -> Specifier:
    text = os.fspath(given)
    prefix, colon, name = text.partition(":")
    options = tuple(prefix.split(","))
    is_specifier = colon and {"ark", "scp"} & set(options)
    if not isinstance(given, str) or not is_specifier or os.path.exists(text):
        return Specifier((), text)
    if unknown := [option for option in options if option not in _OPTIONS]:
        raise FatalInputError(
            f"{shown(unknown[0])} in {shown(text)} is not a Kaldi option; "
            f"those are {', '.join(sorted(_OPTIONS))}"
        )
    return Specifier(options, name.strip() or "-")


def kaldi_origin(name: str) -> Origin:
    """What Kaldi calls an rxfilename: `-`, `command |`, `path:offset` or a path."""
    if name.endswith("|"):
        command = name[:-1].strip()
        return Origin(f"`{command}`", command=command)
    located = re.fullmatch(r"(.+):([0-9]{1,18})", name)
    if located and not os.path.exists(name):
        return Origin(name, located[1], offset=int(located[2]))
    return Origin.of_path(name)


def origin_of(specifier: Specifier) -> Origin:
    return kaldi_origin(specifier.name) if specifier.options else Origin.of_path(specifier.name)
