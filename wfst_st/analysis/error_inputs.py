"""The files of `errors`, lined up utterance by utterance."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from wfst_st.base.errors import InputError, counted, log, shown
from wfst_st.formats.corpora.labelled import Labelled, Transcripts
from wfst_st.formats.corpora.recut import recut
from wfst_st.formats.corpora.transcripts import in_one_order, read_together, settle_markup
from wfst_st.formats.tables.headings import HYPOTHESIS, REFERENCE, TARGET
from wfst_st.io.source import PathLike
from wfst_st.lattice.fillers import is_noise, is_silence, without_variant

_MISSING_CHOICES = ("error", "empty", "skip")
_TAG_STARTS = "<[{!+"


@dataclass(frozen=True)
class ErrorPaths:
    reference: PathLike
    hypotheses: Sequence[PathLike]  # one for each system
    translations: Sequence[PathLike]  # none, or the reference's and then each system's
    target_references: Sequence[PathLike]


@dataclass(frozen=True)
class ErrorInputs:
    """Each innermost list has a text for each utterance, in the reference's order."""

    reference_file: Transcripts  # for its name and its keys
    references: list[str]
    hypotheses: list[list[str]]  # by system
    translations: list[list[str]]  # none, or the references' and then each system's
    target_references: list[list[str]]  # by file

    @property
    def keys(self) -> list[str]:
        """The reference's, or else numbers from 1."""
        if self.reference_file.keys:
            return self.reference_file.keys
        return [str(number) for number in range(1, len(self.references) + 1)]


def _is_tag(word: str) -> bool:
    """Only bracketed and marked tokens are, since a word such as "sil" or "#1" may be meant."""
    return word[0] in _TAG_STARTS and (is_noise(word) or is_silence(word))


def _spoken(text: str) -> str:
    words = (without_variant(word) for word in text.split())
    return " ".join(word for word in words if not _is_tag(word))


def _with_keys(file: Transcripts, keys: list[str]) -> Transcripts:
    """Exactly these utterances. Those that the file lacks are empty."""
    texts = dict(zip(file.keys or (), file.entries, strict=True))
    return Labelled(file.name, [texts.get(key, "") for key in keys], keys)


def _keyed_as_source(translation: Transcripts, source: Transcripts) -> Transcripts:
    """A translator returns bare lines in the order of what it was given."""
    if not source.keys or translation.keys is not None:
        return translation
    lines = translation.in_order_of(source.name, None, len(source.keys))
    return Labelled(translation.name, lines, source.keys)


def _settle_missing(
    files: list[Transcripts], system_indices: list[int], missing: str
) -> list[Transcripts]:
    """Do as `missing` says about utterances of the first file that a system's file lacks."""
    if any(file.keys is None for file in files):
        return files
    reference = files[0]
    keys = reference.keys or []
    present = {index: set(files[index].keys or ()) for index in system_indices}
    lost = {key for key in keys if any(key not in system_keys for system_keys in present.values())}
    kept = [key for key in keys if key not in lost]
    # Files with no key in common get their message when they are put in one order.
    if not lost or not kept:
        return files

    example = min(lost)
    lacking = next(files[index] for index in system_indices if example not in present[index])
    if missing == "error":
        raise InputError(
            f"{lacking.name} lacks utterances of {reference.name}, such as {shown(example)}. With "
            "--missing empty they count as deleted, and with --missing skip they are left out."
        )
    log.warning(
        "%s missing, such as %s in %s", counted(len(lost), "utterance"), example, lacking.name
    )
    settled = []
    for index, file in enumerate(files):
        if index in system_indices:
            settled.append(_with_keys(file, keys if missing == "empty" else kept))
        elif missing == "skip":
            settled.append(_with_keys(file, [key for key in file.keys or () if key not in lost]))
        else:
            settled.append(file)
    return settled


def read_inputs(
    paths: ErrorPaths, *, keyed: bool | None, missing: str, spoken: bool
) -> ErrorInputs:
    """With `spoken`, the references and the hypotheses lose tags such as [noise]."""
    if missing not in _MISSING_CHOICES:
        raise InputError(f"--missing is one of {', '.join(_MISSING_CHOICES)}, not {missing!r}")
    in_order = [paths.reference, *paths.hypotheses, *paths.translations, *paths.target_references]
    sides = [REFERENCE, *[HYPOTHESIS] * len(paths.hypotheses), *[TARGET] * len(in_order)]
    files = read_together(in_order, keyed, heard=paths.hypotheses, sides=sides)
    translations_start = 1 + len(paths.hypotheses)
    files[:translations_start] = [recut(file, files[0]) for file in files[:translations_start]]
    translations_end = translations_start + len(paths.translations)

    for source_index, index in enumerate(range(translations_start, translations_end)):
        files[index] = _keyed_as_source(files[index], files[source_index])
    # The first of the sources, and the first of the translations, are the reference's.
    system_indices = [
        *range(1, translations_start),
        *range(translations_start + 1, translations_end),
    ]
    reference_file, texts = in_one_order(_settle_missing(files, system_indices, missing))
    if not texts[0]:
        raise InputError(f"there is nothing to analyse: {reference_file.name} is empty")

    sources = texts[:translations_start]
    settle_markup(sources[0], sources[1:])
    if spoken:
        sources = [[_spoken(line) for line in lines] for lines in sources]
    return ErrorInputs(
        reference_file=reference_file,
        references=sources[0],
        hypotheses=sources[1:],
        translations=texts[translations_start:translations_end],
        target_references=texts[translations_end:],
    )
