"""The discriminative weights on top of the network: an intent classifier and a slot tagger."""

from __future__ import annotations

import functools
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from wfst_st.base.arrays import Doubles, Ints
from wfst_st.formats.corpora.parses import Parse
from wfst_st.store.folder import Folder, Part
from wfst_st.understand.discriminative.crf import Crf, Training
from wfst_st.understand.discriminative.evidence import Evidence
from wfst_st.understand.discriminative.lexicon import Lexicon
from wfst_st.understand.discriminative.tokens import Tokens
from wfst_st.understand.schema import Schema
from wfst_st.understand.tags import OUTSIDE_TAG, begin_tag, inside_tag, tag_count

_SLOT_TRAINING = Training(epochs=10, rate=0.07, dropout=0.2, margin=1.0)
_INTENT_TRAINING = Training(epochs=30, rate=0.15, dropout=0.3, margin=3.0)
_LEAST_UPDATES = 10_000  # small data gets more epochs
_MOST_EPOCHS = 100
_PARTS_OF_A_TAG = 5


@dataclass(frozen=True)
class Discriminative:
    intents: list[str]  # by the classifier's tag
    slots: list[str]  # numbered as `tags` has it
    lexicon: Lexicon
    classifier: Crf
    tagger: Crf

    @functools.cached_property
    def evidence(self) -> Evidence:
        return Evidence(self.lexicon)

    @classmethod
    def train(
        cls, schema: Schema, data: Sequence[Parse], *, lexicon: Lexicon, seed: int
    ) -> Discriminative:
        intents = list(schema.tasks)
        slots = list(schema.types)
        tokens = _training_tokens(schema, data, lexicon)
        right_intents = _intents_of(data, intents)
        right_tags = np.array([tag for parse in data for tag in _tags_of(parse, slots)], np.int32)
        classifier = _classifier(tokens, data, intents, seed)
        tagger = Crf.train(
            tokens.for_slots(right_intents),
            tags=right_tags,
            parts=_tag_parts(schema.types),
            training=_with_enough_epochs(_SLOT_TRAINING, len(data)),
            seed=seed,
        )
        return cls(
            intents=intents, slots=slots, lexicon=lexicon, classifier=classifier, tagger=tagger
        )

    @classmethod
    def from_folder(cls, folder: Folder) -> Discriminative | None:
        """None if the model has no discriminative weights."""
        if not folder.has("tagger.weights"):
            return None
        model = cls(
            lexicon=Lexicon(**json.loads(folder.words("lexicon")[0])),
            classifier=Crf.from_folder(folder, "classifier"),
            tagger=Crf.from_folder(folder, "tagger"),
            intents=folder.words("intents"),
            slots=folder.words("slots"),
        )
        intents_fit = model.classifier.tag_count == len(model.intents)
        slots_fit = model.tagger.tag_count == tag_count(len(model.slots))
        if not (intents_fit and slots_fit):
            raise ValueError("the intents and slots do not fit their weights")
        return model

    def parts(self) -> dict[str, Part]:
        """What `from_folder` reads."""
        return {
            "intents": self.intents,
            "slots": self.slots,
            "lexicon": [json.dumps(vars(self.lexicon))],
            **self.classifier.parts("classifier"),
            **self.tagger.parts("tagger"),
        }


def _training_tokens(schema: Schema, data: Sequence[Parse], lexicon: Lexicon) -> Tokens:
    sentences = [parse.text.split() for parse in data]
    left_out = [Lexicon.of([parse], schema.types) for parse in data]
    return Evidence(lexicon).tokens(sentences, left_out)


def _intents_of(data: Sequence[Parse], intents: list[str]) -> Ints:
    return np.array([intents.index(parse.intent or "") for parse in data], np.int32)


def _classifier(tokens: Tokens, data: Sequence[Parse], intents: list[str], seed: int) -> Crf:
    return Crf.train(
        tokens.for_intents(),
        tags=_intents_of(data, intents),
        parts=[[intent] for intent in intents],
        training=_with_enough_epochs(_INTENT_TRAINING, len(data)),
        seed=seed,
    )


def clarities(classifier: Crf, tokens: Tokens) -> Doubles:
    """By sentence and intent: how far its score stands out from the mean of all."""
    scores = classifier.score(tokens.for_intents()).scores.astype(np.float64)
    return np.asarray(scores - scores.mean(axis=1, keepdims=True))


def held_out_clarities(
    schema: Schema, data: Sequence[Parse], texts: Sequence[str], *, lexicon: Lexicon, seed: int
) -> Doubles:
    """Of these texts, by a classifier of the data alone."""
    tokens = _training_tokens(schema, data, lexicon)
    classifier = _classifier(tokens, data, list(schema.tasks), seed)
    return clarities(classifier, Evidence(lexicon).tokens([text.split() for text in texts]))


def _with_enough_epochs(training: Training, sentences: int) -> Training:
    needed = min(_LEAST_UPDATES // sentences, _MOST_EPOCHS)
    return training._replace(epochs=max(training.epochs, needed))


def _tags_of(parse: Parse, slots: list[str]) -> list[int]:
    """A tag for each word."""
    tags = [OUTSIDE_TAG] * len(parse.text.split())
    for slot in parse.slots:
        number = slots.index(slot.name)
        inside = [inside_tag(number)] * (slot.end - slot.start - 1)
        tags[slot.start : slot.end] = [begin_tag(number), *inside]
    return tags


def _tag_parts(types: Mapping[str, str]) -> list[list[tuple[str, ...]]]:
    """A tag shares what it learns with its slot's other tag, its type, and its role."""
    outside: list[tuple[str, ...]] = [("outside", str(part)) for part in range(_PARTS_OF_A_TAG)]
    parts = [outside]
    for slot, slot_type in types.items():
        role = slot.rpartition(".")[0] or slot
        manner = role.split("_")[0]  # depart_date and depart_time both follow "leaving"
        for position in ("B", "I"):
            parts.append(
                [
                    ("tag", slot, position),
                    ("type", slot_type, position),
                    ("role", role),
                    ("manner", manner),
                    (position,),
                ]
            )
    return parts
