"""Tells an input's format from its first bytes, or says what else it seems to be."""

import re
from collections.abc import Callable, Sequence

from wfst_st.base.errors import InputError
from wfst_st.formats.lattices.confusion import scores_per_word
from wfst_st.formats.lattices.head import NUMBER, head_lines
from wfst_st.formats.lattices.k2 import is_k2
from wfst_st.formats.openfst.layout import MAGIC, VECTOR_SIGNATURE
from wfst_st.io.encodings import is_binary
from wfst_st.io.source import BLOCK_BYTES, Source

_LATTICES_ARE = "A Kaldi decoder writes its lattices to lat.*.gz in the decode directory."
_MATRICES = f"a Kaldi archive of matrices, such as features or acoustic scores. {_LATTICES_ARE}"
# How files that hold no lattices begin, and what to say of each.
_OTHER_FILES = (
    (rb"(\S+ )?\0B(FM|DM|CM[23]?) ", _MATRICES),
    (rb"\S+[ \t]+\[[ \t\r]*\n[ \t]*-?\d", _MATRICES),
    (rb"(\S+ )?\0B(FV|DV) ", f"a Kaldi archive of vectors, such as i-vectors. {_LATTICES_ARE}"),
    (rb"\0B|<TransitionModel>", f"a Kaldi model or tree. {_LATTICES_ARE}"),
    (rb"(\S+ )?RIFF....WAVE|fLaC\0|OggS\0|ID3[\x02-\x04]|NIST_1A", "audio. Recognise it first."),
    (rb"\x93NUMPY", "a NumPy array."),
    (rb"PK\x03\x04", "a zip archive or a document. Unpack it, or save it as text."),
    (rb"BZh\d1AY|\xfd7zXZ\0|\x28\xb5\x2f\xfd|\x1f\x8b", "compressed in a way that we cannot "
     "unpack. Pipe it in, as in `bzcat FILE | wfst-st ... -`."),
    (rb".{257}ustar", "a tar archive. Unpack it first."),
    (rb"(?:[^\n]*\n){0,20}?\\data\\\s+ngram", "an ARPA language model."),
    (rb"<eps>\s+0\s*\n\S+\s+\d+\s*\n", "a symbol table. Give it with --words."),
)  # fmt: skip

_BINARY_ARCHIVE = re.compile(rb"\s*\S+ (\xd6\xfd|\0B\x04)")  # a key, then an FST or a sausage
_PLF = re.compile(r"""\s*(?:[^\s(]\S*\s+)?\((?:\s*\(\s*\)\s*,?)*+\s*\(\s*\(\s*u?['"]|\(\(\(""")
_PLF_WITH_SCORE = re.compile(r"(\S+\s+)?\(\(\('.*',.*\d")
_EMPTY_PLF = re.compile(r"\s*+(?:(?=\S*\d)\S++\s++)?\(\s*+\)\s*+")
_SLF_SIZE = re.compile(r"(?:^|\s)(?:N|NODES)=\d+\s+(?:L|LINKS)=\d|^(?:VERSION=\d|[IJ]=\d+\s+\w+=)")
_JSON = re.compile(r'\s*(?:\[\s*)*+(?:\{\s*"[^"\n]*"\s*:|(?<=\[)"[^"\n]*"\s*,\s*-?\d)')
_NBEST = re.compile(rf"\s*\S+\s+\|\|\|\s.*\|\|\|\s+{NUMBER}(?:\s*$|\s+\|\|\|)")
_SAUSAGE = re.compile(rf"\S+\s+\[ \S+ {NUMBER} (?:\S+ {NUMBER} )*+\]")
_ARC_ROW = re.compile(r"\s*\d+\s+\d+(?:\s+\S+){1,3}\s*")
_FINAL_ROW = re.compile(rf"\s*\d+(?:\s+{NUMBER}(?:,\S*)?)?\s*")
_SCRIPT_LINE = re.compile(r"\S+\s+(?:\S.*\|\s*|\S*[./].*\S:\d+\s*)")
_SCRIPT_PATH = re.compile(r"\S+\s+\S*/\S+\.(?:lat|slf|fst|plf|gz|ark|wav|flac)\s*")
_DECIMAL_FRACTION = re.compile(r"\s\d?\.\d")

# How much of a file's beginning is looked at, so that no input makes the patterns slow.
_SAMPLE_LINES = 200
_SAMPLE_LINE_LENGTH = 2000
_FIRST_LINES = 5  # where one line alone can decide
_WHOLE_LINES = 50  # where lines cannot be cut short
_MAX_NBEST_LINE_LENGTH = 20_000
_MAX_BLANK_BYTES = 16 << 20


def detect_format(source: Source) -> str:
    """One of INPUT_FORMATS. `source` must have been through `settle_text`, and is not consumed."""
    head = source.peek()
    if head.startswith(MAGIC):
        return "fst"
    for pattern, description in _OTHER_FILES:
        if re.match(pattern, head, re.DOTALL):
            raise InputError(f"{source.name} holds no lattices: it seems to be {description}")
    if _BINARY_ARCHIVE.match(head) or VECTOR_SIGNATURE in head:
        return "kaldi"
    if is_binary(head):
        raise InputError(f"{source.name} is a binary file in no lattice format that we know")
    return _text_format(source)


