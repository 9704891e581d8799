#!/usr/bin/env python3
"""Coverage-guided fuzzing of every reader. `tools/fuzz.sh` builds what it needs and runs it.

Any exception but InputError is a finding, and so is a lattice that a writer or search chokes on.
"""

import asyncio
import contextlib
import io
import logging
import sys
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import atheris
import fuzz_seeds
import openpyxl

with atheris.instrument_imports(include=["wfst_st"]):
    import wfst_st
    from wfst_st.analysis.power.utterance_errors import UtteranceErrors
    from wfst_st.formats.audio.in_memory import samples_in
    from wfst_st.formats.audio.pcm import PcmFormat, PcmReader
    from wfst_st.formats.audio.speech_input import signal_at
    from wfst_st.formats.corpora.parallel import read_parallel_text
    from wfst_st.formats.corpora.parse_files import read_parses
    from wfst_st.formats.corpora.pharaoh import read_alignments
    from wfst_st.formats.corpora.transcripts import read_transcripts
    from wfst_st.formats.kaldi.model import read_kaldi_model, read_tree
    from wfst_st.formats.lattices.names import INPUT_FORMATS, OUTPUT_FORMATS
    from wfst_st.formats.lattices.writer import LatticeWriter
    from wfst_st.formats.models.lexicon import read_lexicon
    from wfst_st.formats.models.rule_tables import read_rule_table
    from wfst_st.formats.openfst.symbols import read_symbols
    from wfst_st.formats.pictures.lattice import format_svg
    from wfst_st.grammar.lists import read_list
    from wfst_st.grammar.sisr import read_script
    from wfst_st.grammar.syntax import abnf, documents, rhasspy
    from wfst_st.grammar.syntax.jsgf import read_jsgf
    from wfst_st.grammar.syntax.notation import Setting
    from wfst_st.grammar.syntax.srgs import read_srgs
    from wfst_st.io.source import Origin
    from wfst_st.ngram.language_model import LanguageModel
    from wfst_st.pronounce.pronouncer import Pronouncer
    from wfst_st.serve.wyoming_events import read_event
    from wfst_st.speech.acoustic.ctc_tokens import read_tokens

ROOT = Path(__file__).resolve().parent.parent
# A script names other files, which random bytes should not get to choose.
NAMED_FORMATS = [name for name in INPUT_FORMATS if name != "scp"]
# None leaves the format to be detected. It is repeated so that it is picked more often.
FORMATS = [None] * 8 + NAMED_FORMATS
SCRIPT_ENTRY_READER = "wfst_st.formats.lattices.reader._read_one"
HEADER_BYTES = 2  # an input's first byte picks the reader, and its second the lattice writer
# Searching and drawing are slow, so only small lattices get them, and only some of the time.
SEARCH_BELOW_ARCS = 30
SEARCH_ONE_IN = 8

SHEET = "xl/worksheets/sheet1.xml"
NOTATIONS = {"documents": documents, "rhasspy": rhasspy, "abnf": abnf}


class Target(NamedTuple):
    """A reader of something other than lattices, and a file for the fuzzer to start from."""

    read: Callable[[Path], object]
    seed: bytes


def use_language_model(path: Path) -> None:
    LanguageModel.from_arpa(path, open_vocabulary=True).log_prob(["a", "b", "a"])


def read_text(path: Path) -> None:
    with contextlib.suppress(wfst_st.InputError):
        read_parallel_text(path, None)
    with contextlib.suppress(wfst_st.InputError):
        read_list(path)
    read_transcripts(path)
    wfst_st.score_files(path, path)


def read_sheet(path: Path) -> None:
    """The input is the sheet, since a changed byte in a zip file only fails its checksum."""
    empty, sheet = io.BytesIO(), path.read_bytes()
    openpyxl.Workbook().save(empty)
    with zipfile.ZipFile(empty) as parts, zipfile.ZipFile(path, "w") as book:
        for name in parts.namelist():
            book.writestr(name, sheet if name == SHEET else parts.read(name))
    read_parallel_text(path, None)


def read_audio_bytes(path: Path) -> None:
    data = path.read_bytes()
    reader = PcmReader(PcmFormat(16000))
    for start in range(0, len(data), 7):
        reader.read(data[start : start + 7])
    samples_in(data, 16000, most_seconds=1)


def read_tag(path: Path) -> None:
    with contextlib.suppress(ValueError):  # which is how it says what it does not take
        read_script(path.read_text("latin-1"))


async def read_events(data: bytes) -> None:
    reader = asyncio.StreamReader(limit=256)
    reader.feed_data(data)
    reader.feed_eof()
    while await read_event(reader):
        pass


def grammar_reader(name: str) -> Callable[[Path], object]:
    return lambda path: NOTATIONS[name].NOTATION.read(path, Setting())


def read_rules(path: Path) -> None:
    list(read_rule_table(path))


def read_signal(path: Path) -> None:
    signal_at(Origin.of_path(path))


