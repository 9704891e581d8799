#!/usr/bin/env python3
"""Fit the calibration that ships for a recogniser, and print it for pipeline/calibration.py.

The clips are synthetic speech of the model-written grammars in calibration/, in two voices and in
synthetic noise; and half a of DATA's other-speech and librispeech-audio. Some say a sentence of
their grammar, some add or change words, and some say something else. No grammar, voice, recording
or noise here is one that `benchmark.py refusal` reports on.
"""

import argparse
import json
import math
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from benchmarks.synthetic import RATE, as_another_speaker, in_noise, spoken
from benchmarks.whisper import by_key

import wfst_st
from wfst_st.base.arrays import Doubles
from wfst_st.pipeline.automata import GrammarAutomaton
from wfst_st.pipeline.calibration import SHIPPED, Calibration
from wfst_st.speech.decode.options import DecodeOptions
from wfst_st.speech.whisper.cache import names_whisper
from wfst_st.tuning.confidence.fit import fitted
from wfst_st.tuning.confidence.graph import Listener
from wfst_st.understand.parse.engine import ParseEngine

GRAMMARS = sorted(Path(__file__).with_name("calibration").glob("*.gram"))
NEAR_MISSES = {
    line.split()[0]: line.split()[1:]
    for line in GRAMMARS[0].with_name("near_misses.txt").read_text().splitlines()[1:]
}
VOICES = ("slt", "awb")
SNRS = (45, 35, 25, 18, 12, 8, 4, 0)
SENTENCES, ALTERED, UNRELATED, NEAR = 120, 75, 20, 75  # for each grammar
# Near misses are rarer in use than here, where many are needed to learn from.
OUTSIDER_WEIGHT = 0.3
PULL = 0.02
BEFORE = (
    "don't",
    "no",
    "you can't",
    "why",
    "she said",
    "if i",
    "i won't",
    "nobody can",
    "is it",
    "i was going to",
    "it would be silly to",
    "who asked you to",
)
INSIDE = ("not", "hardly", "only", "nearly", "without", "other")
AFTER = ("later", "no", "tomorrow", "is wrong", "or not", "he said", "unless it rains")
STRANGERS = ("window", "seven", "cousin", "under", "salt", "yellow", "fix", "never", "garden")


class Clip(NamedTuple):
    samples: Doubles
    sentence: str | None  # None if it is not in the grammar


def _sentence(grammar: GrammarAutomaton, chance: np.random.Generator) -> str:
    state = grammar.start
    words: list[str] = []
    while True:
        costs = {**grammar.choices(state).words, "": grammar.final_cost(state)}
        weights = np.array([math.exp(-cost) for cost in costs.values()])
        word = str(chance.choice(list(costs), p=weights / weights.sum()))
        if (step := grammar.step(state, word)) is None:
            return " ".join(words)
        state = step[0]
        words.append(word)


def _altered(sentence: str, chance: np.random.Generator) -> str:
    words = sentence.split()
    place = int(chance.integers(len(words)))
    ways = [
        [chance.choice(BEFORE), *words],
        [*words, chance.choice(AFTER)],
        [*words[:place], chance.choice(INSIDE), *words[place:]],
        [*words[:place], chance.choice(STRANGERS), *words[place + 1 :]],
    ]
    return " ".join(ways[chance.integers(len(ways))])


def _near_miss(sentence: str, chance: np.random.Generator) -> str:
    """It reads as well as the sentence, so only its sound can tell the two apart."""
    words = sentence.split()
    if places := [place for place, word in enumerate(words) if word in NEAR_MISSES]:
        place = chance.choice(places)
        words[place] = chance.choice(NEAR_MISSES[words[place]])
    return " ".join(words)


def _recordings(data: Path) -> dict[str, Doubles]:
    """By their transcripts. Long ones are left out, since no command is like them."""
    recordings = {}
    for corpus in (data / "other-speech", data / "librispeech-audio"):
        texts = by_key((corpus / "text").read_text(encoding="utf-8"))
        for path in sorted((corpus / "speech").iterdir())[::2]:
            if len(samples := soundfile.read(path)[0]) < 9 * RATE:
                recordings[texts[path.stem]] = samples
    return recordings


