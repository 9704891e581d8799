"""A CTC model's tokens: their file, which is the blank, and what text each stands for."""

from __future__ import annotations

import itertools
import json
import os
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import Floats
from wfst_st.base.errors import InputError, log, shown
from wfst_st.io.encodings import read_lines
from wfst_st.io.source import PathLike

BLANK = "<blk>"
_UNLISTED = "<unlisted blank>"  # stands last, for a column that is the first or the last
_SURE_BLANKS = (BLANK, "<blank>", "<ctc_blank>", "[blank]", "<b>")
_BLANKS = (_UNLISTED, *_SURE_BLANKS, "<pad>", "[pad]", "<eps>", "_", "-")
_WORDLESS = (*_SURE_BLANKS, "<pad>", "[pad]", "<eps>", "<s>", "</s>", "[cls]", "[sep]")
_SPACES = ("|", "<space>", "<sp>", " ", "▁")
_SPECIAL = re.compile(r"<[^<>]+>|\[[^\[\]]+\]")
_SPACE = " \t\r"  # others, such as U+00A0, may be tokens


class _Marking(NamedTuple):
    """How word pieces tell where words meet."""

    mark: str
    is_prefix: bool
    is_at_edge: bool  # whether the marked pieces are those at a word's edge, or all the others

    def marks(self, token: str) -> bool:
        return token.startswith(self.mark) if self.is_prefix else token.endswith(self.mark)

    def text(self, token: str) -> str:
        space = " " if self.marks(token) == self.is_at_edge else ""
        if self.is_prefix:
            return space + token.removeprefix(self.mark)
        return token.removesuffix(self.mark) + space


_MARKINGS = (
    _Marking("▁", is_prefix=True, is_at_edge=True),
    _Marking("Ġ", is_prefix=True, is_at_edge=True),
    _Marking("##", is_prefix=True, is_at_edge=False),
    _Marking("@@", is_prefix=False, is_at_edge=False),
    _Marking("</w>", is_prefix=False, is_at_edge=True),
    _Marking("▁", is_prefix=False, is_at_edge=True),
    _Marking(" ", is_prefix=True, is_at_edge=True),
    _Marking("_", is_prefix=False, is_at_edge=True),
    _Marking("_", is_prefix=True, is_at_edge=True),
)


def _plain_tokens(lines: Sequence[str]) -> list[str] | dict[str, int]:
    """From lines that have a token each, or a token and its number. A space reads as nothing."""
    filled = [line.rstrip(_SPACE) for line in lines if line.strip(_SPACE)]
    rows = [re.split(r"[ \t]+(?=[^ \t]+$)", line.lstrip(_SPACE)) for line in filled]
    if all(len(row) == 2 and re.fullmatch(r"0|-[\d.e+-]+", row[1]) for row in rows):
        return [row[0] for row in rows]  # SentencePiece's .vocab has scores
    all_end_in_numbers = all(row[-1].isdecimal() and len(row[-1]) < 10 for row in rows)
    if not all_end_in_numbers or sum(len(row) == 2 for row in rows) <= 1:
        return [line.strip(_SPACE) or " " for line in lines]
    return {row[0] if len(row) == 2 else " ": int(row[-1]) for row in rows}


def read_tokens(path: PathLike) -> list[str]:
    """By column: one to a line, or each with its number, or a JSON object or list."""
    name = os.fspath(path)
    lines = list(read_lines(path, verbatim=True))
    while lines and not lines[-1]:
        lines.pop()
    try:
        tokens = json.loads("\n".join(lines), strict=False)
    except (ValueError, RecursionError) as error:
        tokens = _plain_tokens(lines)
        if name.lower().endswith(".json") and _named_blank(list(tokens)) is None:
            raise InputError(f"{name} is not valid JSON ({error})") from None

    if isinstance(tokens, dict):
        numbers = list(tokens.values())
        are_integers = all(type(number) is int for number in numbers)
        if not are_integers or sorted(numbers) != list(range(len(numbers))):
            raise InputError(f"{name} must number its tokens from 0, each once, with no gaps")
        tokens = sorted(tokens, key=tokens.__getitem__)
    if not isinstance(tokens, list) or not all(isinstance(token, str) for token in tokens):
        raise InputError(f"{name} is not a list of tokens")
    for token, following in itertools.pairwise(sorted(tokens)):
        if token == following:
            raise InputError(f"{name} has the token {shown(token)} twice")
    # Tables made for Kaldi's tools have <eps> beside the blank, and end with #0, #1 and so on.
    while tokens and tokens[-1].startswith("#") and tokens[-1][1:].isdigit():
        tokens.pop()
    if len(tokens) < 2:
        raise InputError(f"{name} has too few tokens to be a CTC model's")
    return tokens


