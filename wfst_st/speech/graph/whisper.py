"""The graph for Whisper. Its search composes on demand, so nothing is compiled into it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from wfst_st.base.errors import FatalInputError
from wfst_st.io.source import PathLike
from wfst_st.ngram.language_model import LanguageModel
from wfst_st.ngram.model import NgramModel
from wfst_st.speech.graph.stored import SYSTEM
from wfst_st.speech.whisper.cache import WhisperName
from wfst_st.store.folder import Folder, Part, write_folder

ENTRY = "whisper"  # of the manifest
_VERSION = 1


@dataclass(frozen=True)
class WhisperGraph:
    whisper: WhisperName
    language: str | None  # None if it is detected in each utterance
    model: Folder | None  # that it was made from, unless that was an ARPA file
    ngrams: LanguageModel | None = None  # if it was
    files: Sequence[str] = ()  # that it was read from
    fingerprint: str = ""  # changes when the stored graph does

    def save(self, path: PathLike) -> None:
        entry = {"version": _VERSION, **self.whisper._asdict(), "language": self.language}
        description: dict[str, Any] = {"system": SYSTEM, ENTRY: entry}
        parts: dict[str, Part] = {}
        if self.model:
            description["model"], parts = self.model.embedded()
        if self.ngrams:
            parts = {"lm.words": list(self.ngrams.words), **self.ngrams.ngrams.parts("lm")}
        write_folder(path, description, parts)

    @classmethod
    def from_folder(cls, folder: Folder) -> WhisperGraph:
        entry = folder.manifest[ENTRY]
        if entry["version"] != _VERSION:
            raise FatalInputError(
                f"{folder.path} is a Whisper graph of version {entry['version']}, and this "
                f"wfst-st reads version {_VERSION}. Upgrade wfst-st."
            )
        model = ngrams = None
        if "model" in folder.manifest:
            model = folder.inner("model")
        else:
            ngrams = LanguageModel(folder.words("lm.words"), NgramModel.from_folder(folder, "lm"))
        return cls(
            whisper=WhisperName(str(entry["name"]), str(entry["revision"])),
            language=entry["language"],
            model=model,
            ngrams=ngrams,
            files=folder.files(),
            fingerprint=folder.fingerprint(),
        )
