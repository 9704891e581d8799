"""The files that a rule grammar was compiled from. Its model keeps them for `--list`."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from wfst_st.base.errors import FatalInputError, InputError
from wfst_st.grammar import library
from wfst_st.grammar.lists import Entry, Lists
from wfst_st.store.folder import Folder, Part

ENTRY = "sources"  # of the manifest
_VERSION = 1


class Sources(NamedTuple):
    grammars: Sequence[Path]
    library: Sequence[Path]
    language: str | None  # as the user gave it
    lists: Lists  # likewise
    max_depth: int

    def stored(self, files: Sequence[Path]) -> tuple[dict[str, Any], dict[str, Part]]:
        """`files` are all that were read. Only their places relative to one another are kept."""
        own = [Path(os.path.abspath(path)) for path in files if not library.is_built_in(path)]
        own = [path for path in dict.fromkeys(own) if path.is_file()]
        if not own:
            return {}, {}
        top = os.path.commonpath([path.parent for path in own])
        entry = {
            "version": _VERSION,
            "files": [os.path.relpath(path, top) for path in own],
            "grammars": [os.path.relpath(path, top) for path in self.grammars],
            "library": [os.path.relpath(path, top) for path in self.library],
            "language": self.language,
            "max_depth": self.max_depth,
        }
        parts: dict[str, Part] = {f"source.{n}": path.read_bytes() for n, path in enumerate(own)}
        parts["source.lists"] = [json.dumps(self.lists)]
        return {ENTRY: entry}, parts

    @classmethod
    def unpacked(cls, folder: Folder, into: Path) -> Sources:
        entry = folder.manifest.get(ENTRY)
        if entry is None:
            raise InputError(
                f"{folder.path} takes no --list. It must be a rule grammar, compiled by this "
                "release from files."
            )
        if entry["version"] != _VERSION:
            raise FatalInputError(f"{folder.path} has sources of a later version. Upgrade wfst-st.")

        def inside(name: str) -> Path:
            if not (path := (into / name).resolve()).is_relative_to(into.resolve()):
                raise folder.damaged(f"the source {name} lies outside it")
            return path

        for number, name in enumerate(entry["files"]):
            inside(name).parent.mkdir(parents=True, exist_ok=True)
            inside(name).write_bytes(folder.content(f"source.{number}")[:])
        lists = json.loads(folder.words("source.lists")[0])
        return cls(
            grammars=list(map(inside, entry["grammars"])),
            library=list(map(inside, entry["library"])),
            language=entry["language"],
            lists={name: [Entry(*row) for row in rows] for name, rows in lists.items()},
            max_depth=entry["max_depth"],
        )
