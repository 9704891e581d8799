"""The interface through which the token search gets its scores."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field

from wfst_st.base.arrays import Floats
from wfst_st.speech.tokens.vocabulary import TokenVocabulary


@dataclass(eq=False, slots=True)
class Context:
    """A sequence of tokens. It has the last, and shares the others with its parent."""

    token: int
    parent: Context | None
    log_probs: Floats | None = None  # of the next token, once it is scored
    time: float = 0.0  # roughly when the next token is said, in seconds into the window
    slots: tuple[int, ...] = ()  # where the scorer remembers these tokens
    drafts: dict[int, Context] = field(default_factory=dict)  # children scored ahead of need


class TokenScorer(ABC):
    """Scores texts for one window of audio. It belongs to one thread."""

    vocabulary: TokenVocabulary
    root: Context  # no text yet; it is scored
    most_tokens: int  # that a text may have

    @abstractmethod
    def score(self, contexts: Sequence[Context], kept: Sequence[Context]) -> None:
        """Score these in one pass. Each one's parent is scored already, or is earlier among them.

        From now on, only these, those `kept` and their ancestors may be extended.
        """

    @abstractmethod
    def tokenize(self, text: str) -> list[int]: ...


def text_costs(scorer: TokenScorer, texts: Sequence[str]) -> list[float]:
    """Of beginning so, in nats. One pass scores them all, and what they share only once."""
    spellings = [tuple(scorer.tokenize(text)[: scorer.most_tokens]) for text in texts]
    contexts: dict[tuple[int, ...], Context] = {(): scorer.root}
    for tokens in spellings:
        for end in range(1, len(tokens)):
            contexts.setdefault(tokens[:end], Context(tokens[end - 1], contexts[tokens[: end - 1]]))
    scorer.score(list(contexts.values())[1:], kept=())

    def cost_after(before: tuple[int, ...], token: int) -> float:
        log_probs = contexts[before].log_probs
        assert log_probs is not None
        return -float(log_probs[token])

    return [
        sum(cost_after(tokens[:place], token) for place, token in enumerate(tokens))
        for tokens in spellings
    ]
