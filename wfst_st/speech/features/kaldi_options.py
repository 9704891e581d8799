"""Kaldi's files of options: configurations such as mfcc.conf, and files such as cmvn_opts."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from typing import Any

from wfst_st.base.errors import InputError, shown
from wfst_st.io.encodings import read_lines
from wfst_st.io.source import PathLike

_OPTION = re.compile(r"--([\w-]+)(?:=(.*))?")
_BOOLEANS = {"true": True, "t": True, "1": True, "false": False, "f": False, "0": False}


def _option_texts(path: PathLike) -> dict[str, str]:
    texts = {}
    for number, line in enumerate(read_lines(path), 1):
        without_comment = line.partition("#")[0]
        for option in without_comment.split():
            match = _OPTION.fullmatch(option)
            if not match:
                raise InputError(
                    f"{os.fspath(path)}, line {number}: found {shown(option)}, not --name=value"
                )
            name, text = match.groups(default="true")
            texts[name.replace("_", "-")] = text
    return texts


def read_options(path: PathLike, defaults: Mapping[str, Any]) -> dict[str, Any]:
    """The file's options in place of their `defaults`, and of the same types.

    Any other option is refused.
    """
    options = dict(defaults)
    for name, text in _option_texts(path).items():
        if name not in defaults:
            raise InputError(f"{os.fspath(path)}: the option --{name} is not supported")
        value_type = type(defaults[name])
        try:
            options[name] = _BOOLEANS[text.lower()] if value_type is bool else value_type(text)
        except (KeyError, ValueError):
            raise InputError(f"{os.fspath(path)}: --{name} cannot be {shown(text)}") from None
    return options
