"""What `decode` takes: audio files, Kaldi's lists of them, and matrices of scores or features."""

from __future__ import annotations

import copy
import glob
import os
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

from wfst_st.base.errors import FatalInputError, InputError, counted, log, shown
from wfst_st.formats.audio.containers import container_format
from wfst_st.formats.audio.kaldi_tables import (
    Row,
    read_archive,
    read_segments,
    read_table,
    split_range,
    starts_like_archive,
)
from wfst_st.formats.audio.matrix import Matrix
from wfst_st.formats.audio.recording import Recording
from wfst_st.formats.corpora.labelled import Labelled
from wfst_st.formats.input import Input, matched
from wfst_st.formats.lattices.files import file_key, in_natural_order
from wfst_st.formats.utterance import Utterance, content_of, is_entry
from wfst_st.io.output import spooling
from wfst_st.io.source import Origin, PathLike
from wfst_st.io.specifier import kaldi_origin, origin_of, parse_specifier

_T = TypeVar("_T")
_AUDIO_SUFFIX = re.compile(
    r"\.(wave?|flac|og[ga]|opus|mp3|sph|aif[fc]?|au|caf|w64"
    r"|m4[abv]|mp4|mov|aac|web[ma]|mk[av]|3gpp?|amr|wma)$",
    re.I,
)
# What lies beside recordings as a rule, and so is passed over without a word.
_COMPANION = re.compile(
    r"^\.|\.(txt|text|lab|trn|ctm|stm|srt|vtt|textgrid|[ct]sv|jsonl?|ya?ml|md|gram|log|scp)$", re.I
)
_MATRIX_SUFFIXES = (".npy", ".npz", ".mat")
_DATA_DIRECTORY_SCRIPTS = ("wav.scp", "feats.scp")  # in order of preference
# Lists of the scores of wav2vec and WavLM are often named after those.
_AUDIO_LIST_NAME = re.compile("wav(?!2vec|lm)")
_COMMAND_SHOWN = 80  # characters


def signal_at(origin: Origin, is_audio_list: bool = True) -> Recording | Matrix:
    """A file's suffix tells which it is. For a place in an archive, `is_audio_list` does."""
    if origin.offset:
        return Recording(origin) if is_audio_list else Matrix(origin)
    if (origin.path or "").endswith(_MATRIX_SUFFIXES):
        return Matrix(origin)
    return Recording(origin)


def has_audio_suffix(name: str) -> bool:
    return bool(_AUDIO_SUFFIX.search(name))


def _is_archive(origin: Origin) -> bool:
    if origin.is_stream or has_audio_suffix(origin.name):
        return False
    return starts_like_archive(origin)


def _is_speech_file(name: str) -> bool:
    if name.startswith("."):
        return False
    return has_audio_suffix(name) or name.endswith(".npy")


def _may_be_audio(folder: str, name: str) -> bool:
    path = os.path.join(folder, name)
    if _COMPANION.search(name) or not os.path.isfile(path):
        return False
    if "." in name:
        return True
    # Kaldi's tables have no suffix, but neither has what a browser uploads.
    if not os.access(path, os.R_OK):
        return False
    with open(path, "rb") as file:
        return container_format(file) is not None


def _warn_of_passed_over(folder: str, taken: list[str]) -> None:
    not_taken = sorted(set(os.listdir(folder)) - set(taken))
    others = [name for name in not_taken if _may_be_audio(folder, name)]
    if others:
        log.warning(
            "passing over %s in %s, such as %s, for lack of a known audio suffix; "
            "a file that is named on its own is read by its content",
            counted(len(others), "file"),
            folder,
            shown(others[0]),
        )


def _file_beside(script: Origin, name: str) -> str | None:
    """Another file of the script's data directory, if it is in one that has that file."""
    if os.path.basename(script.name) not in _DATA_DIRECTORY_SCRIPTS:
        return None
    path = os.path.join(os.path.dirname(script.path or ""), name)
    return path if os.path.exists(path) else None


