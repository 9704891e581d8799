"""A joint model as a Kaldi lang directory over tuple words, for the user's own mkgraph.sh."""

from __future__ import annotations

import math
import os
import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from wfst_st.base.errors import InputError, counted, log
from wfst_st.formats.kaldi.lang import Lang
from wfst_st.formats.models.lexicon import Pronunciations
from wfst_st.formats.openfst.symbols import symbol_lines
from wfst_st.formats.openfst.transducer import Transducer
from wfst_st.io.output import explaining_write_errors, write_lines
from wfst_st.io.source import PathLike
from wfst_st.lattice.fillers import is_spoken
from wfst_st.pipeline.compiled_graph import MAX_NGRAMS
from wfst_st.pipeline.graph_lm import joint_language
from wfst_st.pipeline.vocabulary import Vocabulary, model_words
from wfst_st.speech.graph.language import BACKOFF, FIRST_LABEL, Language
from wfst_st.speech.graph.lexicon_fst import Lexicon, Pauses, lexicon_transducer
from wfst_st.translate.joint.model import JointModel
from wfst_st.translate.joint.tuples import tuple_word

_TUPLES_FILE = "tuples.txt"  # also shows that a folder is ours to replace
_KALDI_CACHE = "tmp"  # where mkgraph.sh keeps what it made from a lang directory
_BACKOFF_WORD = "#0"
_MAX_EXPORTED_NGRAMS = 100 * MAX_NGRAMS


def _copy_phone_files(folder: Path, lang: Lang) -> None:
    shutil.copytree(
        lang.folder / "phones",
        folder / "phones",
        # Our marks take the nonterminals' numbers, and mkgraph.sh would read them as those.
        ignore=shutil.ignore_patterns("nonterm*"),
        copy_function=shutil.copyfile,
    )
    (folder / "phones").chmod(0o755)
    shutil.copyfile(lang.folder / "topo", folder / "topo")


def _lexicon_fst(lang: Lang, lexicon: Pronunciations, word_ids: Mapping[str, int]) -> Lexicon:
    by_word_id = {}
    for word, pronunciations in lexicon.items():
        by_word_id[word_ids[word]] = [
            tuple(lang.phones[phone] for phone in phones) for phones in pronunciations
        ]
    costs = (math.log(2), math.log(2)) if lang.has_optional_silence() else (math.inf, 0.0)
    return lexicon_transducer(
        by_word_id,
        Pauses(lang.silence, *costs),
        backoff=word_ids[_BACKOFF_WORD],
        first_mark=max(lang.phones.values()) + 1,
    )


def _without_marks(lexicon: Lexicon) -> Transducer:
    """The back-off loop goes, and the other marks become epsilons."""
    marked = lexicon.transducer
    first_mark = lexicon.marks.start
    is_kept = marked.input != first_mark
    source, target, inputs, outputs, cost = (column[is_kept] for column in marked.columns())
    phones = np.where(inputs < first_mark, inputs, 0)
    return Transducer.of((source, target, phones, outputs, cost), marked.finals, by_output=True)


def _write_marks(folder: Path, lang: Lang, marks: range, backoff_word_id: int) -> None:
    """The lists of disambiguation symbols, and phones.txt with ours in place of the lang's."""
    names = [f"#{index}" for index in range(len(marks))]
    numbers = [str(mark) for mark in marks]
    write_lines(folder / "phones/disambig.txt", names)
    write_lines(folder / "phones/disambig.int", numbers)
    write_lines(folder / "phones/disambig.csl", [":".join(numbers)])

    # Kaldi compares phones as bytes, and our reading of them composes their accents.
    lines = (lang.folder / "phones.txt").read_bytes().splitlines()
    lines = [line for line in lines if line.strip() and not line.startswith(b"#")]
    lines += [f"{name} {number}".encode() for name, number in zip(names, numbers, strict=True)]
    (folder / "phones.txt").write_bytes(b"\n".join(lines) + b"\n")

    write_lines(folder / "phones/wdisambig.txt", [_BACKOFF_WORD])
    write_lines(folder / "phones/wdisambig_phones.int", [str(marks.start)])
    write_lines(folder / "phones/wdisambig_words.int", [str(backoff_word_id)])


def _write_align_lexicon(
    folder: Path, lang: Lang, lexicon: Pronunciations, word_ids: Mapping[str, int]
) -> None:
    """Each line has a word twice, and then its phones."""
    silence = next(name for name, number in lang.phones.items() if number == lang.silence)
    entries: list[tuple[str, tuple[str, ...]]] = [("<eps>", (silence,))]
    for word, pronunciations in lexicon.items():
        entries += [(word, phones) for phones in pronunciations]

    named_lines = []
    numbered_lines = []
    for word, phones in entries:
        named_lines.append(" ".join([word, word, *phones]))
        numbers = [word_ids[word], word_ids[word], *(lang.phones[phone] for phone in phones)]
        numbered_lines.append(" ".join(map(str, numbers)))
    write_lines(folder / "phones/align_lexicon.txt", named_lines)
    write_lines(folder / "phones/align_lexicon.int", numbered_lines)


