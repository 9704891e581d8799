"""The CTC topology over a neural recogniser's tokens."""

from __future__ import annotations

import itertools
import zlib
from collections.abc import Sequence

from wfst_st.formats.models.lexicon import Pronunciations
from wfst_st.io.source import PathLike
from wfst_st.speech.acoustic.ctc_tokens import Alphabet, read_tokens, with_blank
from wfst_st.speech.acoustic.model import (
    END,
    AcousticModel,
    Exit,
    Hmm,
    PhoneArc,
    PhoneContext,
    Scoring,
)
from wfst_st.text.segment import has_unspaced_script

_REPEATED = "\0"  # marks a token that repeats the one before, and so needs a blank first
_MAX_SPELLINGS = 3  # of a word in letters, of which some may be pairs; the shortest are kept
_FRAME_SECONDS = 0.02


class CtcModel(AcousticModel):
    """Each token is a phone, which blanks may come before. Silence is blanks and spaces.

    A token's phone is its column plus 1. After those come the same tokens as repeats.
    """

    context = PhoneContext(width=1, centre=0)
    self_loop_scale = 0.0
    silence_cost = 0.0
    no_silence_cost = 0.0

    def __init__(self, path: PathLike, blank: str | None = None) -> None:
        super().__init__()
        tokens = with_blank(read_tokens(path), blank, path)
        alphabet = self._alphabet = Alphabet(tokens)
        repeats = [_REPEATED + token for token in tokens]
        self.phones = {name: phone for phone, name in enumerate(tokens + repeats, 1)}
        self.silence = alphabet.blank + 1
        self.base_phones = frozenset(tokens) - {tokens[alphabet.blank]}
        self.scoring = Scoring(
            identity=f"CTC {zlib.crc32(ascii(tokens).encode()):08x}",
            pdfs=len(tokens),
            frame_seconds=_FRAME_SECONDS,
            acoustic_scale=1.0,
            needs_scores_because="it is for a CTC model's scores",
            normalizes_scores=True,
            tokens=tokens,
        )
        has_spaces = 2 * sum(map(has_unspaced_script, tokens)) < len(tokens)
        if alphabet.spaces and has_spaces and not alphabet.has_pieces:
            self.delimiter = alphabet.spaces[0] + 1
        self._columns_by_text: dict[str, list[int]] = {}
        for column, text in enumerate(alphabet.texts):
            self._columns_by_text.setdefault(text, []).append(column)
        self._longest_token = max(map(len, alphabet.texts))

    def in_word(self, phones: Sequence[str]) -> tuple[str, ...]:
        pronunciation = [phones[0]]
        for previous, phone in itertools.pairwise(phones):
            pronunciation.append(_REPEATED + phone if phone == previous else phone)
        return tuple(pronunciation)

    def _tokens_at(self, text: str, start: int) -> list[tuple[int, int]]:
        """The column of each token that the text goes on with, and where that ends."""
        ends = range(start + 1, min(start + self._longest_token, len(text)) + 1)
        return [(n, end) for end in ends for n in self._columns_by_text.get(text[start:end], ())]

    def _spellings(self, text: str) -> list[tuple[str, ...]]:
        """The shortest ways to cut the text into tokens."""
        most = 1 if self._alphabet.has_pieces else _MAX_SPELLINGS  # `variants` has all the others
        by_start: dict[int, list[tuple[str, ...]]] = {len(text): [()]}
        for start in reversed(range(len(text))):
            candidates = [
                (self._alphabet.tokens[column], *rest)
                for column, end in self._tokens_at(text, start)
                for rest in by_start[end]
            ]
            by_start[start] = sorted(candidates, key=len)[:most]
        return by_start[0]

    def _word_spellings(self, word: str) -> list[tuple[str, ...]]:
        """In the first letter case that the tokens can spell. `word` may be several."""
        alphabet = self._alphabet
        for form in (word, word.lower(), word.upper()):
            texts = [form if alphabet.spaces else form.replace(" ", "")]
            if alphabet.has_pieces:
                spaced = f" {form}" if alphabet.space_is_first else f"{form} "
                texts = [spaced, form] if has_unspaced_script(form) else [spaced]
            if spellings := [spelling for text in texts for spelling in self._spellings(text)]:
                return spellings
        return []

    def dictionary(self, words: Sequence[str]) -> Pronunciations:
        spellings = {word: self._word_spellings(word) for word in words if word}
        return {word: list(map(self.in_word, own)) for word, own in spellings.items() if own}

    def sounds(self, phones: Sequence[int]) -> Sequence[int]:
        letters = [self._alphabet.texts[(phone - 1) % self.scoring.pdfs] for phone in phones]
        if not (self._alphabet.has_pieces and all(letters)):
            return super().sounds(phones)
        return [-ord(letter) for letter in "".join(letters)]  # unlike any phone's number

    def variants(self, phones: Sequence[int]) -> list[PhoneArc]:
        """Every way to cut the same letters into pieces."""
        sounds = self.sounds(phones)
        if sounds[0] > 0:
            return super().variants(phones)
        text = "".join(chr(-sound) for sound in sounds)
        # A state is a place in the text, and the token before it if that could come again.
        states, arcs = {(0, -1): 0}, []
        waiting = [(0, -1)]
        for place, last in waiting:
            for column, end in self._tokens_at(text, place):
                may_repeat = text.startswith(self._alphabet.texts[column], end)
                following = (end, column if may_repeat else -1)
                if end < len(text) and following not in states:
                    states[following] = len(states)
                    waiting.append(following)
                phone = column + 1 + (self.scoring.pdfs if column == last else 0)
                arcs.append((states[place, last], states.get(following, END), phone))
        return arcs

    def hmm(self, window: Sequence[int]) -> Hmm:
        [phone] = window
        if phone == self.silence:
            return self._silence_hmm()
        return self._token_hmm(phone)

    def _token_hmm(self, phone: int) -> Hmm:
        is_repeat = phone > self.scoring.pdfs
        column = (phone - 1) % self.scoring.pdfs
        token = self._add_run(column, phone, ends_phone=True)
        blank = self._add_run(self._alphabet.blank, phone, ends_phone=False)
        after_blank = ((0, 1, blank), (1, END, token))
        if is_repeat:
            return after_blank
        return (*after_blank, (0, END, token))

    def _silence_hmm(self) -> Hmm:
        columns = [self._alphabet.blank, *self._alphabet.spaces]
        arcs = []
        for target in (END, 0):
            for column in columns:
                transition = self._add_run(column, self.silence, ends_phone=target == END)
                arcs.append((0, target, transition))
        return tuple(arcs)

    def _add_run(self, column: int, phone: int, *, ends_phone: bool) -> int:
        """The id of a new transition that takes one or more frames of this column."""
        [transition] = self._add_state(
            pdf=column, phone=phone, loop_probability=0.5, exits=[Exit(ends_phone, 0.5)]
        )
        return transition
