"""A file's entries, and how they line up with another's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

from wfst_st.base.errors import InputError, counted, log, shown
from wfst_st.formats.corpora.timed import Timed

_T = TypeVar("_T")


@dataclass(frozen=True)
class Labelled(Generic[_T]):
    """A file's entries: sentences, or whatever else it has for each utterance."""

    name: str  # of the file, for messages
    entries: list[_T]
    keys: list[str] | None = None  # one for each entry, or None if the file has none
    other_keys: Sequence[list[str]] = field(default=(), repr=False)  # that a table could go by
    timed: Timed | None = field(default=None, repr=False)
    places: list[str] | None = field(default=None, repr=False)  # of the entries, for messages

    def keyed_like(self, keys: Sequence[str | None] | None) -> Labelled[_T]:
        """With whichever of its keys are most like these."""
        if not (self.keys and self.other_keys and keys):
            return self
        best = max([self.keys, *self.other_keys], key=lambda own: len(set(own).intersection(keys)))
        return replace(self, keys=best, other_keys=[self.keys, *self.other_keys])

    def in_order_of(
        self,
        name: str,
        keys: Sequence[str | None] | None,
        count: int,
        *,
        spare_allowed: bool = False,
    ) -> list[_T]:
        """The entries that go with those of the file `name`: by key, if both files have keys.

        That file has `count` entries, with `keys`. With `spare_allowed`, we may have more keys.
        """
        if keys is None or None in keys:
            if self.keys is not None:
                _warn_of_one_keyed(keyed=self.name, plain=name)
            return self._by_position(name, count)
        if self.keys is None:
            _warn_of_one_keyed(keyed=name, plain=self.name)
            return self._by_position(name, count)
        wanted = [key for key in keys if key is not None]
        by_key = dict(zip(self.keyed_like(wanted).keys or (), self.entries, strict=True))
        missing = [key for key in wanted if key not in by_key]
        spare = [] if spare_allowed else sorted(by_key.keys() - set(wanted))
        if missing or spare:
            lacks = [
                f"{where} lacks {counted(len(lost), 'key')}, such as {shown(lost[0])}"
                for where, lost in ((self.name, missing), (name, spare))
                if lost
            ]
            raise InputError(
                f"{name} has {counted(count, 'key')} and {self.name} has {len(by_key)}: "
                f"{'; '.join(lacks)}. Give both the same utterances, or use --no-keyed if "
                "the lines do not start with keys."
            )
        return [by_key[key] for key in wanted]

    def _by_position(self, name: str, count: int) -> list[_T]:
        # Editors leave blank lines at the end.
        if len(self.entries) < count or any(str(text).strip() for text in self.entries[count:]):
            raise InputError(
                f"{name} has {counted(count, 'line')} but {self.name} has {len(self.entries)}. "
                "They must match line for line; an empty sentence still needs its line."
            )
        return self.entries[:count]


Transcripts = Labelled[str]


def _warn_of_one_keyed(*, keyed: str, plain: str) -> None:
    log.warning("%s has keys but %s has none; matching line by line", keyed, plain)


def keys_if_complete(keys: Sequence[object]) -> list[str] | None:
    """The keys of JSON entries as text; None unless every entry has one."""
    if None in keys:
        return None
    return [str(key) for key in keys]
