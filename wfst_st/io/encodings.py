"""Text as people save it, turned into clean lines. Every text reader starts here."""

import codecs
import re
import unicodedata
from collections.abc import Iterator

from wfst_st.base.errors import InputError, log, shown
from wfst_st.io.source import BLOCK_BYTES, Origin, PathLike, Source, open_source

_WIDE_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_JAVA_ENCODINGS = {"jis": "iso2022_jp", "windows-31j": "cp932", "unicode": "utf"}
# Editors often save UTF-8 under a declaration of Latin-1, so for these the content decides.
_TOLD_BY_CONTENT = re.compile(r"utf|iso.?8859.1$|latin.?1$|(us.)?ascii|(windows.|cp)1252")
_DECLARATION_BYTES = 200
_BINARY_SAMPLE_BYTES = 4096
_LONG_LINE_BYTES = 4 << 20  # how far to look for a \n before taking \r as the line end
_CONTEXT_BYTES = 15  # shown on each side of a byte that cannot be decoded
DOS_END_OF_FILE = b"\x1a"

_ODD_SPACES = "\xa0\u1680\u2000-\u200a\u202f\u205f\u3000"
_INVISIBLE = "\ufeff\u200b\u2060\xad\u200e\u200f"
_ODD = re.compile(f"([{_ODD_SPACES}])|[{_INVISIBLE}]")
TERMINAL_NOISE = re.compile(rb"\x1b\[[0-9;]*[mK]|\0")  # colour codes, and padding
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
# UTF-8 sequences that Western text in Windows-1252 would hardly ever spell.
_UTF8_CHARACTER = re.compile(
    rb"[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]|(?:[\xd0-\xd9][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}){2}"
)
# In Western text, accented letters stand among plain ones and symbols stand outside words.
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{6}|[\xc0-\xff]{4}|[\x81\x8d\x8f\x90\x9d]"
    rb"|[A-Za-z][\x86-\x89\x98\x9f\xa2-\xa7\xac\xaf\xb1\xb3\xb6\xb8\xb9\xbc-\xbe][a-z]"
)


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, if a file that starts with `head` is in one of them."""
    for mark, encoding in _WIDE_MARKS:
        if head.startswith(mark):
            return encoding
    whole_units = head[: len(head) // 2 * 2]
    if _is_unmarked_utf16(whole_units, "utf-16-le", high_bytes=whole_units[1::2]):
        return "utf-16-le"
    if _is_unmarked_utf16(whole_units, "utf-16-be", high_bytes=whole_units[::2]):
        return "utf-16-be"
    return None


def _is_unmarked_utf16(head: bytes, encoding: str, high_bytes: bytes) -> bool:
    """With no mark, UTF-16 shows by its spaces and line ends, and by decoding to clean text."""
    high_zeros = high_bytes.count(0)
    most_zeros_are_high = high_zeros * 2 > head.count(0)
    if not most_zeros_are_high:
        return False
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(head)
        has_controls = _CONTROL.search(text.encode()) is not None
    except UnicodeError:
        return False
    is_mostly_latin = high_zeros * 2 > len(high_bytes)
    return not has_controls and (is_mostly_latin or _is_other_script(head, text))


def _is_other_script(head: bytes, text: str) -> bool:
    """Any bytes decode to Chinese, so ordinary text with a stray NUL must be ruled out."""
    if "\n" not in text:
        return False
    as_utf8 = head.replace(b"\0", b"").decode(errors="replace")
    as_utf8 = as_utf8[:-3]  # `head` may end in the middle of a character
    return "\ufffd" in as_utf8 or _CONTROL.search(as_utf8.encode()) is not None


def _to_utf8(name: str, encoding: str, blocks: Iterator[bytes]) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for block in blocks:
            yield decoder.decode(block).encode()
        decoder.decode(b"", final=True)
    except UnicodeError:
        raise InputError(f"{name}: the {encoding.upper()} text is damaged or cut off") from None


def is_binary(head: bytes) -> bool:
    """Text may have a stray NUL or two, which `Decoder` drops."""
    if b"\0" not in head:
        return False
    sample = head[:_BINARY_SAMPLE_BYTES]
    tolerated = 2 + len(sample) // 100
    return len(_CONTROL.findall(sample)) > tolerated


def _require_text(source: Source) -> None:
    if is_binary(source.peek()):
        raise InputError(f"{source.name} is a binary file, but text is needed here")


def _has_utf8_mark(source: Source) -> bool:
    return source.peek(len(codecs.BOM_UTF8)) == codecs.BOM_UTF8


def settle_text(source: Source) -> None:
    """If `source` is text, make it bytes in which ASCII is itself and lines end at \\n."""
    if encoding := _wide_encoding(source.peek()):
        source.filter(lambda blocks: _to_utf8(source.name, encoding, blocks))
    if _has_utf8_mark(source):
        source.take(len(codecs.BOM_UTF8))
    head = source.peek()
    if b"\n" not in head:
        head = source.peek(_LONG_LINE_BYTES)
    is_text = not is_binary(head)
    # Where there is any \n, a \r is a stray one or half of \r\n.
    if is_text and b"\r" in head and b"\n" not in head:
        source.filter(lambda blocks: (block.replace(b"\r", b"\n") for block in blocks))
    source.is_windows_1252 = is_text and _is_windows_1252(head[:BLOCK_BYTES])


def _is_windows_1252(head: bytes) -> bool:
    """Judged over many lines, since one alone can pass for UTF-8 or look foreign."""
    lines = head.splitlines()
    if len(head) == BLOCK_BYTES:
        lines.pop()  # it may be cut in the middle of a character
    not_ascii = [line for line in lines if not line.isascii()]
    western = [line for line in not_ascii if not _is_utf8(line) and _could_be_western(line)]
    return len(western) * 2 > len(not_ascii)


def _is_utf8(raw: bytes) -> bool:
    return raw.decode(errors="ignore").encode() == raw


def _could_be_western(raw: bytes) -> bool:
    return not (_UTF8_CHARACTER.search(raw) or _NOT_WESTERN.search(raw))


def raw_lines(source: Source) -> Iterator[bytes]:
    """The lines, undecoded and without their \\n. One that a failure cut off is left out."""
    unfinished: list[bytes] = []  # the pieces of a line that spans blocks
    unfinished_size = 0
    while block := source.read():
        *lines, rest = block.split(b"\n")
        if lines:
            lines[0] = b"".join([*unfinished, lines[0]])
            unfinished = []
            unfinished_size = 0
            yield from lines
        unfinished.append(rest)
        unfinished_size += len(rest)
        source.check_size(unfinished_size)
    last = b"".join(unfinished).removesuffix(DOS_END_OF_FILE)
    if last and source.failure is None:
        yield last


class Decoder:
    """Reads UTF-8, and Windows-1252 (which covers Latin-1) where a line can only be that."""

    def __init__(self, source: Source, *, verbatim: bool = False) -> None:
        self._name = source.name
        self._verbatim = verbatim
        self._prefers_windows_1252 = source.is_windows_1252
        self._warned = False

    def __call__(self, raw: bytes) -> str:
        """Unless `verbatim`, in NFC, with plain spaces and no invisible characters."""
        if b"\x1b" in raw or b"\0" in raw:
            raw = TERMINAL_NOISE.sub(b"", raw)
        if raw.isascii():
            return raw.decode()
        try:
            if self._prefers_windows_1252 and not _UTF8_CHARACTER.search(raw):
                text = self._as_windows_1252(raw)
            else:
                text = raw.decode()
        except UnicodeDecodeError as error:
            text = self._decode_not_utf8(raw, error.start)
        if self._verbatim:
            return text
        if not text.isprintable():  # much the faster test, and no odd character passes it
            text = _ODD.sub(lambda odd: " " if odd[1] else "", text)
        return unicodedata.normalize("NFC", text)

    def key(self, raw: bytes) -> str:
        """Never fails, since a broken entry still needs its name."""
        try:
            return "_".join(self(raw).split())
        except InputError:
            return raw.decode(errors="replace")

    def _decode_not_utf8(self, raw: bytes, bad_byte: int) -> str:
        if not _could_be_western(raw):
            start = max(0, bad_byte - _CONTEXT_BYTES)
            near = raw[start : bad_byte + _CONTEXT_BYTES].decode(errors="replace")
            raise InputError(
                f"the text near {shown(near)} is neither UTF-8 nor Windows-1252. Convert the "
                "file with `iconv -f ITS-ENCODING -t UTF-8`."
            )
        return self._as_windows_1252(raw)

    def _as_windows_1252(self, raw: bytes) -> str:
        if not self._warned:
            log.warning("%s is not UTF-8; reading it as Windows-1252 (Latin-1)", self._name)
            self._warned = True
        return raw.decode("cp1252")


def lines_of(source: Source, *, verbatim: bool = False) -> Iterator[str]:
    """`source` has been through `settle_text`."""
    _require_text(source)
    decode = Decoder(source, verbatim=verbatim)
    for number, raw in enumerate(raw_lines(source), 1):
        try:
            yield decode(raw).removesuffix("\r")
        except InputError as error:
            raise InputError(f"{source.name}, line {number}: {error}") from None


def read_lines(path: PathLike | Origin, *, verbatim: bool = False) -> Iterator[str]:
    """The lines of a text file, without their ends. `verbatim` is for symbols that are no prose."""
    origin = path if isinstance(path, Origin) else Origin.of_path(path)
    with open_source(origin) as source:
        settle_text(source)
        yield from lines_of(source, verbatim=verbatim)


def read_declared_text(path: PathLike, declaration: bytes) -> str:
    """A whole file whose first line may name its encoding, as the pattern's one group.

    A byte-order mark overrules the declaration.
    """
    with open_source(Origin.of_path(path)) as source:
        is_marked = _has_utf8_mark(source) or _wide_encoding(source.peek()) is not None
        settle_text(source)
        if not is_marked:
            _obey_declaration(source, declaration)
        return "\n".join(lines_of(source))


def _obey_declaration(source: Source, declaration: bytes) -> None:
    declared = re.match(declaration, source.peek(_DECLARATION_BYTES))
    if declared is None:
        return
    name = declared[1].decode().lower()
    if name == "jis" and not source.peek().isascii():  # JIS has seven bits, so this is UTF-8
        return
    encoding = _JAVA_ENCODINGS.get(name, name)
    if _TOLD_BY_CONTENT.match(encoding):
        return
    try:
        b" ".decode(encoding)
    except (LookupError, UnicodeError):
        raise InputError(f"{source.name}, line 1: {encoding!r} is no encoding") from None
    head = re.sub(rb"[\xc0-\xff][\x80-\xbf]{0,2}\Z", b"", source.peek())  # it may end mid-letter
    if not head.isascii() and _is_utf8(head):  # hardly any other text is valid as UTF-8
        log.warning("%s says that it is %s, but it is UTF-8, and is read so", source.name, encoding)
        return
    source.filter(lambda blocks: _to_utf8(source.name, encoding, blocks))
    source.is_windows_1252 = False
