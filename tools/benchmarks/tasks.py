"""Parsing, and the analysis of errors."""

import json
import random
from collections.abc import Iterator
from pathlib import Path

from benchmarks.running import Bench, Row, typical, wfst_st

COPIES = 10  # of the test sentences, for measuring speed
FIRST_UTTERANCES = 300
HELD_OUT_WORDS = 5000


def parsing(bench: Bench) -> Iterator[Row]:
    tests = {"atis": bench.data / "atis/test/seq.in", "snips": bench.data / "snips/dev/seq.in"}
    yield ["model", "training seconds", "sentences a second"]
    for name, test in tests.items():
        model = bench.work / name
        training = wfst_st("grammar", "train", bench.data / name / "train", "-o", model)
        copies = bench.work / "many"
        copies.write_bytes(test.read_bytes() * COPIES)
        usage = typical("parse", model, copies)
        yield [name, training.seconds, round(usage.output.count("\n") / usage.seconds)]


def _first_utterances(path: Path, folder: Path) -> Path:
    lines = path.read_bytes().splitlines(keepends=True)
    shortened = folder / path.name
    shortened.write_bytes(b"".join(lines[:FIRST_UTTERANCES]))
    return shortened


def _alignment_rows(bench: Bench) -> Iterator[Row]:
    hypotheses = bench.data / "librispeech-asr/google.txt"
    reference = bench.data / "librispeech-asr/reference.txt"
    usage = typical("errors", hypotheses, "--ref", reference)
    yield ["all of google: seconds", usage.seconds]

    first_hypotheses = _first_utterances(hypotheses, bench.work)
    first_references = _first_utterances(reference, bench.work)
    printed = wfst_st("errors", first_hypotheses, "--ref", first_references, "--json").output
    [system] = json.loads(printed)["systems"]
    for label in ("I", "D"):
        shift = f"{system['wer_counts'][label]} → {system['power_counts'][label]}"
        yield [f"its first {FIRST_UTTERANCES}: {label}, WER → POWER", shift]


def _letter_to_sound_rows() -> Iterator[Row]:
    from rapidfuzz.distance.Levenshtein import distance

    from wfst_st.formats.models.lexicon import read_lexicon
    from wfst_st.pronounce.letter_to_sound import TRAINING_WORDS, LetterToSound
    from wfst_st.speech.acoustic.sphinx import bundled_folder

    lexicon = read_lexicon(bundled_folder("analysis") / "cmudict-en-us.dict")
    words = random.Random(0).sample([word for word in lexicon if word.isalpha()], HELD_OUT_WORDS)
    held_out = {word: lexicon.pop(word) for word in words}
    phones = sum(len(pronunciations[0]) for pronunciations in held_out.values())
    for size in (TRAINING_WORDS, len(lexicon)):
        model = LetterToSound.train(
            {word: " ".join(ways[0]) for word, ways in lexicon.items()}, size
        )
        wrong = 0
        for word, pronunciations in held_out.items():
            guess = model.phones(word)
            wrong += min(distance(guess, pronunciation) for pronunciation in pronunciations)
        yield [f"letter-to-sound from {size} words: phone error rate", 100 * wrong / phones]


def errors(bench: Bench) -> Iterator[Row]:
    yield ["measure", "result"]
    yield from _alignment_rows(bench)
    yield from _letter_to_sound_rows()
