"""All that a model learns about wording, and its stored form."""

from __future__ import annotations

import functools
import json
from collections.abc import Callable
from dataclasses import dataclass

from wfst_st.base.errors import FatalInputError
from wfst_st.store.folder import Folder, Part
from wfst_st.translate.wording.style import Style
from wfst_st.translate.wording.witnesses import Witnesses

_VERSION = 1


@dataclass(frozen=True)
class Wording:
    """Each pair is of the source and the target."""

    is_segmented: tuple[bool, bool]  # whether training split a script that has no spaces
    number_forms: tuple[dict[str, int], dict[str, int]]  # empty for an unknown language
    ordinals: tuple[dict[str, int], dict[str, int]]
    witnesses: tuple[Witnesses, Witnesses]
    guesses: dict[str, bool]  # whether each kind of guess at an unknown word is to be trusted
    style: Callable[[], Style]  # it is read only when it is needed

    def parts(self) -> dict[str, Part]:
        entry = {
            "version": _VERSION,
            "is_segmented": self.is_segmented,
            "number_forms": self.number_forms,
            "ordinals": self.ordinals,
            "guesses": self.guesses,
        }
        return {
            "wording": [json.dumps(entry)],
            **self.witnesses[0].parts("witnesses.source"),
            **self.witnesses[1].parts("witnesses.target"),
            **self.style().parts(),
        }

    @classmethod
    def from_folder(cls, folder: Folder) -> Wording | None:
        """None for a model that has none."""
        if "wording.txt" not in folder.manifest["files"]:
            return None
        entry = json.loads(folder.words("wording")[0])
        if entry["version"] != _VERSION:
            raise FatalInputError(
                f"{folder.path} has wording of version {entry['version']}, and this wfst-st reads "
                f"version {_VERSION}. Upgrade wfst-st."
            )
        return cls(
            is_segmented=tuple(entry["is_segmented"]),
            number_forms=tuple(entry["number_forms"]),
            ordinals=tuple(entry.get("ordinals", ({}, {}))),
            witnesses=(
                Witnesses.from_folder(folder, "witnesses.source"),
                Witnesses.from_folder(folder, "witnesses.target"),
            ),
            guesses=entry["guesses"],
            style=functools.partial(Style.from_folder, folder),
        )