def _text_format(source: Source) -> str:
    """The formats that are hardest to mistake come first."""
    lines = head_lines(source)
    filled = [line for line in lines if line.strip()]
    if not filled:  # a run of empty lattices says nothing yet
        after_blanks = source.peek(_MAX_BLANK_BYTES).lstrip()[:999].decode("latin-1")
        return "plf" if _PLF.match(after_blanks) else "text"
    sample = [line[:_SAMPLE_LINE_LENGTH] for line in filled[:_SAMPLE_LINES]]
    if _is_plf(sample):
        return "plf"
    if _is_slf(filled):
        return "slf"
    if _is_json(sample):
        return "json"
    if _is_nbest(filled):
        return "nbest"
    if _is_text_archive(lines, filled) or _is_sausage_archive(sample):
        return "kaldi"
    if is_k2("\n".join(filled)) or _is_fst_text(
        filled, is_whole_file=len(source.peek()) < BLOCK_BYTES
    ):
        return "fst-text"
    if source.name.endswith(".scp") or _is_script(sample):
        return "scp"
    if _is_moses_network(lines, filled, sample):
        return "cn"
    return "text"


def _most(lines: Sequence[str], *patterns: Callable[[str], object]) -> bool:
    """Whether three lines in four fit a pattern. One broken line does not change what a file is."""
    fitting = sum(any(fits(line) for fits in patterns) for line in lines)
    return len(lines) > 0 and fitting * 4 >= len(lines) * 3


def _has_one_field(line: str) -> bool:
    return len(line.split()) == 1


def _is_plf(sample: list[str]) -> bool:
    not_empty = [line for line in sample if not _EMPTY_PLF.fullmatch(line)]
    if not not_empty or _most(not_empty, _PLF.match):
        return True
    return any(_PLF_WITH_SCORE.match(line) for line in sample[:_FIRST_LINES])


def _is_slf(filled: list[str]) -> bool:
    settings = [line for line in filled if not line.lstrip().startswith("#")]
    if not settings or "=" not in settings[0]:
        return False
    return any(_SLF_SIZE.search(line) for line in settings[:_WHOLE_LINES])


def _is_json(sample: list[str]) -> bool:
    """A value may be spread over the first lines, or follow one that is broken."""
    first_lines = sample[:_FIRST_LINES]
    return any(_JSON.match(text) for text in ["\n".join(first_lines), *first_lines])


def _is_nbest(filled: list[str]) -> bool:
    lines = [line for line in filled[:_WHOLE_LINES] if len(line) < _MAX_NBEST_LINE_LENGTH]
    return _most(lines, _NBEST.match)


def _is_text_archive(lines: list[str], filled: list[str]) -> bool:
    """Each entry is a key alone on its line, rows of arcs and final states, and a blank line."""
    if not _has_one_field(filled[0]):
        return False
    key_lines = [index for index, line in enumerate(lines[:-1]) if _has_one_field(line)]
    first_rows = [
        lines[index + 1] for index in key_lines if index == 0 or not lines[index - 1].strip()
    ]
    # Kaldi puts a space after the key, and tabs in the rows. Without those, more proof is needed.
    as_kaldi_writes = filled[0].rstrip("\r").endswith(" ") or "\t" in "".join(first_rows)
    has_arcs = any(_ARC_ROW.fullmatch(row) for row in first_rows)
    if as_kaldi_writes:
        has_rows = has_arcs or any(row.strip() == "0" or row.count(",") > 1 for row in first_rows)
    else:
        has_rows = has_arcs and any(_FINAL_ROW.fullmatch(row) or "," in row for row in filled[1:])
    if has_rows:
        return _most(filled, _ARC_ROW.fullmatch, _FINAL_ROW.fullmatch, _has_one_field)
    # Every lattice may be empty, and then only the look of the keys tells them from words.
    only_keys = len(key_lines) == len(filled) and not any(row.strip() for row in first_rows)
    return as_kaldi_writes and only_keys and all(re.search(r"[\d_]", line) for line in filled)


def _is_sausage_archive(sample: list[str]) -> bool:
    not_empty = [line for line in sample if len(line.split()) > 1]
    return _most(not_empty, _SAUSAGE.match)


def _is_fst_text(filled: list[str], is_whole_file: bool) -> bool:
    """Lines of spoken digits fit the rows' pattern too, so the states must also connect."""
    if not _most(filled, _ARC_ROW.fullmatch, _FINAL_ROW.fullmatch):
        return False
    if not _ARC_ROW.fullmatch(filled[0]):
        return len(filled) == 1 and "\t" in filled[0]  # a start state that is final, and no more
    if all("\t" in line or _has_one_field(line) for line in filled):
        return True  # as fstprint writes it
    arcs = [line.split() for line in filled if _ARC_ROW.fullmatch(line)]
    start = arcs[0][0]
    targets = {arc[1] for arc in arcs}
    states_with_rows = {line.split()[0] for line in filled}
    all_are_reached = states_with_rows <= targets | {start}
    has_words = not all(field.isdigit() for arc in arcs for field in arc)
    if has_words and all_are_reached and states_with_rows & targets:
        return True
    if not is_whole_file:  # the rows that would connect them may come later
        return True
    has_no_dead_ends = targets <= states_with_rows
    has_final_row = len(arcs) < len(filled)
    return all_are_reached and has_no_dead_ends and has_final_row


def _is_script(sample: list[str]) -> bool:
    return _most(sample, _SCRIPT_LINE.fullmatch, _SCRIPT_PATH.fullmatch)


def _is_moses_network(lines: list[str], filled: list[str], sample: list[str]) -> bool:
    """A sentence such as `chapter 1` or `version 0.5` also has a word and a probability."""
    is_lone_pair = len(lines) == 1 and len(lines[0].split()) == 2
    if is_lone_pair or scores_per_word(filled[:_SAMPLE_LINES]) is None:
        return False
    return any(_DECIMAL_FRACTION.search(line) for line in sample)
