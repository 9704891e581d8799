"""The discriminative weights on top of the network: an intent classifier and a slot tagger."""

from __future__ import annotations

import functools
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from wfst_st.formats.folder import Folder, Part
from wfst_st.formats.parses import Parse
from wfst_st.understand.crf import Crf, Training
from wfst_st.understand.evidence import Evidence, Lexicon
from wfst_st.understand.schema import Schema

_SLOT_TRAINING = Training(epochs=10, rate=0.07, dropout=0.2, margin=1.0)
_INTENT_TRAINING = Training(epochs=30, rate=0.15, dropout=0.3, margin=3.0)
_LEAST_UPDATES = 10_000  # small data gets more epochs


def _enough(training: Training, sentences: int) -> Training:
    return training._replace(epochs=max(training.epochs, min(_LEAST_UPDATES // sentences, 100)))


@dataclass(frozen=True)
class Discriminative:
    """Tag 0 is outside any slot. Slot n, from 0, begins with tag 2n + 1 and goes on with 2n + 2."""

    intents: list[str]
    slots: list[str]
    lexicon: Lexicon
    classifier: Crf
    tagger: Crf

    @functools.cached_property
    def evidence(self) -> Evidence:
        return Evidence(self.lexicon)

    @classmethod
    def train(
        cls, schema: Schema, data: Sequence[Parse], lexicon: Lexicon, seed: int
    ) -> Discriminative:
        intents, slots = list(schema.tasks), list(schema.types)
        sentences = [parse.text.split() for parse in data]
        tokens = Evidence(lexicon).tokens(sentences, [Lexicon.of([p], schema.types) for p in data])
        intent = np.array([intents.index(parse.intent or "") for parse in data], np.int32)
        tags = []
        for parse, words in zip(data, sentences, strict=True):
            row = [0] * len(words)
            for slot in parse.slots:
                begin = 2 * slots.index(slot.name) + 1
                row[slot.start : slot.end] = [begin] + [begin + 1] * (slot.end - slot.start - 1)
            tags += row
        classifier = Crf.train(
            tokens.for_intents(),
            intent,
            [[name] for name in intents],
            _enough(_INTENT_TRAINING, len(data)),
            seed,
        )
        tagger = Crf.train(
            tokens.for_slots(intent),
            np.array(tags, np.int32),
            _tag_parts(schema.types),
            _enough(_SLOT_TRAINING, len(data)),
            seed,
        )
        return cls(intents, slots, lexicon, classifier, tagger)

    @classmethod
    def from_folder(cls, folder: Folder) -> Discriminative | None:
        if not folder.has("tagger.weights"):
            return None
        lexicon = Lexicon(**json.loads(folder.words("lexicon")[0]))
        crfs = Crf.from_folder(folder, "classifier"), Crf.from_folder(folder, "tagger")
        model = cls(folder.words("intents"), folder.words("slots"), lexicon, *crfs)
        if [len(crf.parts_of_tag) for crf in crfs] != [
            len(model.intents),
            2 * len(model.slots) + 1,
        ]:
            raise ValueError("the intents and slots do not fit their weights")
        return model

    def parts(self) -> dict[str, Part]:
        return {
            "intents": self.intents,
            "slots": self.slots,
            "lexicon": [json.dumps(vars(self.lexicon))],
            **self.classifier.parts("classifier"),
            **self.tagger.parts("tagger"),
        }


def _tag_parts(types: Mapping[str, str]) -> list[list[tuple[str, ...]]]:
    """A tag shares what it learns with its slot's other tag, its type, and its role."""
    parts: list[list[tuple[str, ...]]] = [[("outside", str(n)) for n in range(5)]]
    for slot, kind in types.items():
        role = slot.rpartition(".")[0] or slot
        manner = role.split("_")[0]  # depart_date and depart_time both follow "leaving"
        parts += [
            [
                ("tag", slot, place),
                ("type", kind, place),
                ("role", role),
                ("manner", manner),
                (place,),
            ]
            for place in "BI"
        ]
    return parts
