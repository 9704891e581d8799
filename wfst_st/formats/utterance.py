"""What every reader yields, and the options that they share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from wfst_st._core import _native
from wfst_st.base.errors import FatalInputError, InputError, shown
from wfst_st.lattice.lattice import EPSILON, Lattice, cycle_error, data_of, with_data


class Signal(ABC):
    """Speech that is still to be recognised."""

    speaker: str | None  # None if the input does not say

    @abstractmethod
    def checksum(self, running: int) -> int:
        """Continue the CRC-32 `running` over this signal."""


class Utterance:
    """One entry of the input: its `key`, if it has one, and its `place` for messages.

    A broken entry keeps its turn, and raises InputError when its `lattice` is asked for.
    """

    __slots__ = ("_content", "_is_entry", "key", "place")

    def __init__(
        self,
        key: str | None,
        place: str,
        content: Lattice | Signal | InputError | Callable[[], Lattice],
        *,
        is_entry: bool = True,
    ) -> None:
        self._is_entry = is_entry
        self.key = key
        self.place = place
        self._content = content

    def _load(self) -> Lattice | Signal | InputError:
        """Parsing waits until here, so that skipping to a shard is cheap."""
        if callable(self._content):
            try:
                self._content = self._content()
            except FatalInputError as error:
                raise FatalInputError(self._explain(error)) from None
            except InputError as error:
                self._content = InputError(str(error))  # without the frames it would keep alive
            except _native.CycleError as error:
                self._content = cycle_error(error)
        return self._content

    def _explain(self, error: object) -> str:
        """Name this entry before `error`, unless that names the place already."""
        if self.key is not None:
            return f"{self.place}, key {shown(self.key, 200)}: {error}"
        if self.place in str(error):
            return str(error)
        return f"{self.place}: {error}"

    @property
    def lattice(self) -> Lattice:
        content = self._load()
        if isinstance(content, InputError):
            raise InputError(self._explain(content))
        if isinstance(content, Signal):
            raise InputError(
                self._explain("this is speech, which has no lattice until it is decoded")
            )
        return content

    def __repr__(self) -> str:
        return f"<Utterance {self.key or ''} at {self.place}>"


# These are functions and not members, so that they stay out of the public API.
def content_of(utterance: Utterance) -> Lattice | Signal | InputError:
    """What the utterance holds, or why it cannot be read."""
    return utterance._load()  # noqa: SLF001


def explained(utterance: Utterance, error: object) -> str:
    """The message for `error`, with the utterance's place and key."""
    return utterance._explain(error)  # noqa: SLF001


def is_entry(utterance: Utterance) -> bool:
    """False for the failure of a whole file, or of the rest of one, which holds no place."""
    return utterance._is_entry  # noqa: SLF001


@dataclass(frozen=True)
class SymbolTable:
    name: str  # for messages
    words: Mapping[str, str]  # by label, in decimal with no leading zeros


@dataclass(frozen=True)
class Reading:
    """What a reader needs beyond its bytes."""

    symbols: SymbolTable | None = None  # for integer labels
    keyed: bool | None = None  # whether entries start with a key; None lets the content decide
    variant: str | None = None  # the exact format, if the user named it
    stem: str | None = None  # the key for a file that holds one lattice and no key


def name_labels(lattice: Lattice, symbols: SymbolTable | None) -> Lattice:
    """Turn integer labels into words, or mark them as still to be named. 0 is epsilon."""
    labels = [label.lstrip("0") for label in data_of(lattice).words]
    if symbols is None:
        return with_data(lattice, words=labels, numbered=any(labels))
    try:
        words = [symbols.words[label] if label else EPSILON for label in labels]
    except KeyError as error:
        raise InputError(
            f"the label {shown(error.args[0])} is not in {symbols.name}. Use the words.txt of "
            "the graph that the lattices were decoded with."
        ) from None
    return with_data(lattice, words=words)


def require_words(lattice: Lattice) -> None:
    """Ends the batch, since the other lattices will lack their words too."""
    if data_of(lattice).numbered:
        raise FatalInputError(
            "the lattice has integer labels instead of words. Name them with --words: the "
            "words.txt in the recogniser's graph or lang directory."
        )


def scan_failure(error: _native.ScanError, text: str, first_line: int | None = None) -> InputError:
    """Word a scanner's complaint about `text`, one line or the lines from `first_line` on."""
    expected, offset = error.args
    encoded = text.encode()
    before = encoded[:offset].decode(errors="ignore")
    after = encoded[offset:].decode(errors="ignore")
    if not after.strip():
        return InputError(f"the lattice is cut off: it ends where {expected} should come")
    if first_line is None:
        where = f"column {len(before) + 1}"
    else:
        line = first_line + before.count("\n")
        where = f"line {line}"
    rest_of_line = after.partition("\n")[0]
    return InputError(f"at {where}, found {shown(rest_of_line, 30)} but expected {expected}")


def utterance_name(key: str | None, index: int) -> str:
    """For formats that need a key where the input has none."""
    return key or f"utt{index + 1:06d}"
