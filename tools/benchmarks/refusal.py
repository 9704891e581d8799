"""What is refused, and how far confidence can be trusted, at the default threshold.

Nothing here was fitted on, and settings were chosen on the other half of each set.
"""

import itertools
import json
import random
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import soundfile

from benchmarks.running import Bench, Row, measure, wfst_st
from benchmarks.synthetic import RATE, spoken
from benchmarks.whisper import ORDERS_GRAMMAR, RECIPE_UTILS, by_key, half_b, sentence_list
from wfst_st.evaluate.refusal import calibration_error, is_right, right_when_sure
from wfst_st.evaluate.slots import read_in_same_order
from wfst_st.formats.corpora.parses import Parse

ONE_WORD_COMMANDS = ("stop", "pause", "resume", "next", "nevermind")
VOICES = ("rms", "kal16")
NEGATED = ("do not {}", "don't {}", "never {}", "please don't {}", "no, not {}", "{}, or maybe not")
EMBEDDED = (
    "he told me to {}",
    "why would you {}",
    "if i say {}",
    "{} tomorrow",
    "{} is what she said",
)
HESITANT = ("um, {}", "uh, {}", "{}, um", "er, {}")
# Model-written. Each makes a sentence that the home grammar lacks, and that means something else.
SWAPS = {
    "close": "clean", "open": "paint", "unlock": "lock", "pause": "mute", "resume": "remove",
    "stop": "start", "off": "down", "on": "up", "minutes": "seconds", "hours": "days",
    "kitchen": "bedroom", "office": "attic", "green": "grey", "yellow": "purple", "tv": "radio",
    "lights": "fans", "temperature": "pressure", "time": "tide", "today's": "tomorrow's",
}  # fmt: skip
# Taken out of the orders' grammar, so that people's real orders ask for what it lacks.
UNSERVED = ("twelve ounce", "sixteen ounce", "triple shot", "dark roast")
_SENTENCES_A_FORM = 3  # in each voice


def _synthesised(clips: Iterable[tuple[str, str, str]], folder: Path) -> Path:
    """Each clip has what is said, the voice, and its line of the folder's `text`."""
    folder.mkdir(exist_ok=True)
    lines = []
    for number, (said, voice, sentence) in enumerate(clips):
        soundfile.write(folder / f"{number:03}.wav", spoken(said, voice), RATE)
        lines.append(f"{number:03} {sentence}\n")
    (folder / "text").write_text("".join(lines), encoding="utf-8")
    return folder


def _spoken_forms(forms: Sequence[str], sentences: Sequence[str], folder: Path) -> Path:
    chance = random.Random(1)
    clips = []
    for form, voice in itertools.product(forms, VOICES * _SENTENCES_A_FORM):
        sentence = chance.choice(sentences)
        clips.append((form.format(sentence), voice, sentence))
    return _synthesised(clips, folder)


def _near_misses(commands: Path, sentences: Sequence[str], folder: Path) -> Path:
    voices = itertools.cycle(VOICES)
    clips = []
    for words in map(str.split, by_key((commands / "text").read_text(encoding="utf-8")).values()):
        for place, word in enumerate(words):
            said = " ".join([*words[:place], SWAPS.get(word, word), *words[place + 1 :]])
            if said not in sentences:
                clips.append((said, next(voices), said))
    return _synthesised(clips, folder)


def _home_rows(bench: Bench) -> Iterator[Row]:
    corpus, work = bench.data / "home-commands/en", bench.work
    grammar = sentence_list(corpus, work / "home.txt")
    sentences = grammar.read_text(encoding="utf-8").splitlines()
    grammar.write_text("\n".join([*sentences, *ONE_WORD_COMMANDS]), encoding="utf-8")
    commands = half_b(corpus, work / "home")
    sets = {
        "home commands": commands,
        "with a hesitation": _spoken_forms(HESITANT, sentences, work / "hesitant"),
        "negated or embedded": _spoken_forms(NEGATED + EMBEDDED, sentences, work / "negated"),
        "with one word changed": _near_misses(commands, sentences, work / "near"),
        "learners' sentences": half_b(bench.data / "other-speech", work / "other"),
        "audiobooks": half_b(bench.data / "librispeech-audio", work / "librispeech"),
        "coffee orders": half_b(bench.data / "barista", work / "orders"),
    }
    for number, (name, speech) in enumerate(sets.items()):
        decoded = wfst_st("decode", grammar, speech, "--am", bench.am).output.splitlines()
        taken = [entry for entry in map(json.loads, decoded) if entry["intent"]]
        said = by_key((speech / "text").read_text(encoding="utf-8")) if number < 2 else {}
        right = sum(entry["text"] == said.get(entry["key"]) for entry in taken)
        yield ["home", name, len(decoded), right, len(taken) - right, len(decoded) - len(taken)]