class Harness:
    def __init__(self, scratch: Path) -> None:
        self.path = scratch / "input"
        self.translator = wfst_st.Translator(ROOT / "tests/stored/model-v1-monotone")
        (scratch / "words").write_text("<eps> 0\nla 1\ncasa 2\n")
        self.symbols = read_symbols(scratch / "words")
        (scratch / "pairs").write_text("a , b\tx y\nc\tz-w\n")
        pairs = read_parallel_text(scratch / "pairs", None)
        self.english = Pronouncer("en", None)
        self.english.syllables("zzyzxa")  # trains letter-to-sound, outside any input's time limit
        # A stored corpus picks these by position, so add new ones at the end.
        self.targets = [
            Target(use_language_model, fuzz_seeds.ARPA),
            Target(read_symbols, b"<eps> 0\na 1\n"),
            Target(lambda path: read_alignments(path, pairs), b"0-0 1-1\n0-0\n"),
            Target(read_text, b"utt1 a\tb\nutt2 c\td\n"),
            Target(lambda path: read_jsgf(path, Setting()), fuzz_seeds.JSGF),
            Target(lambda path: read_srgs(path, Setting()), fuzz_seeds.SRGS),
            Target(read_parses, b'<T text="a b"><S text="b"/></T>'),
            Target(read_parses, fuzz_seeds.JSON_PARSE),
            Target(read_rules, b"a [X][X] [X] ||| [X][X] b [X] ||| 0.5 1 ||| 1-0\n"),
            Target(read_rules, b"[X] ||| a [X,1] ||| [1] b ||| p=-1 q=2\n"),
            Target(read_lexicon, b"a(2) 0.5 AH\n"),
            Target(read_tokens, b'{"<pad>": 0, "a": 1}'),
            Target(read_signal, b"\0BFM \4\1\0\0\0\4\1\0\0\0\0\0\x80\x3f"),
            Target(read_tree, fuzz_seeds.KALDI_TREE),
            Target(read_kaldi_model, fuzz_seeds.KALDI_MODEL),
            Target(self.align, fuzz_seeds.TWO_TRANSCRIPTS),
            *(Target(read_text, seed) for seed in fuzz_seeds.TEXTS),
            *(Target(read_parses, seed) for seed in fuzz_seeds.LABELS),
            *(Target(grammar_reader(name), seed) for name, seed in fuzz_seeds.GRAMMARS),
            Target(read_sheet, fuzz_seeds.SHEET),
            Target(read_tag, b'out.a = rules.b + "c";'),
            Target(read_audio_bytes, fuzz_seeds.WAV),
            Target(lambda path: asyncio.run(read_events(path.read_bytes())), fuzz_seeds.WYOMING),
        ]

    def written_lattices(self) -> list[bytes]:
        """One lattice, once and twice, in each format that we write."""
        arcs = [(0, 1, "la", (1, 2)), (0, 1, "", (3, 0)), (1, 2, "casa", (0.5, 1))]
        lattice = wfst_st.Lattice.from_arcs(arcs, {1: (1, 1), 2: ()})
        files = []
        for name in OUTPUT_FORMATS:
            written = LatticeWriter(name, symbols=self.symbols).encode(lattice, "k1", 0)
            files += [written, written * 2]
        return files

    def seeds(self) -> list[bytes]:
        """Each with the header that leads to its reader."""
        seeds = [bytes([0, 0]) + seed for seed in fuzz_seeds.LATTICES + self.written_lattices()]
        for reader_choice, target in enumerate(self.targets, len(FORMATS)):
            seeds.append(bytes([reader_choice, 0]) + target.seed)
        return seeds

    def run(self, data: bytes) -> None:
        if len(data) < HEADER_BYTES:
            return
        self.path.write_bytes(data[HEADER_BYTES:])
        reader_choice = data[0] % (len(FORMATS) + len(self.targets))
        with contextlib.suppress(wfst_st.InputError):
            if reader_choice < len(FORMATS):
                self.read_lattices(FORMATS[reader_choice], writer_choice=data[1])
            else:
                self.targets[reader_choice - len(FORMATS)].read(self.path)

    def read_lattices(self, format: str | None, writer_choice: int) -> None:
        output_format = OUTPUT_FORMATS[writer_choice % len(OUTPUT_FORMATS)]
        writer = LatticeWriter(output_format, symbols=self.symbols)
        for utterance in wfst_st.LatticeInput(self.path, format=format):
            with contextlib.suppress(wfst_st.InputError):
                lattice = utterance.lattice
                writer.encode(lattice, utterance.key, 0)
                if lattice.num_arcs < SEARCH_BELOW_ARCS and writer_choice % SEARCH_ONE_IN == 0:
                    format_svg(wfst_st.prune_lattice(lattice, density=2), "k", wfst_st.Scales())
                    wfst_st.oracle_path(lattice, ["la", "casa"])
                    self.translator.nbest(lattice, 2)

    def align(self, path: Path) -> None:
        reference, _, hypothesis = path.read_bytes().decode(errors="replace").partition("\n")
        UtteranceErrors.of(reference, hypothesis, self.english, normalize=True)


def main() -> None:
    logging.disable()
    # Where the content looks like a script, parse its lines but open nothing. This fails if the
    # function has moved, so the fuzzer cannot run without it.
    mock.patch(SCRIPT_ENTRY_READER, lambda *_: wfst_st.Lattice.from_words([])).start()
    corpus = Path(sys.argv[1])
    corpus.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        harness = Harness(Path(scratch))
        for number, seed in enumerate(harness.seeds()):
            (corpus / f"seed{number}").write_bytes(seed)
        atheris.Setup(sys.argv, harness.run)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
