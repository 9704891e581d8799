"""Runs a converted Whisper model."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from wfst_st.base.arrays import Floats
from wfst_st.base.errors import import_extra
from wfst_st.speech.features.log_mel import HOP, RATE, log_mel
from wfst_st.speech.runtime import EXTRA, open_session
from wfst_st.speech.tokens.scorer import Context, TokenScorer
from wfst_st.speech.tokens.vocabulary import TokenVocabulary
from wfst_st.speech.whisper.checkpoint import TOKENIZER, Checkpoint
from wfst_st.speech.whisper.convert import DECODER, ENCODER, POSITION_VECTORS, TOKEN_VECTORS

WINDOW_SECONDS = 30
FRAME_SAMPLES = 2 * HOP  # of the encoder's output
WINDOW_FRAMES = WINDOW_SECONDS * RATE // FRAME_SAMPLES
_MASKED = np.float32(-1e9)
_SLOTS_ADDED = 32  # at a time


class Whisper:
    """A loaded model. Several threads may share one."""

    def __init__(self, converted: Path) -> None:
        self.checkpoint = checkpoint = Checkpoint(converted)
        self.encoder = open_session(converted / ENCODER)
        self.decoder = open_session(converted / DECODER)
        self.token_vectors = np.load(converted / TOKEN_VECTORS, mmap_mode="r")
        self.position_vectors = np.load(converted / POSITION_VECTORS)
        texts = checkpoint.token_texts()
        suppressed = checkpoint.suppressed_tokens(texts)
        self.vocabulary = TokenVocabulary(texts, checkpoint.tokens.end, suppressed)

    @functools.cached_property
    def tokenizer(self) -> Any:
        path = self.checkpoint.folder / TOKENIZER
        loaded = import_extra("tokenizers", EXTRA).Tokenizer.from_file(str(path))
        return loaded.compile() if hasattr(loaded, "compile") else loaded  # from version 1 on

    def encode(self, samples: Floats, frames: int = WINDOW_FRAMES) -> dict[str, Floats]:
        """The decoder's view of up to 30 s of audio, padded with silence to so many `frames`."""
        mel = log_mel(samples, self.checkpoint.shape.mel_bins, frames * FRAME_SAMPLES // HOP)
        names = [output.name for output in self.encoder.get_outputs()]
        return dict(zip(names, self.encoder.run(names, {"mel": mel}), strict=True))


class WhisperScorer(TokenScorer):
    """The keys and values of each token are kept in a slot, until no hypothesis needs them."""

    def __init__(self, model: Whisper, samples: Floats, frames: int = WINDOW_FRAMES) -> None:
        self._model = model
        self.vocabulary = model.vocabulary
        self._audio = model.encode(samples, frames)
        self._heard_frames = max(len(samples) // FRAME_SAMPLES, 1)
        shape = model.checkpoint.shape
        self._keys = np.zeros((shape.decoder_layers, shape.heads, shape.depth, 0), np.float32)
        self._values = np.zeros((shape.decoder_layers, shape.heads, 0, shape.depth), np.float32)

    def tokenize(self, text: str) -> list[int]:
        return list(self._model.tokenizer.encode(text, add_special_tokens=False).ids)

    def likeliest_language(self) -> str:
        tokens = self._model.checkpoint.tokens
        start = Context(tokens.start, None)
        self.score([start], kept=())
        log_probs = start.log_probs
        assert log_probs is not None
        return max(tokens.languages, key=lambda language: log_probs[tokens.languages[language]])

    def begin(self, language: str) -> None:
        """Give the prompt, and so set `root`."""
        contexts: list[Context] = []
        for token in self._model.checkpoint.tokens.prompt(language):
            contexts.append(Context(token, contexts[-1] if contexts else None))
        self.score(contexts, kept=())
        self.root = contexts[-1]
        self.most_tokens = len(self._model.position_vectors) - len(contexts)
        for context in contexts[:-1]:
            context.log_probs = None

    def word_probability(self) -> float:
        """That the text begins with a word, and not with its end or a note such as [Music]."""
        assert self.root.log_probs is not None
        return float(np.exp(self.root.log_probs[: len(self.vocabulary.texts)]).sum())

    def _free_slots(self, count: int, needed: Sequence[Context]) -> list[int]:
        in_use = {slot for context in needed for slot in context.slots}
        if (lacking := len(in_use) + count - self._values.shape[2]) > 0:
            more = (0, max(lacking, _SLOTS_ADDED))
            self._keys = np.pad(self._keys, ((0, 0), (0, 0), (0, 0), more))
            self._values = np.pad(self._values, ((0, 0), (0, 0), more, (0, 0)))
        return [slot for slot in range(self._values.shape[2]) if slot not in in_use][:count]

    def _mask(self, contexts: Sequence[Context], slots: list[int]) -> Floats:
        """Gives each context its slot, and says what it may see: old slots, then new tokens."""
        capacity = self._values.shape[2]
        column = np.arange(capacity)
        column[slots] = capacity + np.arange(len(slots))
        mask = np.full((len(contexts), capacity + len(contexts)), _MASKED)
        for row, (context, slot) in enumerate(zip(contexts, slots, strict=True)):
            context.slots = (*(context.parent.slots if context.parent else ()), slot)
            mask[row, column[list(context.slots)]] = 0
        return mask

    def score(self, contexts: Sequence[Context], kept: Sequence[Context]) -> None:
        model = self._model
        parents = [context.parent for context in contexts if context.parent]
        slots = self._free_slots(len(contexts), [*kept, *parents])
        inputs = {"mask": self._mask(contexts, slots), **self._audio}
        tokens = [context.token for context in contexts]
        positions = [len(context.slots) - 1 for context in contexts]
        inputs["vectors"] = model.token_vectors[tokens] + model.position_vectors[positions]
        layers = range(len(self._keys))
        for layer in layers:
            inputs[f"keys{layer}"] = self._keys[layer]
            inputs[f"values{layer}"] = self._values[layer]
        names = [f"new_{part}{layer}" for part in ("keys", "values") for layer in layers]
        log_probs, attention, *new = model.decoder.run(["log_probs", "attention", *names], inputs)
        self._keys[..., slots] = new[: len(layers)]
        self._values[:, :, slots] = new[len(layers) :]
        log_probs[:, self.vocabulary.suppressed] = -np.inf
        peaks = attention[:, : self._heard_frames].argmax(axis=1).tolist()
        for context, row, peak in zip(contexts, log_probs, peaks, strict=True):
            context.log_probs = row
            context.time = peak * FRAME_SAMPLES / RATE