def noisy_orders(bench: Bench, clean: Path, snr: int) -> Path:
    noise, folder = bench.data / "barista/kitchen-noise.flac", bench.work / f"orders-{snr}"
    measure(
        sys.executable, RECIPE_UTILS / "add_noise.py", clean / "wav.scp", noise, str(snr), folder
    )
    return folder


def _unserved_row(bench: Bench, clean: Path, labels: dict[str, Any]) -> Row:
    lines = (bench.data / ORDERS_GRAMMAR).read_text(encoding="utf-8").splitlines(keepends=True)
    grammar = bench.work / "fewer.yaml"
    grammar.write_text("".join(line for line in lines if line.strip('- "\n') not in UNSERVED))
    decoded = wfst_st("decode", grammar, clean, "--am", bench.am).output.splitlines()
    intents = [
        entry["intent"]
        for entry in map(json.loads, decoded)
        if set(labels[entry["key"]]["slots"].values()).intersection(UNSERVED)
    ]
    refused = intents.count(None)
    return [
        "orders",
        "for what the grammar lacks",
        len(intents),
        0,
        len(intents) - refused,
        refused,
    ]


def _order_rows(bench: Bench) -> Iterator[Row]:
    clean, graph = half_b(bench.data / "barista", bench.work / "orders"), bench.work / "graph"
    wfst_st("graph", bench.data / ORDERS_GRAMMAR, "--am", bench.am, "-o", graph)
    by_clip = json.loads((bench.data / "barista/labels.json").read_text(encoding="utf-8"))
    keys = by_key((clean / "wav.scp").read_text(encoding="utf-8"))
    labels, output = bench.work / "labels.json", bench.work / "orders.jsonl"
    labels.write_text(json.dumps({key: by_clip[key] for key in keys}), encoding="utf-8")
    answers: list[Parse] = []
    references: list[Parse] = []
    for name, speech in (("clean", clean), ("at 6 dB", noisy_orders(bench, clean, 6))):
        wfst_st("decode", graph, speech, "--threshold=-inf", "-o", output)
        unrefused, labelled = read_in_same_order(output, labels)
        parses = [
            parse if (parse.domain or 0) >= 0 else replace(parse, intent=None)
            for parse in unrefused
        ]
        for title, chosen in ((name, parses), (f"{name}, refusing nothing", unrefused)):
            right = sum(map(is_right, chosen, labelled))
            refused = sum(parse.intent is None for parse in chosen)
            yield ["orders", title, len(chosen), right, len(chosen) - right - refused, refused]
        answers += parses
        references += labelled
    yield ["orders", "calibration error, %", calibration_error(answers, references) or 0.0]
    yield ["orders", "% right at 0.9 or more", right_when_sure(answers, references) or 0.0]
    yield _unserved_row(bench, clean, by_clip)


def refusal(bench: Bench) -> Iterator[Row]:
    yield ["grammar", f"speech, with {bench.am}", "clips", "right", "wrong", "refused"]
    yield from _home_rows(bench)
    yield from _order_rows(bench)


def scope(bench: Bench) -> Iterator[Row]:
    """Models trained with no example of what is out of scope."""
    yield ["trained on", "% right intent", "calibration error", "other speech", "% of it refused"]
    for name, own, other in (
        ("atis", "atis/test", "snips/dev/seq.in"),
        ("snips", "snips/dev", "atis/test/seq.in"),
        ("clinc150", "clinc150/val", "clinc150/val.out-of-scope"),
    ):
        model, output = bench.work / name, bench.work / "parses.jsonl"
        if not model.exists():
            wfst_st("grammar", "train", bench.data / name / "train", "-o", model)
        wfst_st("parse", model, bench.data / own / "seq.in", "--no-keyed", "-o", output)
        scores = json.loads(wfst_st("score", output, "--ref", bench.data / own, "--json").output)
        parses = wfst_st("parse", model, bench.data / other, "--no-keyed").output
        refused = 100 * parses.count('"intent": null') / parses.count("\n")
        yield [name, 100 - scores["task_error"], scores["calibration_error"], other, refused]