class SpeechInput(Input):
    """Audio files, folders of them, Kaldi data directories or lists, matrix archives or .npy.

    A `wav.scp` brings the `segments` and `utt2spk` beside it, unless others are given. `only` has
    the keys to take.
    """

    def __init__(
        self,
        inputs: PathLike | Sequence[PathLike],
        *,
        segments: PathLike | None = None,
        utt2spk: PathLike | None = None,
        only: Collection[str] = (),
        allow_commands: bool = False,
    ) -> None:
        self._segments = segments
        self._allow_commands = allow_commands
        self._only = frozenset([only] if isinstance(only, str) else only)
        self._entries: list[Utterance | Origin] = []  # an origin is an archive, read as we go
        self._files: list[str] = []  # those named, and the lists that came with them
        self._speakers = {} if utt2spk is None else self._read_speakers(utt2spk)  # by key
        self._finds_speakers = utt2spk is None
        self._has_used_segments = False

        arguments = [inputs] if isinstance(inputs, str | os.PathLike) else list(inputs)
        self._arguments = [os.fspath(argument) for argument in arguments]
        for argument in arguments:
            self._add(argument)
        if segments is not None and not self._has_used_segments:
            raise FatalInputError("--segments cuts the recordings of a wav.scp, and none was given")

    def _read_speakers(self, path: PathLike) -> dict[str, str]:
        self._files.append(os.fspath(path))
        return {key: row.text for key, row in read_table(path, "a key and a speaker").items()}

    def _add(self, argument: PathLike) -> None:
        specifier = parse_specifier(argument)
        origin = origin_of(specifier)
        path = origin.path
        if path and not origin.offset and not os.path.exists(path) and glob.glob(path):
            prefix = ",".join(specifier.options) + ":" if specifier.options else ""
            for match in in_natural_order(glob.glob(path)):
                self._add(prefix + match)
        elif path and os.path.isdir(path):
            self._add_folder(path)
        elif "scp" in specifier.options or (path or "").endswith(".scp"):
            self._add_script(origin)
        elif specifier.options or _is_archive(origin):
            self._entries.append(origin)
        else:
            key = file_key(path) if path else "stdin"
            self._entries.append(Utterance(key, origin.name, signal_at(origin)))
        if path:
            self._files.append(path)

    def _add_folder(self, folder: str) -> None:
        for name in _DATA_DIRECTORY_SCRIPTS:
            script = os.path.join(folder, name)
            if os.path.exists(script):
                self._add(script)
                return
        names = [name for name in os.listdir(folder) if _is_speech_file(name)]
        if not names:
            raise FatalInputError(f"the folder {folder} has no wav.scp, audio or .npy files")
        _warn_of_passed_over(folder, names)
        for name in in_natural_order(names):
            self._add(os.path.join(folder, name))

    def _add_script(self, script: Origin) -> None:
        script_name = os.path.basename(script.name)
        is_audio_list = bool(_AUDIO_LIST_NAME.search(script_name))
        is_feature_list = script_name == "feats.scp"
        utterances = {}
        for key, row in read_table(script, "a key and a file").items():
            signal = self._listed_signal(
                row, is_audio_list=is_audio_list, is_feature_list=is_feature_list
            )
            utterances[key] = Utterance(key, row.place, signal)

        has_audio = any(isinstance(content_of(entry), Recording) for entry in utterances.values())
        segments = self._segments or _file_beside(script, "segments")
        if has_audio and segments:
            self._files.append(os.fspath(segments))
            self._has_used_segments = True
            utterances = read_segments(segments, utterances)
        utt2spk = _file_beside(script, "utt2spk")
        if self._finds_speakers and utt2spk:
            self._speakers.update(self._read_speakers(utt2spk))
        self._entries.extend(utterances.values())

    def _listed_signal(
        self, row: Row, *, is_audio_list: bool, is_feature_list: bool
    ) -> Recording | Matrix:
        name, part = split_range(row.text)
        origin = kaldi_origin(name)
        if origin.command is not None and not self._allow_commands:
            raise FatalInputError(
                f"{row.place}: this line runs the command {shown(origin.command, _COMMAND_SHOWN)}. "
                "If you trust the file, add --allow-commands."
            )
        if part is not None:
            return Matrix(origin, rows=part.rows, columns=part.columns)
        if is_feature_list and not has_audio_suffix(name):
            return Matrix(origin)
        return signal_at(origin, is_audio_list)

    def _with_speaker(self, utterance: Utterance) -> Utterance:
        signal = content_of(utterance)
        speaker = self._speakers.get(utterance.key or "")
        if speaker and isinstance(signal, Recording | Matrix):
            return Utterance(utterance.key, utterance.place, replace(signal, speaker=speaker))
        return utterance

    def _all(self) -> Iterator[Utterance]:
        for entry in self._entries:
            utterances = read_archive(entry) if isinstance(entry, Origin) else [entry]
            for utterance in utterances:
                yield self._with_speaker(utterance)

    def _is_wanted(self, key: str | None) -> bool:
        return not self._only or key in self._only

    def __iter__(self) -> Iterator[Utterance]:
        missing = set(self._only)
        for utterance in self._all():
            missing.discard(utterance.key or "")
            if self._is_wanted(utterance.key) or not is_entry(utterance):
                yield utterance
        for key in sorted(missing):
            absent = InputError(f"there is no utterance {shown(key)}")
            yield Utterance(None, "the input", absent, is_entry=False)

    @property
    def is_repeatable(self) -> bool:
        return not any(isinstance(entry, Origin) and entry.is_stream for entry in self._entries)

    @property
    def name(self) -> str:
        return self._arguments[0] if len(self._arguments) == 1 else "the input"

    def matching(self, read: Callable[[list[str | None]], Labelled[_T]]) -> list[_T]:
        """What another file, read with the help of our keys, has for each utterance."""
        return matched(self._all(), self.name, read, lambda key, _: self._is_wanted(key))

    def count(self) -> int:
        return sum(1 for _ in self)

    def _paths(self) -> list[str]:
        return self._files

    def fingerprint(self) -> str:
        return ascii((self._files, sorted(self._only)))

    @contextmanager
    def repeatable(self) -> Iterator[SpeechInput]:
        with spooling() as spooled:
            duplicate: SpeechInput = copy.copy(self)
            duplicate._entries = [
                spooled(entry) if isinstance(entry, Origin) else entry for entry in self._entries
            ]
            yield duplicate


# These are functions and not members, so that they stay out of the public API.
def has_speakers(speech: SpeechInput) -> bool:
    """Whether an utt2spk was given or found."""
    return bool(speech._speakers)  # noqa: SLF001


def every_utterance(speech: SpeechInput) -> Iterator[Utterance]:
    """Those that `only` leaves out too, since a speaker's statistics need them all."""
    return speech._all()  # noqa: SLF001


def repeated_key(speech: SpeechInput) -> str | None:
    """A key that several listed files have. Archives are not read for this."""
    entries = speech._entries  # noqa: SLF001
    counts = Counter(entry.key for entry in entries if isinstance(entry, Utterance))
    for key, count in counts.items():
        if key and count > 1:
            return key
    return None
