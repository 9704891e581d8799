"""A Whisper model's files, as Hugging Face publishes them."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from wfst_st.base.arrays import Floats
from wfst_st.base.errors import FatalInputError, import_extra, shown
from wfst_st.speech.runtime import EXTRA

WEIGHTS = "model.safetensors"
CONFIG = "config.json"
GENERATION = "generation_config.json"
TOKENIZER = "tokenizer.json"
FILES = (CONFIG, GENERATION, TOKENIZER, WEIGHTS)
_OTHER_CODES = {"nb": "no", "jv": "jw", "fil": "tl", "iw": "he"}
_PRINTABLE_BYTES = (*range(33, 127), *range(161, 173), *range(174, 256))


@dataclass(frozen=True)
class Shape:
    width: int  # of a frame's or a token's vector
    heads: int
    encoder_layers: int
    decoder_layers: int
    mel_bins: int

    @property
    def depth(self) -> int:
        """The width of one head."""
        return self.width // self.heads


@dataclass(frozen=True)
class SpecialTokens:
    start: int
    end: int  # the text tokens come before it
    no_timestamps: int
    transcribe: int | None  # None in a model for English alone
    languages: dict[str, int]  # by code; empty in such a model

    def prompt(self, language: str) -> list[int]:
        if self.transcribe is None:
            return [self.start, self.no_timestamps]
        return [self.start, self.languages[language], self.transcribe, self.no_timestamps]


def read_json(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
    except OSError as error:
        raise FatalInputError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise FatalInputError(f"{path} is not valid JSON ({error})") from None
    if not isinstance(content, dict):
        raise FatalInputError(f"{path} is not a JSON object")
    return content


def _special_tokens(generation: dict[str, Any]) -> SpecialTokens:
    languages = {name.strip("<|>"): n for name, n in generation.get("lang_to_id", {}).items()}
    return SpecialTokens(
        start=int(generation["decoder_start_token_id"]),
        end=int(np.ravel(generation["eos_token_id"])[0]),
        no_timestamps=int(generation["no_timestamps_token_id"]),
        transcribe=int(generation["task_to_id"]["transcribe"]) if languages else None,
        languages=languages,
    )


def check_files(folder: Path) -> None:
    if missing := [name for name in FILES if not (folder / name).is_file()]:
        raise FatalInputError(
            f"{folder} has no {' or '.join(missing)}. A Whisper folder needs "
            f"{', '.join(FILES)}, as transformers' save_pretrained writes them."
        )


class Checkpoint:
    """Only `tensor` needs the weights, which a converted folder lacks."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        config, generation = read_json(folder / CONFIG), read_json(folder / GENERATION)
        try:
            self.shape = Shape(
                width=int(config["d_model"]),
                heads=int(config["decoder_attention_heads"]),
                encoder_layers=int(config["encoder_layers"]),
                decoder_layers=int(config["decoder_layers"]),
                mel_bins=int(config["num_mel_bins"]),
            )
            self.tokens = _special_tokens(generation)
            self._suppressed = set(generation.get("suppress_tokens") or ())
            self.alignment_heads = self._alignment_heads(generation.get("alignment_heads") or ())
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            raise FatalInputError(
                f"{folder}: an entry of {CONFIG} or {GENERATION} is missing or wrong ({error})"
            ) from None

    def _alignment_heads(self, listed: Any) -> list[tuple[int, int]]:
        """The layer and number of each head that follows the speech; by default, the later half."""
        layers, heads = self.shape.decoder_layers, self.shape.heads
        usable = [(layer, head) for layer, head in listed if layer < layers and head < heads]
        return usable or [(layer, h) for layer in range(layers // 2, layers) for h in range(heads)]

    def language_code(self, name: str) -> str:
        """Whisper's code for a language tag, such as es for es-MX."""
        known = sorted(self.tokens.languages) or ["en"]
        code = re.split("[-_]", name.strip().lower())[0]
        code = _OTHER_CODES.get(code, code)
        if code not in known:
            raise FatalInputError(
                f"this Whisper model has no language {shown(name)}; it has {' '.join(known)}"
            )
        return code

    def token_texts(self) -> list[bytes]:
        """The bytes of each text token. The file has a printable character for each byte."""
        others = [byte for byte in range(256) if byte not in _PRINTABLE_BYTES]
        to_latin_1 = dict(enumerate(others, 256))
        texts = [b""] * self.tokens.end
        try:
            for text, number in read_json(self.folder / TOKENIZER)["model"]["vocab"].items():
                if number < len(texts):
                    texts[number] = text.translate(to_latin_1).encode("latin-1")
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            raise FatalInputError(f"{self.folder / TOKENIZER} is not Whisper's ({error})") from None
        return texts

    def suppressed_tokens(self, texts: list[bytes]) -> set[int]:
        """Those that describe sounds, such as brackets. A colon stays, for times of day."""
        return {n for n in self._suppressed if n < len(texts) and texts[n] != b":"}

    def tensor(self, name: str) -> Floats:
        safetensors = import_extra("safetensors", EXTRA)
        path = self.folder / WEIGHTS
        try:
            with safetensors.safe_open(path, "numpy") as weights:
                return np.asarray(weights.get_tensor(f"model.{name}"), np.float32)
        except (safetensors.SafetensorError, TypeError) as error:
            raise FatalInputError(f"{path} is damaged, or not Whisper's: {error}") from None
