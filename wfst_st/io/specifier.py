"""Kaldi's specifiers, such as `ark:gunzip -c lat.*.gz|`, `scp:lat.scp` and `ark,t:-`."""

import os
import re
from dataclasses import dataclass

from wfst_st.base.errors import FatalInputError, shown
from wfst_st.io.source import Origin, PathLike

_OPTIONS = {"ark", "scp", "t", "b", "o", "s", "cs", "p", "bg", "no", "ns", "ncs", "np", "f", "nf"}
_PATH_AND_OFFSET = re.compile(r"(.+):([0-9]{1,18})")


@dataclass(frozen=True)
class Specifier:
    options: tuple[str, ...]  # before the colon; empty for a plain path
    name: str  # after the colon, or the plain path


def parse_specifier(argument: PathLike) -> Specifier:
    """A Path object, or the name of a file that exists, is never taken for a specifier."""
    text = os.fspath(argument)
    prefix, colon, name = text.partition(":")
    options = tuple(prefix.split(","))
    has_kaldi_prefix = bool(colon) and ("ark" in options or "scp" in options)
    if not isinstance(argument, str) or not has_kaldi_prefix or os.path.exists(text):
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
    located = _PATH_AND_OFFSET.fullmatch(name)
    if located and not os.path.exists(name):
        return Origin(name, path=located[1], offset=int(located[2]))
    return Origin.of_path(name)


def origin_of(specifier: Specifier) -> Origin:
    """Only within a specifier can a name be a command or have an offset."""
    if specifier.options:
        return kaldi_origin(specifier.name)
    return Origin.of_path(specifier.name)
