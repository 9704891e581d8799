"""Tells an input's format from its first bytes, or says what else it seems to be."""

import re
from collections.abc import Callable, Sequence

from wfst_st.errors import InputError
from wfst_st.formats.confusion import scores_per_word
from wfst_st.formats.fst_binary import MAGIC, VECTOR_SIGNATURE
from wfst_st.formats.fst_text import NUMBER
from wfst_st.formats.plain import head_lines
from wfst_st.formats.source import BLOCK_BYTES, Source
from wfst_st.formats.text import is_binary

_LATTICES_ARE = "A Kaldi decoder writes its lattices to lat.*.gz in the decode directory."
_MATRICES = f"a Kaldi archive of matrices, such as features or acoustic scores. {_LATTICES_ARE}"
_OTHER_FILES = (
    (rb"(\S+ )?\0B(FM|DM|CM[23]?) ", _MATRICES),
    (rb"\S+[ \t]+\[[ \t\r]*\n[ \t]*-?\d", _MATRICES),
    (rb"(\S+ )?\0B(FV|DV) ", f"a Kaldi archive of vectors, such as i-vectors. {_LATTICES_ARE}"),
    (rb"\0B|<TransitionModel>", f"a Kaldi model or tree. {_LATTICES_ARE}"),
    (rb"(\S+ )?RIFF....WAVE|fLaC\0|OggS\0|ID3[\x02-\x04]|NIST_1A", "audio. Recognise it first."),
    (rb"\x93NUMPY", "a NumPy array."),
    (rb"PK\x03\x04", "a zip archive or an Office file. Unpack it, or save it as text."),
    (rb"BZh\d1AY|\xfd7zXZ\0|\x28\xb5\x2f\xfd|\x1f\x8b", "compressed in a way that we cannot "
     "unpack. Pipe it in, as in `bzcat FILE | wfst-st ... -`."),
    (rb".{257}ustar", "a tar archive. Unpack it first."),
    (rb"(?:[^\n]*\n){0,20}?\\data\\\s+ngram", "an ARPA language model."),
    (rb"<eps>\s+0\s*\n\S+\s+\d+\s*\n", "a symbol table. Give it with --words."),
)  # fmt: skip

_PLF = re.compile(r"""\s*(?:[^\s(]\S*\s+)?\((?:\s*\(\s*\)\s*,?)*+\s*\(\s*\(\s*u?['"]|\(\(\(""")
_EMPTY_PLF = re.compile(r"\s*+(?:(?=\S*\d)\S++\s++)?\(\s*+\)\s*+")
_SLF_SIZE = re.compile(r"(?:^|\s)(?:N|NODES)=\d+\s+(?:L|LINKS)=\d|^(?:VERSION=\d|[IJ]=\d+\s+\w+=)")
_JSON = re.compile(r'\s*(?:\[\s*)*+(?:\{\s*"[^"\n]*"\s*:|(?<=\[)"[^"\n]*"\s*,\s*-?\d)')
_NBEST = re.compile(rf"\s*\S+\s+\|\|\|\s.*\|\|\|\s+{NUMBER}(?:\s*$|\s+\|\|\|)")
_SAUSAGE = re.compile(rf"\S+\s+\[ \S+ {NUMBER} (?:\S+ {NUMBER} )*+\]")
_ARC_ROW = re.compile(r"\s*\d+\s+\d+(?:\s+\S+){1,3}\s*")
_FINAL_ROW = re.compile(rf"\s*\d+(?:\s+{NUMBER}(?:,\S*)?)?\s*")
_SCRIPT_LINE = re.compile(r"\S+\s+(?:\S.*\|\s*|\S*[./].*\S:\d+\s*)")
_SCRIPT_PATH = re.compile(r"\S+\s+\S*/\S+\.(?:lat|slf|fst|plf|gz|ark|wav|flac)\s*")


def _most(lines: Sequence[str], *patterns: Callable[[str], object]) -> bool:
    """One broken line does not change what a file is."""
    fitting = sum(any(fits(line) for fits in patterns) for line in lines)
    return fitting * 4 >= len(lines) * 3 > 0