def _write_lexicon(
    folder: Path, lang: Lang, *, lexicon: Pronunciations, word_ids: Mapping[str, int]
) -> None:
    fst = _lexicon_fst(lang, lexicon, word_ids)
    (folder / "L_disambig.fst").write_bytes(fst.transducer.to_bytes())
    (folder / "L.fst").write_bytes(_without_marks(fst).to_bytes())
    _write_marks(folder, lang, fst.marks, backoff_word_id=word_ids[_BACKOFF_WORD])
    _write_align_lexicon(folder, lang, lexicon=lexicon, word_ids=word_ids)


def _over_word_ids(
    language: Language, tuple_words: Mapping[int, str], word_ids: Mapping[str, int]
) -> Transducer:
    """G with the numbers of words.txt. `tuple_words` is by label."""
    id_of_label = np.zeros(len(language.words), np.int32)
    id_of_label[BACKOFF] = word_ids[_BACKOFF_WORD]
    for label, word in tuple_words.items():
        id_of_label[label] = word_ids[word]
    acceptor = language.acceptor
    unsorted = replace(
        acceptor, input=id_of_label[acceptor.input], output=id_of_label[acceptor.output]
    )
    return Transducer.of(unsorted.columns(), acceptor.finals, acceptor.start)


def _write_lang(model: JointModel, lang: Lang, folder: Path) -> int:
    """Fills an empty folder. Gives the number of tuple words."""
    noises = {word.lower() for word in lang.lexicon if lang.is_noise(word)}
    words = [*model_words(model), *(word for word in model.source_words if word.lower() in noises)]
    lang_words = [word for word in lang.lexicon if is_spoken(word) or lang.is_noise(word)]
    vocabulary = Vocabulary.of(words, lang.lexicon, lang_words)
    language = joint_language(model, vocabulary.lexicon, vocabulary.extra, _MAX_EXPORTED_NGRAMS)
    assert language.outputs is not None

    tuple_words = {}  # by label
    lexicon = {}
    tuple_lines = []
    for label in np.unique(language.acceptor.input).tolist():
        if label < FIRST_LABEL:
            continue
        source_word = language.words[label]
        translation = language.outputs[label]
        word = tuple_word(source_word, translation.split())
        tuple_words[label] = word
        lexicon[word] = vocabulary.lexicon[source_word]
        tuple_lines.append(f"{word} {translation}".rstrip())
    unknown = lang.unknown_word
    if unknown not in lang.lexicon:
        raise InputError(f"the word in {lang.folder / 'oov.txt'} has no pronunciation")
    lexicon[unknown] = lang.lexicon[unknown]
    words = [*sorted(lexicon), _BACKOFF_WORD, "<s>", "</s>"]
    word_ids = {word: number for number, word in enumerate(["<eps>", *words])}

    _copy_phone_files(folder, lang)
    write_lines(folder / "words.txt", symbol_lines(words))
    write_lines(folder / "oov.txt", [unknown])
    write_lines(folder / "oov.int", [str(word_ids[unknown])])
    write_lines(folder / "missing.txt", vocabulary.missing)
    write_lines(folder / _TUPLES_FILE, tuple_lines)
    _write_lexicon(folder, lang, lexicon=lexicon, word_ids=word_ids)
    (folder / "G.fst").write_bytes(_over_word_ids(language, tuple_words, word_ids).to_bytes())
    return len(tuple_words)


def _may_replace(folder: Path, lang: PathLike) -> bool:
    """Whether it is missing, empty, or an earlier export that is not the one being read."""
    if not folder.exists():
        return True
    if folder.is_dir() and not any(folder.iterdir()):
        return True
    return (folder / _TUPLES_FILE).exists() and not folder.samefile(lang)


def _move_into_place(new: Path, folder: Path, *, aside: Path) -> None:
    """What else the user kept in `folder` stays, but not Kaldi's cache, which is now stale."""
    if not folder.exists():
        new.rename(folder)
        return
    folder.rename(aside)
    new.rename(folder)
    for entry in aside.iterdir():
        if not (folder / entry.name).exists() and entry.name != _KALDI_CACHE:
            entry.rename(folder / entry.name)


def export_lang(model: JointModel, output: PathLike, lang: PathLike | None) -> None:
    """Writes the folder `output`, with the phones and pronunciations of the directory `lang`."""
    if lang is None:
        raise InputError("--to kaldi needs --lang, the lang directory of the acoustic model")
    source_lang = Lang(Path(lang))
    folder = Path(output).resolve()
    if not _may_replace(folder, lang):
        raise InputError(
            f"{os.fspath(output)} is in use, so it was left alone; give -o a new folder"
        )
    with explaining_write_errors(output):
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(suffix=".tmp", prefix=".", dir=folder.parent) as staging:
            new = Path(staging, "new")
            new.mkdir()
            count = _write_lang(model, source_lang, new)
            _move_into_place(new, folder, aside=Path(staging, "old"))
    log.info("wrote %s: %s", os.fspath(output), counted(count, "tuple word"))
