"""Decides whether a parse of speech stands, and how far it can be trusted.

A grammar's search forces some sentence on any speech, so the recogniser is asked for its doubts.
"""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from wfst_st.formats.corpora.parses import Parse
from wfst_st.pipeline.calibration import RIVALS, Calibration, doubt_from_rivals, probability
from wfst_st.speech.decode.evidence import (
    CONTRADICTED,
    EMBEDDED,
    LONGER,
    MISFIT,
    UNCLEAR,
    UNEVEN,
    UNEXPLAINED,
    Allowed,
    Evidence,
)
from wfst_st.understand.network.symbols import ANY
from wfst_st.understand.parse.engine import (
    EXTRA_WORDS,
    NOTHING_SAID,
    OTHER_SPEECH,
    ParseEngine,
)

UNSURE = "unclear speech"
_REASONS = {
    MISFIT: OTHER_SPEECH,
    UNEVEN: OTHER_SPEECH,
    CONTRADICTED: OTHER_SPEECH,
    UNEXPLAINED: EXTRA_WORDS,
    EMBEDDED: EXTRA_WORDS,
    LONGER: EXTRA_WORDS,
    UNCLEAR: UNSURE,
    RIVALS: UNSURE,
}
_ANY_WORD = "<unk>"  # only a wildcard takes it
_UNSPOKEN = -1.0  # the most that the domain score then is


def _has_unspoken_slot(parse: Parse, evidence: Evidence) -> bool:
    """Where a command breaks off, the search squeezes in the shortest word that completes it."""
    return any(slot.value and evidence.squeezed >= set(slot.value.split()) for slot in parse.slots)


@dataclass(frozen=True)
class Referee:
    parser: ParseEngine
    calibration: Calibration
    threshold: float
    spots: bool  # whether any speech may come before and after the sentence

    @property
    def is_trained(self) -> bool:
        return self.parser.model.background is not None

    @functools.cached_property
    def _has_wildcards(self) -> bool:
        return not self.is_trained and ANY in self.parser.model.network.label

    def allowed(self, words: Sequence[str], intent: str | None) -> Allowed:
        """Found by trying an unknown word in each place."""

        def takes(first: int, end: int) -> bool:
            if not (self._has_wildcards and intent):
                return False
            tried = " ".join([*words[:first], _ANY_WORD, *words[end:]])
            return self.parser.parse(tried).intent == intent

        gaps = [takes(place, place) for place in range(len(words) + 1)]
        if self.spots and words:
            gaps[0] = gaps[-1] = True
        return Allowed([takes(place, place + 1) for place in range(len(words))], gaps)

    def doubts(self, share: float, evidence: Evidence) -> dict[str, float]:
        """A trained model weighs its rivals itself, and gets over a word that it cannot hear."""
        if self.is_trained:
            return {name: doubt for name, doubt in evidence.doubts.items() if name == MISFIT}
        return evidence.doubts | {RIVALS: doubt_from_rivals(share)}

    def _confidence(self, share: float, evidence: Evidence) -> float:
        is_right = probability(self.calibration.log_odds(self.doubts(share, evidence)))
        return share * is_right if self.is_trained else is_right

    def _reason(self, doubts: Mapping[str, float], *, heard_else: bool) -> str:
        """A forced sentence is always unclear, which says little if other words were heard."""
        charges = self.calibration.charges(doubts)
        named = [name for name in charges if not (heard_else and _REASONS[name] == UNSURE)]
        return _REASONS[max(named, key=charges.__getitem__)]

    def _without_intent(self, parse: Parse, evidence: Evidence) -> Parse:
        reason = parse.reason
        was_quiet = self.calibration.log_odds(evidence.doubts) > 0 and not evidence.heard
        if reason == NOTHING_SAID and not was_quiet:
            reason = OTHER_SPEECH
        return replace(parse, text=evidence.heard or parse.text, reason=reason)

    def judged(self, parse: Parse, evidence: Evidence | None) -> Parse:
        """`parse` has shares of the lattice for its confidences.

        With no `evidence`, the lattice held all that the recogniser thought of.
        """
        if parse.intent is None or parse.domain is None:
            return parse if evidence is None else self._without_intent(parse, evidence)
        if self.is_trained and parse.domain < self.threshold:
            heard = parse.text if evidence is None else evidence.heard or parse.text
            return Parse(heard, None, domain=parse.domain, reason=OTHER_SPEECH)
        if evidence is None:
            return parse
        doubts = self.doubts(parse.confidence, evidence)
        domain = self.calibration.log_odds(doubts) - self.calibration.least
        if self.is_trained:
            domain = min(domain, parse.domain)
        if domain < self.threshold:
            reason = self._reason(doubts, heard_else=evidence.heard not in ("", parse.text))
            return Parse(evidence.heard, None, domain=domain, reason=reason)
        if not self.is_trained and _has_unspoken_slot(parse, evidence):
            domain = min(domain, _UNSPOKEN)
            if domain < self.threshold:
                return Parse(evidence.heard, None, domain=domain, reason=UNSURE)
        slots = tuple(
            replace(slot, confidence=self._confidence(slot.confidence or 0.0, evidence))
            for slot in parse.slots
        )
        confidence = self._confidence(parse.confidence, evidence)
        return replace(parse, slots=slots, confidence=confidence, domain=domain)
