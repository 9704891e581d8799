"""Parallel text with its word links."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wfst_st.base.arrays import Ints, Longs
from wfst_st.base.errors import InputError, counted, log
from wfst_st.formats.corpora.sentences import Sentences


@dataclass(frozen=True)
class Aligned:
    """Sentence pairs that each have at least one link."""

    source: Sentences
    target: Sentences
    links: Ints  # rows of sentence, source position and target position

    @classmethod
    def of(
        cls, name: str, source: Sentences, target: Sentences, links: Ints, *, quiet: bool = False
    ) -> Aligned:
        """Only the pairs that have a link. `name` is what messages call the text."""
        kept, sentence = np.unique(links[:, 0], return_inverse=True)
        if not len(kept):
            raise InputError(
                f"{name} gives nothing to train on: no pair has aligned words on both sides"
            )
        if len(kept) < len(source) and not quiet:
            left_out = counted(len(source) - len(kept), "pair")
            log.info(
                "%s left out, with an empty side, no links or numbers that do not match", left_out
            )
        links = np.column_stack([sentence, links[:, 1:]]).astype(np.int32)
        return cls(source.select(kept), target.select(kept), links)

    def linked_tokens(self) -> tuple[Longs, Longs]:
        """Each link's two ends, as positions in the whole corpus."""
        sentence, source_position, target_position = self.links.T
        return (
            self.source.starts[sentence] + source_position,
            self.target.starts[sentence] + target_position,
        )

    def _source_ids_in_use(self) -> Longs:
        return np.flatnonzero(np.bincount(self.source.ids))

    def source_words(self) -> list[str]:
        """A model's source vocabulary. Word 0 is kept for unknown words."""
        vocabulary = self.source.vocabulary
        return ["", *(vocabulary[word_id] for word_id in self._source_ids_in_use().tolist())]

    def source_word_ids(self) -> Longs:
        """Each source token, as an index into `source_words()`."""
        return np.searchsorted(self._source_ids_in_use(), self.source.ids) + 1
