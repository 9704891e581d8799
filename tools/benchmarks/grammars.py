"""Home Assistant's grammars, beside hassil, which is the library that they were written for."""

import json
import time
from collections import Counter
from collections.abc import Iterator
from typing import Any

import hassil
import home_assistant_intents

from benchmarks.running import Bench, Row, wfst_st
from benchmarks.whisper import MODEL, by_key, half_b
from wfst_st import InputError, Parse, Parser, compile_grammar

Meaning = tuple[str, dict[str, Any]]
_HOME = {"name": ["lamp"], "area": ["kitchen"], "floor": ["upstairs"]}


def _comparable(value: Any) -> Any:
    """hassil keeps a wildcard's case and punctuation."""
    if isinstance(value, str):
        return "".join(filter(str.isalnum, value.lower()))
    return value


def _meaning(parse: Parse) -> Meaning | None:
    values = {
        slot.name: _comparable(slot.value if slot.normalized is None else slot.normalized)
        for slot in parse.slots
    }
    return (parse.intent, values) if parse.intent else None


def _hassil_meanings(sentence: str, intents: hassil.Intents) -> list[Meaning]:
    return [
        (found.intent.name, {name: _comparable(one.value) for name, one in found.entities.items()})
        for found in hassil.recognize_all(sentence, intents)
    ]


def home_intents(bench: Bench) -> Iterator[Row]:
    """Where the two differ is written to `differences.txt` in the work folder."""
    yield [
        *("language", "sentences that hassil takes", "% where ours is among its results"),
        *("we alone take", "seconds to compile", "peak MB", "times hassil's speed"),
    ]
    differences = []
    for language in ("en", "de"):
        source, model = bench.data / f"home-intents/{language}.json", bench.work / language
        usage = wfst_st("grammar", "compile", source, "-o", model)
        sentences = source.with_suffix(".txt").read_text(encoding="utf-8").splitlines()
        intents = hassil.Intents.from_dict(json.loads(source.read_bytes()))
        parser = Parser(model)
        hassil.recognize(sentences[0], intents)  # it reads its templates on first use
        start = time.process_time()
        theirs = [_hassil_meanings(sentence, intents) for sentence in sentences]
        middle = time.process_time()
        ours = [_meaning(parser.parse(sentence)) for sentence in sentences]
        ratio = (middle - start) / (time.process_time() - middle)
        pairs = list(zip(ours, theirs, strict=True))
        taken = [our in their for our, their in pairs if their]
        alone = sum(bool(our and not their) for our, their in pairs)
        differences += [
            f"{sentence}\t{our}\t{their}\n"
            for sentence, (our, their) in zip(sentences, pairs, strict=True)
            if (our or their) and our not in their
        ]
        agreement = 100 * sum(taken) / len(taken)
        cost = [usage.cpu_seconds, round(usage.megabytes)]
        yield [language, len(taken), agreement, alone, *cost, ratio]
    (bench.work / "differences.txt").write_text("".join(differences), encoding="utf-8")


def home_languages(bench: Bench) -> Iterator[Row]:
    yield ["language", "CPU seconds to compile, or why not"]
    for language in home_assistant_intents.get_languages():
        source = bench.work / "language.json"
        text = json.dumps(home_assistant_intents.get_intents(language))
        source.write_text(text)
        lists = {name: phrases for name, phrases in _HOME.items() if "{" + name in text}
        start = time.process_time()
        try:
            compile_grammar(source, bench.work / "language", lists=lists)
            yield [language, time.process_time() - start]
        except InputError as error:
            yield [language, str(error)]


def home_audio(bench: Bench) -> Iterator[Row]:
    """An answer is right if it is what the grammar makes of the clip's text."""
    yield ["grammar", "commands", "% right", "% wrong", "% refused"]
    for language, source in (
        ("en", "home-commands/en/grammar.yaml"),
        ("es", "home-commands/es/grammar.yaml"),
        ("en", "home-intents/en.json"),
    ):
        speech = half_b(bench.data / "home-commands" / language, bench.work / f"home-{language}")
        model = bench.work / "home"
        wfst_st("grammar", "compile", bench.data / source, "-o", model)
        parser = Parser(model)
        said = by_key((speech / "text").read_text(encoding="utf-8"))
        answers = wfst_st("decode", model, speech, "--am", MODEL, "--language", language).output
        outcomes: Counter[str] = Counter()
        for entry in map(json.loads, answers.splitlines()):
            if (meant := _meaning(parser.parse(said[entry["key"]]))) is None:
                continue  # the grammar lacks this command
            if entry["intent"] is None:
                outcomes["refused"] += 1
            else:
                heard = _meaning(parser.parse(entry["text"]))
                outcomes["right" if heard == meant else "wrong"] += 1
        count = outcomes.total()
        shares = [100 * outcomes[kind] / count for kind in ("right", "wrong", "refused")]
        yield [source, count, *shares]