def _synthetic_clips(model: Path, others: list[Doubles], seed: int, near: int) -> Iterator[Clip]:
    chance = np.random.default_rng(seed)
    parser = ParseEngine(model)
    grammar = GrammarAutomaton(parser.model)

    def heard(text: str, snrs: tuple[int, ...]) -> Doubles:
        samples = as_another_speaker(spoken(text, chance.choice(VOICES)), chance)
        return in_noise(samples, chance.choice(snrs), chance)

    for _ in range(SENTENCES):
        sentence = _sentence(grammar, chance)
        yield Clip(heard(sentence, SNRS), sentence)
    for _ in range(ALTERED):
        if not parser.parse(text := _altered(_sentence(grammar, chance), chance)).intent:
            yield Clip(heard(text, SNRS[:4]), None)
    for number in chance.choice(len(others), UNRELATED, replace=False):
        yield Clip(in_noise(others[number], chance.choice(SNRS[:6]), chance), None)
    for _ in range(near):
        if not parser.parse(text := _near_miss(_sentence(grammar, chance), chance)).intent:
            yield Clip(heard(text, SNRS[:4]), None)


def _real_clips(recordings: dict[str, Doubles], model: Path) -> Iterator[Clip]:
    """Compiles a list in which every third sentence lacks a word at its start, middle or end."""
    chance = np.random.default_rng(0)
    listed = []
    for number, text in enumerate(recordings):
        words = text.split()
        if number % 3 == 0:
            del words[chance.choice([0, len(words) // 2, -1])]
        listed.append(" ".join(words))
    model.with_suffix(".txt").write_text("\n".join(listed), encoding="utf-8")
    wfst_st.compile_grammar(model.with_suffix(".txt"), model)
    for text, samples in recordings.items():
        yield Clip(in_noise(samples, SNRS[0], chance), text if text in listed else None)


def write_sets(data: Path, work: Path, near: int) -> Iterator[tuple[Path, Path]]:
    """Gives each model, and a folder of its clips with their `labels`."""
    recordings = _recordings(data)
    sets = {work / "list": list(_real_clips(recordings, work / "list"))}
    for seed, grammar in enumerate(GRAMMARS):
        model = work / grammar.stem
        wfst_st.compile_grammar(grammar, model)
        sets[model] = list(_synthetic_clips(model, list(recordings.values()), seed, near))
    for model, clips in sets.items():
        folder, parser = model.with_suffix(".clips"), wfst_st.Parser(model)
        folder.mkdir(exist_ok=True)
        with open(folder / "labels", "w", encoding="utf-8") as labels:
            for number, clip in enumerate(clips):
                soundfile.write(folder / f"{number:03}.wav", clip.samples, RATE)
                parse = parser.parse(clip.sentence or "")
                print(json.dumps({"key": f"{number:03}", **parse.to_json()}), file=labels)
        yield model, folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", metavar="DATA", type=Path)
    parser.add_argument("--am", default="en-us")
    parser.add_argument("--tokens", help="of a CTC model")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    options = DecodeOptions(am=arguments.am, tokens=arguments.tokens)
    near = NEAR if names_whisper(arguments.am) else 0  # no doubt from frames finds these
    examples = []
    with tempfile.TemporaryDirectory() as work:
        for model, folder in write_sets(arguments.data, Path(work), near):
            listener = Listener(model, options, arguments.jobs)
            speech = wfst_st.SpeechInput(folder)
            for clip in listener.clips(speech, listener.references(speech, folder / "labels")):
                if example := listener.example(clip):
                    weight = 1.0 if clip.reference.intent else OUTSIDER_WEIGHT
                    examples.append(example._replace(weight=weight))
    recogniser = listener.engine.decoder.recogniser
    shipped = SHIPPED[recogniser]
    nothing = Calibration(0.0, dict.fromkeys(shipped.weights, 0.0))
    print(recogniser, fitted(examples, nothing, PULL))


if __name__ == "__main__":
    main()