def _is_text_archive(lines: list[str], filled: list[str]) -> bool:
    if len(filled[0].split()) != 1:
        return False
    keys = [i for i, line in enumerate(lines[:-1]) if len(line.split()) == 1]
    rows = [lines[i + 1] for i in keys if i == 0 or not lines[i - 1].strip()]
    as_kaldi_writes = filled[0].rstrip("\r").endswith(" ") or "\t" in "".join(rows)
    has_arcs = any(_ARC_ROW.fullmatch(row) for row in rows)
    if as_kaldi_writes:
        has_rows = has_arcs or any(row.strip() == "0" or row.count(",") > 1 for row in rows)
    else:
        has_rows = has_arcs and any(_FINAL_ROW.fullmatch(x) or "," in x for x in filled[1:])
    if has_rows:
        return _most(
            filled, _ARC_ROW.fullmatch, _FINAL_ROW.fullmatch, lambda x: len(x.split()) == 1
        )
    only_keys = len(keys) == len(filled) and not "".join(rows).strip()
    return as_kaldi_writes and only_keys and all(re.search(r"[\d_]", line) for line in filled)


def _is_fst_text(filled: list[str], whole: bool) -> bool:
    """Lines of spoken digits fit the rows' pattern too, so the states must also connect."""
    if not _most(filled, _ARC_ROW.fullmatch, _FINAL_ROW.fullmatch):
        return False
    arcs = [line.split() for line in filled if _ARC_ROW.fullmatch(line)]
    if not arcs or not _ARC_ROW.fullmatch(filled[0]):
        return len(filled) == 1 and "\t" in filled[0]
    if all("\t" in line or len(line.split()) == 1 for line in filled):
        return True
    with_rows, targets = {line.split()[0] for line in filled}, {arc[1] for arc in arcs}
    reached = targets | {arcs[0][0]}
    has_words = not all(field.isdigit() for arc in arcs for field in arc)
    if has_words and with_rows <= reached and with_rows & targets:
        return True
    return not whole or (targets <= with_rows <= reached and len(arcs) < len(filled))


def _text_format(source: Source) -> str:
    lines = head_lines(source)
    filled = [line for line in lines if line.strip()]
    if not filled:  # a run of empty lattices says nothing yet
        return (
            "plf" if _PLF.match(source.peek(16 << 20).lstrip()[:999].decode("latin-1")) else "text"
        )
    sample = [line[:2000] for line in filled[:200]]
    if _most([x for x in sample if not _EMPTY_PLF.fullmatch(x)] or ["((('"], _PLF.match):
        return "plf"
    if any(re.match(r"(\S+\s+)?\(\(\('.*',.*\d", line) for line in sample[:5]):
        return "plf"
    settings = [line for line in filled if not line.lstrip().startswith("#")][:50]
    if settings and "=" in settings[0] and any(_SLF_SIZE.search(line) for line in settings):
        return "slf"
    if _JSON.match("\n".join(sample[:5])) or any(map(_JSON.match, sample[:5])):
        return "json"
    if _most([line for line in filled[:50] if len(line) < 20_000], _NBEST.match):
        return "nbest"
    if _is_text_archive(lines, filled) or _most(
        [x for x in sample if x.split()[1:]], _SAUSAGE.match
    ):
        return "kaldi"
    if _is_fst_text(filled, whole=len(source.peek()) < BLOCK_BYTES):
        return "fst-text"
    if source.name.endswith(".scp") or _most(
        sample, _SCRIPT_LINE.fullmatch, _SCRIPT_PATH.fullmatch
    ):
        return "scp"
    is_lone_pair = len(lines) == 1 and len(lines[0].split()) == 2
    if (
        not is_lone_pair
        and scores_per_word(filled[:200])
        and any(re.search(r"\s\d?\.\d", line) for line in sample)
    ):
        return "cn"
    return "text"


def detect_format(source: Source) -> str:
    """`source` must have been through `settle_text`."""
    head = source.peek()
    if head.startswith(MAGIC):
        return "fst"
    for pattern, description in _OTHER_FILES:
        if re.match(pattern, head, re.DOTALL):
            raise InputError(f"{source.name} holds no lattices: it seems to be {description}")
    if re.match(rb"\s*\S+ (\xd6\xfd|\0B\x04)", head) or VECTOR_SIGNATURE in head:
        return "kaldi"
    if is_binary(head):
        raise InputError(f"{source.name} is a binary file in no lattice format that we know")
    return _text_format(source)
