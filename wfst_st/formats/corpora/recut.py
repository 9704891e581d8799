"""Transcripts of one recording that are cut into segments differently."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Mapping, Sequence

from wfst_st.base.errors import InputError, counted, log, shown
from wfst_st.formats.corpora.labelled import Labelled, Transcripts
from wfst_st.formats.corpora.timed import NOT_SCORED, Segment, by_recording, utterances_of
from wfst_st.text.normalize import split_words


def _cut_like(tokens: Sequence[str], references: Sequence[str]) -> list[str]:
    """So that the edits of the segments add up to the fewest that the whole needs."""
    from rapidfuzz.distance import Levenshtein

    ids: dict[str, int] = {}

    def numbered(texts: Sequence[str]) -> tuple[list[int], list[int]]:
        """The words, and where each text ends among them."""
        by_text = [[ids.setdefault(w, len(ids)) for w in split_words(text, True)] for text in texts]
        return list(itertools.chain(*by_text)), list(itertools.accumulate(map(len, by_text)))

    (wanted, ends), (heard, token_ends) = numbered(references), numbered(tokens)
    place_of = [0] * (len(wanted) + 1)  # among the words heard, after so many of the reference's
    for _, first, end, heard_first, heard_end in Levenshtein.opcodes(wanted, heard).as_list():
        for word in range(first, end + 1):
            place_of[word] = (
                heard_end if word == end else min(heard_first + word - first, heard_end)
            )
    cuts = [bisect.bisect_right(token_ends, place_of[end]) for end in ends[:-1]]
    return [" ".join(tokens[a:b]) for a, b in itertools.pairwise([0, *cuts, len(tokens)])]


def _places(file: Transcripts, recordings: Mapping[str, object]) -> dict[str, list[int]]:
    """Which entries each recording has, in the order of time."""
    if file.timed:
        numbered = (s._replace(line=n) for n, s in enumerate(utterances_of(file.timed)))
        return {name: [s.line for s in own] for name, own in by_recording(numbered).items()}
    if file.keys and not recordings.keys().isdisjoint(file.keys):
        return {key: [number] for number, key in enumerate(file.keys)}
    return {"": list(range(len(file.entries)))}


def _tokens(file: Transcripts, reference: Transcripts) -> dict[str, list[str]]:
    """By recording, without what lies where the reference says that nothing is to be scored."""
    recordings = by_recording(reference.timed.segments if reference.timed else ())
    if file.timed is None:
        places = _places(file, recordings)
        return {
            name: " ".join(file.entries[n] for n in own).split() for name, own in places.items()
        }
    tokens = {}
    for name, own in by_recording(file.timed.segments).items():
        ignored = [s for s in recordings.get(name, ()) if s.text.lower() == NOT_SCORED]
        scored = (s for s in own if not _lies_within(s, ignored) and s.text.lower() != NOT_SCORED)
        tokens[name] = [token for segment in scored for token in segment.text.split()]
    return tokens


def _lies_within(segment: Segment, others: Sequence[Segment]) -> bool:
    return any(other.start <= (segment.start + segment.end) / 2 <= other.end for other in others)


def _cuts(file: Transcripts) -> list[tuple[str, float, float]] | None:
    if file.timed is None:
        return None
    return [(s.recording, round(s.start, 2), round(s.end, 2)) for s in utterances_of(file.timed)]


def recut(file: Transcripts, reference: Transcripts) -> Transcripts:
    """If either has times, the file's words in the reference's segments. Otherwise it stays."""
    if _cuts(file) == _cuts(reference) or (
        file.keys and file.keys == reference.keys and not file.timed
    ):
        return file
    tokens = _tokens(file, reference)
    places = _places(reference, tokens)
    if "" in tokens or "" in places:  # one names no recording, so each is taken whole
        tokens = {"": list(itertools.chain(*tokens.values()))}
        places = {"": list(itertools.chain(*places.values()))}
    if spare := sorted(name for name in tokens.keys() - places.keys() if tokens[name]):
        raise InputError(
            f"{file.name} has {counted(len(spare), 'recording')} that {reference.name} lacks, "
            f"such as {shown(spare[0])}"
        )
    if missing := sorted(places.keys() - tokens.keys()):
        log.warning(
            "%s has no words for %s, so they count as deleted", file.name, shown(missing[0])
        )
    log.info("%s: cut into the segments of %s, by their words", file.name, reference.name)
    entries = [""] * len(reference.entries)
    for name, own in places.items():
        texts = _cut_like(tokens.get(name, ()), [reference.entries[n] for n in own])
        for number, text in zip(own, texts, strict=False):
            entries[number] = text
    return Labelled(file.name, entries, reference.keys)
