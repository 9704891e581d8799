"""The bilingual corpus: each source word paired with the target words that it produces."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wfst_st.base.arrays import (
    Ints,
    Longs,
    Rows,
    number_rows,
    pack_pairs,
    row_of_item,
    row_starts,
    take_rows,
    unpack_pairs,
)
from wfst_st.formats.corpora.sentences import RESERVED_WORDS, Sentences
from wfst_st.translate.align.aligned import Aligned

_RESERVED = len(RESERVED_WORDS)


def tuple_word(source: str, target: Sequence[str]) -> str:
    """A tuple as one word for other tools, such as `roja|red_house`."""

    def escaped(word: str) -> str:
        return re.sub("[%|_]", lambda match: f"%{ord(match[0]):02X}", word)

    return f"{escaped(source)}|{'_'.join(map(escaped, target))}"


def source_of_tuple_word(word: str) -> str:
    """The source word of what `tuple_word` made."""
    escaped, _, _ = word.partition("|")
    return re.sub("%(25|7C|5F)", lambda match: chr(int(match[1], 16)), escaped)


@dataclass(frozen=True)
class Tuples:
    """The distinct tuples, sorted by source word. They are the words of Tr.

    Source word 0 stands for unknown words, and owns the tuples <unk>, <s> and </s>.
    """

    source_words: list[str]
    target_words: list[str]
    first_tuple: Ints  # by source word, and one more
    output_starts: Ints  # by tuple, and one more
    outputs: Ints  # the target words of all tuples, end to end

    def __len__(self) -> int:
        return len(self.output_starts) - 1

    def source_ids(self) -> Longs:
        """The source word of each tuple."""
        return row_of_item(self.first_tuple)

    def source_rows(self) -> Rows:
        """A row of one word for each tuple."""
        words = self.source_ids().astype(np.int32)
        return words, np.arange(len(words) + 1)

    def target_rows(self) -> Rows:
        return self.outputs, self.output_starts

    def pairs(self) -> Iterator[tuple[str, list[str]]]:
        """The source word and the target words of each tuple."""
        starts = self.output_starts.tolist()
        outputs = self.outputs.tolist()
        for index, source_id in enumerate(self.source_ids().tolist()):
            source = RESERVED_WORDS[index] if index < _RESERVED else self.source_words[source_id]
            target_ids = outputs[starts[index] : starts[index + 1]]
            yield source, [self.target_words[word_id] for word_id in target_ids]


@dataclass(frozen=True)
class BilingualCorpus:
    """The training text as sentences of tuples."""

    tuples: Tuples
    ids: Ints  # the tuple of each source token
    starts: Longs  # of each sentence among `ids`, and one more
    target: Sentences  # in the order that the tuples produce it
    written_position: Longs  # of each of those tokens, in the target as it was given

    def lines(self) -> Iterator[str]:
        """As in `vorrei|i'd like del|some per|ε`."""
        names = [f"{source}|{' '.join(words) or 'ε'}" for source, words in self.tuples.pairs()]
        for first, last in zip(self.starts[:-1], self.starts[1:], strict=True):
            yield " ".join([names[tuple_id] for tuple_id in self.ids[first:last].tolist()])


def _strongest_links(aligned: Aligned) -> tuple[Longs, Longs]:
    """The source and target ends of one link for each linked target token, in target order.

    Of several linked source words, it is the one that the target word is most often linked to.
    """
    source_ends, target_ends = aligned.linked_tokens()
    source_words = aligned.source.ids[source_ends]
    word_pairs = pack_pairs(source_words, aligned.target.ids[target_ends])
    _, pair, pair_counts = np.unique(word_pairs, return_inverse=True, return_counts=True)
    source_frequency = np.bincount(aligned.source.ids)[source_words]
    strength = pair_counts[pair] / np.sqrt(source_frequency)
    order = np.lexsort((source_ends, strength, target_ends))
    is_last_of_token = np.diff(target_ends[order], append=-1) != 0
    strongest = order[is_last_of_token]
    return source_ends[strongest], target_ends[strongest]


def _owners(aligned: Aligned) -> tuple[Longs, Longs]:
    """The source token that produces each target token, in two ways.

    An unlinked word goes with the next linked one, as an article with its noun; or with the one
    before, as a particle. Where its sentence has none on that side, it goes with the other.
    """
    link_sources, link_targets = _strongest_links(aligned)
    tokens = np.arange(len(aligned.target.ids))
    sentence = row_of_item(aligned.target.starts)
    link_sentence = np.append(sentence[link_targets], -1)  # the -1 serves for beyond either end
    following = np.searchsorted(link_targets, tokens)
    preceding = np.searchsorted(link_targets, tokens, side="right") - 1
    with_next = np.where(link_sentence[following] == sentence, following, following - 1)
    with_previous = np.where(link_sentence[preceding] == sentence, preceding, preceding + 1)
    return link_sources[with_next], link_sources[with_previous]


def bilingual_corpus(aligned: Aligned, *, reorder_target: bool) -> BilingualCorpus:
    """Every sentence pair needs at least one link.

    With `reorder_target`, target words move to their source words. Otherwise they keep their
    order, and a word waits until the source has caught up with it.
    """
    with_next, with_previous = _owners(aligned)
    if not reorder_target:
        return _segmented(aligned, np.maximum.accumulate(with_next))
    # Once words move, it matters which way the language leans. The right way repeats itself more.
    corpora = (_segmented(aligned, owners) for owners in (with_next, with_previous))
    return min(corpora, key=lambda corpus: len(corpus.tuples))


def _segmented(aligned: Aligned, owners: Longs) -> BilingualCorpus:
    """`owners` has the source token that produces each target token."""
    written_position = np.argsort(owners, kind="stable")
    target = replace(aligned.target, ids=aligned.target.ids[written_position])
    # By source token: where the target tokens that it produces start.
    produced_starts = row_starts(np.bincount(owners, minlength=len(aligned.source.ids)))

    source_ids = aligned.source_word_ids()
    keys = pack_pairs(source_ids, number_rows(source_ids, target.ids, produced_starts))
    keys, example_tokens, tuple_ids = np.unique(keys, return_index=True, return_inverse=True)
    outputs, output_starts = take_rows(target.ids, produced_starts, example_tokens)

    # The reserved tuples come first. They belong to source word 0, and have no output.
    tuple_sources, _ = unpack_pairs(keys)
    tuples_per_word = np.bincount(tuple_sources)
    tuples_per_word[0] = _RESERVED
    tuples = Tuples(
        source_words=aligned.source_words(),
        target_words=target.vocabulary,
        first_tuple=row_starts(tuples_per_word).astype(np.int32),
        output_starts=np.concatenate([np.zeros(_RESERVED), output_starts]).astype(np.int32),
        outputs=outputs,
    )
    return BilingualCorpus(
        tuples=tuples,
        ids=(tuple_ids + _RESERVED).astype(np.int32),
        starts=aligned.source.starts,
        target=target,
        written_position=written_position,
    )
