"""Whisper under a grammar and under a translation model, beside Whisper alone.

Settings were chosen on half a of each set, which is every other recording from the first. These
report on half b.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.running import Bench, Row, Usage, measure, wfst_st
from wfst_st.text.normalize import fold_words

MODEL = "openai/whisper-base"
ORDERS_GRAMMAR = "barista/coffee_maker.yaml"
_TOOLS = Path(__file__).parent
RECIPE_UTILS = _TOOLS.parents[1] / "recipes/utils"


def half_b(corpus: Path, folder: Path) -> Path:
    """Makes `folder` a data directory, with `text` if the corpus has one."""
    folder.mkdir(exist_ok=True)
    recordings = sorted((corpus / "speech").iterdir())[1::2]
    (folder / "wav.scp").write_text("".join(f"{path.stem} {path}\n" for path in recordings))
    if (corpus / "text").exists():
        texts = by_key((corpus / "text").read_text(encoding="utf-8"))
        lines = (f"{path.stem} {texts[path.stem]}\n" for path in recordings)
        (folder / "text").write_text("".join(lines), encoding="utf-8")
    return folder


def by_key(lines: str) -> dict[str, str]:
    """Each line's words, with no case or punctuation."""
    parts = (line.partition(" ") for line in lines.splitlines())
    return {key: " ".join(fold_words(text)) for key, _, text in parts}


def sentence_list(corpus: Path, path: Path) -> Path:
    """A grammar of all the corpus's sentences."""
    sentences = set(by_key((corpus / "text").read_text(encoding="utf-8")).values())
    path.write_text("".join(f"{sentence}\n" for sentence in sorted(sentences)), encoding="utf-8")
    return path


def _alone(speech: Path, language: str = "en") -> Usage:
    script = _TOOLS / "with_transformers.py"
    return measure(sys.executable, script, MODEL, language, speech / "wav.scp")


def _field(usage: Usage, name: str) -> dict[str, str]:
    return {entry["key"]: entry[name] for entry in map(json.loads, usage.output.splitlines())}


def commands(bench: Bench) -> Iterator[Row]:
    yield ["language", "commands", "% right: Whisper alone", "under the list"]
    for language in ("en", "es"):
        corpus = bench.data / "home-commands" / language
        speech = half_b(corpus, bench.work / f"home-{language}")
        grammar = sentence_list(corpus, bench.work / f"home-{language}.txt")
        options = ["--am", MODEL, "--language", language, "--threshold=-inf"]
        ours = wfst_st("decode", grammar, speech, *options)
        said = by_key((speech / "text").read_text(encoding="utf-8"))
        right = [
            100 * sum(heard[key] == text for key, text in said.items()) / len(said)
            for heard in (by_key(_alone(speech, language).output), _field(ours, "text"))
        ]
        yield [language, len(said), *right]


def transcripts(bench: Bench) -> Iterator[Row]:
    speech = half_b(bench.data / "librispeech-audio", bench.work / "librispeech")
    model, lattices = bench.work / "tatoeba", bench.work / "librispeech.ark"
    wfst_st("train", bench.data / "tatoeba-en-es/spa.txt", "-o", model)
    ours = wfst_st("decode", model, speech, "--am", MODEL, "--json", "--lattices", lattices)
    oracle = wfst_st("lattice", "oracle", lattices, "--ref", speech / "text")
    yield ["transcript", "WER"]
    for name, heard in {
        "transformers, greedy": by_key(_alone(speech).output),
        "`decode`'s source": _field(ours, "source"),
        "its lattices' oracle": by_key(oracle.output),
    }.items():
        path = bench.work / "heard"
        path.write_text("".join(f"{key} {text}\n" for key, text in heard.items()), encoding="utf-8")
        scores = wfst_st("score", path, "--ref", speech / "text", "--json")
        yield [name, json.loads(scores.output)["wer"]]


def whisper_speed(bench: Bench) -> Iterator[Row]:
    speech, graph = half_b(bench.data / "barista", bench.work / "orders"), bench.work / "whisper"
    wfst_st("graph", bench.data / ORDERS_GRAMMAR, "--am", MODEL, "-o", graph)
    baseline, ours = _alone(speech), wfst_st("decode", graph, speech)
    yield ["search", "CPU seconds", "times the baseline's speed", "peak MB"]
    for name, usage in (("transformers' `generate`", baseline), ("`decode`", ours)):
        ratio = baseline.cpu_seconds / usage.cpu_seconds
        yield [name, usage.cpu_seconds, ratio, round(usage.megabytes)]
