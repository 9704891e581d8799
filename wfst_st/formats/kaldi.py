"""Kaldi archives of lattices, FSTs and sausages, binary and text, entry by entry."""

import functools
import re
from collections.abc import Callable, Iterator

from wfst_st.errors import InputError, shown
from wfst_st.formats.confusion import scan_binary_sausage, scan_text_sausage
from wfst_st.formats.fst_binary import VECTOR_SIGNATURE, scan_fst
from wfst_st.formats.fst_text import has_integer_labels, scan_rows
from wfst_st.formats.plain import head_lines
from wfst_st.formats.source import Source
from wfst_st.formats.text import Decoder
from wfst_st.formats.utterance import Reading, Utterance
from wfst_st.lattice.lattice import Lattice

SAUSAGE_SIGNATURE = b"\0B\x04"
_MAX_KEY_BYTES = 4096
_KEY = re.compile(rb"([^\x00-\x20\x7f]+)[ \t]?")
_KEY_AT_END = re.compile(rb"(?<![^\x00-\x20\x7f])[^\x00-\x20\x7f]+ \Z")
# A blank line ends a text entry. So does the next key, where the rest was lost or not saved.
_END_OF_ROWS = re.compile(rb"\n[ \t\r]*\n|\n(?=[^\s]*[^\s\d][^\s]*[ \t\r]*\n)")
_SPACE = b" \t\r\n\x1a"


class ArchiveReader:
    """After a damaged entry, reading picks up at the next one that can be found."""

    def __init__(self, source: Source, reading: Reading) -> None:
        self._source, self._reading = source, reading
        self._decode = Decoder(source)
        self._line = 1
        self._has_sausages = re.match(rb"\s*(\S+[ \t\r]*\n)*+\S+[ \t]+\[ ", source.peek())
        self._signature = VECTOR_SIGNATURE

    @functools.cached_property
    def _numbered(self) -> bool:
        return has_integer_labels(head_lines(self._source))

    def entries(self) -> Iterator[Utterance]:
        number = 0
        while self._skip_space():
            number += 1
            place = f"{self._source.name}, entry {number}"
            head = self._source.peek(_MAX_KEY_BYTES)
            if not (key := _KEY.match(head)) or key.end() == _MAX_KEY_BYTES:
                self._skip_damage()
                damage = InputError("expected a key; the archive is damaged")
                yield Utterance(None, place, damage, is_entry=False)
                continue
            self._source.take(key.end())
            yield Utterance(self._decode.key(key[1]), place, self.read_object())

    def read_object(self) -> Callable[[], Lattice] | InputError:
        """What follows a key and its space."""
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
        if b"\0" in self._source.peek(_MAX_KEY_BYTES):
            self._give_back_next_key(self._source.take_until(self._signature, skip=1))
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
            searched = max(0, data.rfind(b"\n", max(0, len(data) - _MAX_KEY_BYTES)))
            if not searched and len(data) > _MAX_KEY_BYTES:
                searched = len(data)
            data += block
            if end := _END_OF_ROWS.search(data, searched):
                self._source.unread(bytes(data[end.end() :]))
                self._line += data.count(b"\n", 0, end.end())
                return bytes(data[: end.start()]), end.end() > end.start() + 1
            self._source.check_size(len(data))
        return bytes(data).rstrip(_SPACE), False

    def _text_rows(self) -> Callable[[], Lattice]:
        numbered, first_line = self._numbered, self._line
        data, closed = self._take_rows()
        if not closed and (not data.strip() or (self._source.failure and not self._source.peek(1))):
            raise InputError("the lattice is cut off")
        return lambda: scan_rows(
            self._decode(data), first_line, self._reading, numbered, must_be_whole=not closed
        )


def read_archive(source: Source, reading: Reading) -> Iterator[Utterance]:
    return ArchiveReader(source, reading).entries()