def _named_blank(tokens: Sequence[str]) -> int | None:
    lowered = [token.lower() for token in tokens]
    return next((lowered.index(name) for name in _BLANKS if name in lowered), None)


def with_blank(tokens: Sequence[str], named: str | None, path: PathLike) -> list[str]:
    """`named` is the user's: a token, or "first" or "last" for a column that has none."""
    if named is not None:
        others = [f"{token} " if token.lower() in _SURE_BLANKS else token for token in tokens]
        if named in ("first", "last"):
            return [BLANK, *others] if named == "first" else [*others, BLANK]
        if named not in tokens:
            raise InputError(
                f"--blank is first, last or a token of {os.fspath(path)}, not {shown(named)}"
            )
        others[tokens.index(named)] = BLANK
        return others
    blank = _named_blank(tokens)
    if blank is not None and tokens[blank] != "-":  # which is a letter in NeMo's models
        return list(tokens)
    log.info(
        "note: %s names no blank, so it is taken to be one more column, the first or the last. "
        "If it is one of the tokens, name it with `graph --blank TOKEN`.",
        os.fspath(path),
    )
    return [*tokens, _UNLISTED]


class Alphabet:
    """`texts` has each token's letters, with a space where words meet; none for a special one."""

    def __init__(self, tokens: Sequence[str]) -> None:
        self.tokens = tokens
        self.blank = _named_blank(tokens) or 0
        plain = [t for n, t in enumerate(tokens) if n != self.blank and not _SPECIAL.fullmatch(t)]

        def marked(marking: _Marking) -> int:
            return sum(marking.marks(token) and bool(token.strip(marking.mark)) for token in plain)

        marking = max(_MARKINGS, key=marked)
        self.has_pieces = marked(marking) > 0
        self.space_is_first = marking.is_prefix  # in a word's spelling, if there are pieces
        by_token = {token: marking.text(token) if self.has_pieces else token for token in plain}
        by_token |= {token: " " for token in _SPACES if token != tokens[self.blank]}
        self.texts = [unicodedata.normalize("NFC", by_token.get(token, "")) for token in tokens]
        self.spaces = [column for column, text in enumerate(self.texts) if text == " "]
        self._wordless = [n for n, token in enumerate(tokens) if token.lower() in _WORDLESS]

    def greedy_text(self, columns: Sequence[int]) -> str:
        """What the likeliest column of each frame spells, in lower case."""
        text = "".join(self.texts[column] for column, _ in itertools.groupby(columns))
        return " ".join(text.lower().split())

    def takes(self, columns: int) -> bool:
        """Unless a token is surely the blank, the scores may have one more column for it."""
        blank = self.tokens[self.blank]
        if blank == _UNLISTED and "-" in self.tokens and columns == len(self.tokens) - 1:
            return True
        is_in_doubt = blank.lower() not in (*_SURE_BLANKS, _UNLISTED)
        return columns == len(self.tokens) or (is_in_doubt and columns == len(self.tokens) + 1)

    def has_blank_first(self, scores: Floats) -> bool:
        """For an unlisted blank. It wins more frames than any token does."""
        winners = scores.argmax(axis=1)
        return bool((winners == 0).sum() > (winners == scores.shape[1] - 1).sum())

    def by_token(self, log_probs: Floats, *, blank_first: bool) -> Floats:
        """With a column for each token. Any special one that the model uses is the blank."""
        has_own_column = self.tokens[self.blank] == _UNLISTED
        listed = len(self.tokens) - has_own_column
        if log_probs.shape[1] > listed:
            moved = np.roll(log_probs, -1, axis=1) if blank_first else log_probs
            blanks = moved[:, [*self._wordless, listed]]
        else:
            moved = np.pad(log_probs, ((0, 0), (0, int(has_own_column))))
            blanks = moved[
                :, [*self._wordless, self.tokens.index("-") if has_own_column else self.blank]
            ]
        result = moved[:, : len(self.tokens)].copy()
        result[:, self.blank] = blanks.max(axis=1)
        return result
