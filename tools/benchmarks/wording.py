"""What translations lose and add, and how well their confidence ranks them.

Every twentieth pair of Tatoeba is held out. Settings were chosen on another twentieth, and on
fisher_dev. The lists of negations here only measure: no model has them.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.running import SYSTEMS, Bench, Row, wfst_st
from wfst_st import Lattice, LatticeInput, score_texts
from wfst_st.evaluate.score import as_scored
from wfst_st.io.encodings import read_lines
from wfst_st.translate.engine import TranslationEngine
from wfst_st.translate.search.nbest import NBest

NEGATION = {
    "en": re.compile(r"\b(not|no|never|nothing|nobody|none|neither|nor|cannot|nowhere)\b|n't\b"),
    "es": re.compile(r"\b(no|ni|nunca|jamás|nada|nadie|ning[uú]n[oa]?s?|tampoco)\b"),
}
_FUNCTION_WORDS = 100  # the commonest of the references


class _Test(NamedTuple):
    name: str
    model: Path
    inputs: list[Lattice]
    references: list[list[str]]
    languages: tuple[str, str]


def _tests(bench: Bench, systems: Sequence[str]) -> Iterator[_Test]:
    lines = list(read_lines(bench.data / "tatoeba-en-es/spa.txt"))
    training = bench.work / "tatoeba.train"
    kept = (line for number, line in enumerate(lines, 1) if number % 20)
    training.write_text("\n".join(kept), encoding="utf-8")
    held_out = [line.split("\t") for line in lines[19::20]]
    for system in systems:
        if not (model := bench.work / f"tatoeba-{system}").exists():
            wfst_st("train", training, "-o", model, "--system", system)
        inputs = [Lattice.from_words(row[0]) for row in held_out]
        yield _Test(
            f"Tatoeba, {system}", model, inputs, [[row[1] for row in held_out]], ("en", "es")
        )
    inputs = [utterance.lattice for utterance in LatticeInput(bench.test_lattices)]
    paths = sorted(bench.fisher.glob("ldc/fisher_dev2.en.?"))
    references = [list(read_lines(path)) for path in paths]
    yield _Test("Fisher, joint", bench.fisher_model(), inputs, references, ("es", "en"))


def _losses(test: _Test, lists: Sequence[object]) -> Row:
    """A sentence is negated if its source and its first reference both are; other, if neither."""
    found = [one for one in lists if isinstance(one, NBest)]
    texts = [next(iter(one.texts), "") for one in found]
    sources = [next(iter(one.sources), "") for one in found]
    references = as_scored(test.references[0], normalize=True)
    in_source, in_target = (NEGATION[language].search for language in test.languages)
    kinds = Counter(
        (bool(in_source(source)), bool(in_target(reference)), bool(in_target(text)))
        for source, reference, text in zip(sources, references, texts, strict=True)
    )
    lost, gained = kinds[True, True, False], kinds[False, False, True]
    negated, others = lost + kinds[True, True, True], gained + kinds[False, False, False]
    common = {
        word for word, _ in Counter(" ".join(references).split()).most_common(_FUNCTION_WORDS)
    }
    content = [
        (len(set(text.split()) - common), len(set(reference.split()) - common))
        for text, reference in zip(texts, references, strict=True)
    ]
    lacking = sum(max(wanted - given, 0) for given, wanted in content)
    return [
        score_texts(texts, test.references).bleu,
        f"{100 * lost / negated:.2f} ({lost} of {negated})",
        f"{100 * gained / others:.2f} ({gained} of {others})",
        100 * lacking / sum(wanted for _, wanted in content),
    ]


def faithfulness(bench: Bench) -> Iterator[Row]:
    yield ["model", "checked", "BLEU", "% lose a negation", "% gain one", "% content words short"]
    for test in _tests(bench, SYSTEMS):
        engine = TranslationEngine(test.model)
        prepared = [engine.vocabulary.prepare(lattice, Counter()) for lattice in test.inputs]
        yield [test.name, "no", *_losses(test, engine.search.run(prepared, 1))]
        yield ["", "yes", *_losses(test, engine.search_all(test.inputs, 1, Counter()))]


def ranking(bench: Bench) -> Iterator[Row]:
    yield ["model", "BLEU: the most confident quarter", "the least"]
    for test in _tests(bench, SYSTEMS[:1]):
        translations = list(map(TranslationEngine(test.model).translate, test.inputs))
        order = sorted(range(len(translations)), key=lambda n: -translations[n].confidence)
        order = [number for number in order if translations[number].source]
        quarters = (order[: len(order) // 4], order[-(len(order) // 4) :])
        bleus = [
            score_texts(
                [translations[number].text for number in quarter],
                [[lines[number] for number in quarter] for lines in test.references],
            ).bleu
            for quarter in quarters
        ]
        yield [test.name, *bleus]
