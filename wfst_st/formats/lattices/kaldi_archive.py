"""Kaldi archives of lattices, FSTs and sausages, binary and text, entry by entry."""

import functools
import re
from collections.abc import Callable, Iterator

from wfst_st.base.errors import InputError, shown
from wfst_st.formats.lattices.confusion import scan_binary_sausage, scan_text_sausage
from wfst_st.formats.lattices.fst_text import has_integer_labels, scan_rows
from wfst_st.formats.lattices.head import head_lines
from wfst_st.formats.openfst.layout import VECTOR_SIGNATURE
from wfst_st.formats.openfst.reader import scan_fst
from wfst_st.formats.utterance import Reading, Utterance
from wfst_st.io.encodings import DOS_END_OF_FILE, Decoder
from wfst_st.io.source import Source
from wfst_st.lattice.lattice import Lattice

SAUSAGE_SIGNATURE = b"\0B\x04"
_MAX_KEY_BYTES = 4096
_KEY = re.compile(rb"([^\x00-\x20\x7f]+)[ \t]?")
_KEY_AT_END = re.compile(rb"(?<![^\x00-\x20\x7f])[^\x00-\x20\x7f]+ \Z")
# A blank line ends a text entry. So does the next key, where the rest was lost or not saved.
_END_OF_ROWS = re.compile(rb"\n[ \t\r]*\n|\n(?=[^\s]*[^\s\d][^\s]*[ \t\r]*\n)")
# A key and its first slot, perhaps after the bare keys of empty sausages.
_TEXT_SAUSAGES = re.compile(rb"\s*(\S+[ \t\r]*\n)*+\S+[ \t]+\[ ")
_SPACE = b" \t\r\n" + DOS_END_OF_FILE


class ArchiveReader:
    """After a damaged entry, reading picks up at the next one that can be found."""

    def __init__(self, source: Source, reading: Reading) -> None:
        self._source = source
        self._reading = reading
        self._decode = Decoder(source)
        self._line = 1  # of the next byte, in a text archive
        self._has_sausages = _TEXT_SAUSAGES.match(source.peek()) is not None
        self._signature = VECTOR_SIGNATURE  # of the last binary object, and so likely of the next

    @functools.cached_property
    def _numbered(self) -> bool:
        """Judged once, from the first text lattice and those just after it."""
        return has_integer_labels(head_lines(self._source))

    def entries(self) -> Iterator[Utterance]:
        number = 0
        while self._skip_space():
            number += 1
            place = f"{self._source.name}, entry {number}"
            key = _KEY.match(self._source.peek(_MAX_KEY_BYTES))
            if key is None or key.end() == _MAX_KEY_BYTES:
                self._skip_damage()
                damage = InputError("expected a key; the archive is damaged")
                yield Utterance(None, place, damage, is_entry=False)
                continue
            self._source.take(key.end())
            yield Utterance(self._decode.key(key[1]), place, self.read_object())

    def read_object(self) -> Callable[[], Lattice] | InputError:
        """Take what follows a key and its space. Gives how to make its lattice, or why not."""
        head = self._source.peek(64)
        try:
            if head.startswith(VECTOR_SIGNATURE):
                return self._binary(VECTOR_SIGNATURE)
            if head.startswith(SAUSAGE_SIGNATURE):
                return self._binary(SAUSAGE_SIGNATURE)
            if self._has_sausages or head.lstrip(b" \t").startswith(b"["):
                line = self._source.take_until(b"\n")
                return lambda: scan_text_sausage(self._decode(line), self._reading)
            if head.lstrip(b" \t\r\0").startswith(b"\n"):
                return self._text_rows()
        except InputError as error:
            return error
        self._skip_damage()
        if VECTOR_SIGNATURE.startswith(head):
            return InputError("the archive is cut off after this key")
        return InputError(
            f"found {shown(head[:12].decode('latin-1'))} where a lattice should start"
        )

    def _skip_space(self) -> bool:
        """False at the end of the archive."""
        while block := self._source.read():
            rest = block.lstrip(_SPACE)
            self._line += block.count(b"\n", 0, len(block) - len(rest))
            if rest:
                self._source.unread(rest)
                return True
        return False

    def _give_back_next_key(self, data: bytes) -> None:
        """`data` was read up to the start of the next object."""
        key = _KEY_AT_END.search(data[-_MAX_KEY_BYTES:])
        if key and self._source.peek(1):
            self._source.unread(key[0])

    def _skip_damage(self) -> None:
        is_binary = b"\0" in self._source.peek(_MAX_KEY_BYTES)
        if is_binary:
            skipped = self._source.take_until(self._signature, skip=1)
            self._give_back_next_key(skipped)
        else:
            self._take_rows()

    def _binary(self, signature: bytes) -> Callable[[], Lattice]:
        # Stopping at the next signature keeps a cut-off entry from eating its successor.
        self._signature = signature
        data = self._source.take_until(signature, skip=1)
        try:
            if signature == VECTOR_SIGNATURE:
                load, end = scan_fst(data, self._reading, self._decode)
            else:
                load, end = scan_binary_sausage(data, self._reading)
            if end == len(data) and self._source.peek(1):
                raise InputError("the lattice is cut off: it runs into the next entry")
        except InputError:
            self._give_back_next_key(data)
            raise
        self._source.unread(data[end:])
        return load

    def _take_rows(self) -> tuple[bytes, bool]:
        """The rows of a text entry, and whether a blank line closed them."""
        data = bytearray()
        while block := self._source.read():
            search_from = _last_line_end(data)
            data += block
            if end := _END_OF_ROWS.search(data, search_from):
                self._source.unread(bytes(data[end.end() :]))
                self._line += data.count(b"\n", 0, end.end())
                is_closed = len(end[0]) > 1  # before a key, the match is one line end
                return bytes(data[: end.start()]), is_closed
            self._source.check_size(len(data))
        return bytes(data).rstrip(_SPACE), False

    def _text_rows(self) -> Callable[[], Lattice]:
        numbered = self._numbered
        first_line = self._line
        data, is_closed = self._take_rows()
        if not is_closed and (not data.strip() or self._has_reached_failure()):
            raise InputError("the lattice is cut off")

        def load() -> Lattice:
            return scan_rows(
                self._decode(data),
                self._reading,
                first_line=first_line,
                numbered=numbered,
                must_be_whole=not is_closed,
            )

        return load

    def _has_reached_failure(self) -> bool:
        return self._source.failure is not None and not self._source.peek(1)


def _last_line_end(data: bytearray) -> int:
    """From where to search once more is added. A line too long for a key is not searched again."""
    line_end = data.rfind(b"\n", max(0, len(data) - _MAX_KEY_BYTES))
    if line_end > 0:
        return line_end
    return len(data) if len(data) > _MAX_KEY_BYTES else 0


def read_archive(source: Source, reading: Reading) -> Iterator[Utterance]:
    return ArchiveReader(source, reading).entries()
