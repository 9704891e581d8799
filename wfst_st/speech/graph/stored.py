"""A compiled network with all that decoding needs, and its stored form."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from wfst_st.base.arrays import Ints
from wfst_st.formats.models.lexicon import Pronunciations
from wfst_st.formats.openfst.symbols import symbol_lines
from wfst_st.formats.openfst.transducer import Transducer
from wfst_st.io.source import PathLike
from wfst_st.speech.acoustic.model import Scoring, Transitions
from wfst_st.store.folder import Folder, write_folder

SYSTEM = "graph"
PhoneLexicon = dict[str, list[tuple[int, ...]]]  # each word's pronunciations, as phone ids
_Phone = TypeVar("_Phone", int, str)


def _lexicon_lines(lexicon: Mapping[str, Sequence[Sequence[object]]]) -> list[str]:
    lines = []
    for word, pronunciations in lexicon.items():
        for phones in pronunciations:
            lines.append(" ".join([word, *map(str, phones)]))
    return lines


def _lexicon(lines: Sequence[str], phone: type[_Phone]) -> dict[str, list[tuple[_Phone, ...]]]:
    lexicon: dict[str, list[tuple[_Phone, ...]]] = {}
    for line in lines:
        word, *phones = line.split(" ")
        lexicon.setdefault(word, []).append(tuple(map(phone, phones)))
    return lexicon


@dataclass(frozen=True)
class Graph:
    network: Transducer  # from transition ids to labels
    transitions: Transitions
    scoring: Scoring
    words: list[str]  # as lattices number them; word 0 is epsilon
    word_of_label: Ints  # several labels may have one word
    outputs: list[str] | None  # by label, if the network writes other words than it hears
    pronunciations: PhoneLexicon
    model: Folder | None  # that it was made from
    missing: Sequence[str] = ()  # words with no pronunciation
    guessed: Sequence[str] = ()  # lines of a lexicon, for pronunciations from letter-to-sound
    # The user's own pronunciations, which a grammar's graph needs again for other lists.
    added: Pronunciations = field(default_factory=dict)
    files: Sequence[str] = ()  # that it was read from
    fingerprint: str = ""  # changes when the stored graph does

    @property
    def garbage_phone(self) -> int | None:
        """Only a Sphinx model has a phone for any speech. In a grammar's graph it is the last."""
        front_end = self.scoring.front_end
        if front_end is None or front_end.settings["kind"] != "sphinx":
            return None
        return int(self.transitions.phone.max())

    def save(self, path: PathLike) -> None:
        acoustic, parts = self.scoring.stored()
        description: dict[str, Any] = {"system": SYSTEM, "acoustic": acoustic}
        if self.model:
            description["model"], model_parts = self.model.embedded()
            parts |= model_parts
        parts["words"] = list(symbol_lines(self.words[1:]))
        parts["lexicon"] = _lexicon_lines(self.pronunciations)
        parts["missing"] = list(self.missing)
        if self.guessed:
            parts["guessed"] = list(self.guessed)
        if self.added:
            parts["added"] = _lexicon_lines(self.added)
        parts["labels.word"] = self.word_of_label
        if self.outputs:
            parts["labels.output"] = self.outputs
        write_folder(path, description, parts | self.network.parts() | self.transitions.parts())

    @classmethod
    def from_folder(cls, folder: Folder) -> Graph:
        files = folder.manifest["files"]
        return cls(
            network=Transducer.from_folder(folder),
            transitions=Transitions.from_folder(folder),
            scoring=Scoring.from_folder(folder),
            words=["", *(line.rpartition(" ")[0] for line in folder.words("words")[1:])],
            word_of_label=folder.array("labels.word", np.int32),
            outputs=folder.words("labels.output") if "labels.output.txt" in files else None,
            pronunciations=_lexicon(folder.words("lexicon"), int),
            model=folder.inner("model") if "model" in folder.manifest else None,
            missing=folder.words("missing"),
            guessed=folder.words("guessed") if "guessed.txt" in files else (),
            added=_lexicon(folder.words("added"), str) if "added.txt" in files else {},
            files=folder.files(),
            fingerprint=folder.fingerprint(),
        )
