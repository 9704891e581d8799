"""Files with a sentence on each line, keyed as Kaldi's `text` or not, and how they line up."""

import json
import os
import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from wfst_st.base.errors import InputError, log, shown
from wfst_st.formats.corpora.labelled import Labelled, Transcripts, keys_if_complete
from wfst_st.formats.corpora.markup import Marked, marked, settled
from wfst_st.formats.corpora.not_text import require_sentences
from wfst_st.formats.corpora.structured import table_transcripts, timed_transcripts
from wfst_st.formats.corpora.timed import read_timed
from wfst_st.formats.tables.columns import named_columns
from wfst_st.formats.tables.rows import Content, read_content
from wfst_st.formats.tables.table import table_if_any
from wfst_st.io.source import PathLike
from wfst_st.io.specifier import origin_of, parse_specifier
from wfst_st.lattice.fillers import is_silence
from wfst_st.text.segment import has_unspaced_script

_KEY_LIKE = re.compile(r"[^\W\d][\w.-]*\d|\d\S*[-_]\w|\d{2}\S*[^\W\d]\d|\w_\w|^0\d+$|^\d{5,}$")
_MAX_KEY_CHECKED = 100  # characters, which keeps that pattern quick
_MIN_KEY_LIKE_SHARE = 0.8
_SAMPLE_LINES = 300
_SEVERAL = 5  # lines; with fewer, a pattern among their first words may be a coincidence

# Lines of files that are easily given in place of sentences.
_PLF_LINE = re.compile(r"""(\S+\s+)?\(\(\(['"]""")
# That of `decode --split` has times, and is read as a table.
_OUR_JSON = re.compile(r'\{"key": (?!.*"end": [\d.]+, "index": ).*"text": ')


def _first_words(lines: Sequence[str]) -> list[str]:
    return [_split_key(line)[0] for line in lines if line.strip()]


def _split_key(line: str) -> tuple[str, str]:
    key, *rest = line.split(None, 1)
    return key, "".join(rest)


def _is_key_like(word: str) -> bool:
    """In a script with no spaces, a whole sentence is one word, and may hold a number."""
    is_sentence = has_unspaced_script(word.rstrip("。？！")[-1:])
    return _KEY_LIKE.search(word[:_MAX_KEY_CHECKED]) is not None and not is_sentence


def looks_keyed(lines: Sequence[str], name: str) -> bool:
    """Whether the lines start with utterance ids, like `spk1-0007`. A doubtful guess is logged."""
    firsts = _first_words(lines[:_SAMPLE_LINES])
    mostly_differ = len(set(firsts)) * 2 > len(firsts)
    if not mostly_differ:
        return False
    look_like_keys = sum(map(_is_key_like, firsts)) >= _MIN_KEY_LIKE_SHARE * len(firsts)
    if look_like_keys and len(firsts) > 1:
        return True
    if look_like_keys or _follow_a_scheme(firsts, name):
        log.info("%s: taking first words like %s as keys (--no-keyed)", name, shown(firsts[0]))
        return True
    return False


def _follow_a_scheme(firsts: list[str], name: str) -> bool:
    """Words that look like no keys one by one may still do so together."""
    if len(set(firsts)) < len(firsts):
        return False
    speakers = {first.partition("-")[:2] for first in firsts}
    if len(firsts) > 1 and len(speakers) == 1:
        return True
    if len(firsts) < _SEVERAL:
        return False
    all_numbered = all(re.search(r"\d", first) for first in firsts)
    as_in_kaldi = os.path.basename(name) == "text" and firsts == sorted(firsts)
    return all_numbered or as_in_kaldi


def structured_transcripts(
    content: Content, wanted: Sequence[str | int], side: str | None
) -> Transcripts | None:
    """Of timed text or a table. None if it has a sentence on each line, and nothing else."""
    if timed := read_timed(content):
        return timed_transcripts(content.name, timed)
    if table := table_if_any(content, wanted):
        return table_transcripts(table, wanted, side)
    require_sentences(content)
    return None


def read_transcripts(
    path: PathLike,
    keyed: bool | None = None,
    known_keys: Sequence[str | None] | None = None,
    *,
    heard: bool = False,
    side: str | None = None,
) -> Transcripts:
    """With `keyed` unset, the content decides, helped by the keys of the file it goes with.

    With `heard`, the JSON of our commands is read too, for the words that were recognised.
    `side` tells which column is meant, in a table that has several of sentences.
    """
    specifier = parse_specifier(path)
    origin = origin_of(specifier)
    content = read_content(origin)
    plain = Labelled(origin.name, content.lines)
    if any(_PLF_LINE.match(line) for line in plain.entries[:5]):
        raise InputError(f"{origin.name} holds lattices, but sentences are needed here")
    if plain.entries and _OUR_JSON.match(plain.entries[0]) and not named_columns(path):
        if heard:
            return _heard_in_json(plain)
        if '"index": ' in plain.entries[0]:
            raise InputError(
                f"{origin.name} holds JSON, but sentences are needed; leave out --json"
            )
    if structured := structured_transcripts(content, named_columns(path), side):
        return (
            replace(structured, keys=None) if keyed is False else structured.keyed_like(known_keys)
        )
    if keyed is not False:
        trn = _trn_with_keys_first(plain)
        if trn is not None:
            trn = _split_keys(trn)
            return replace(trn, entries=[marked(text, trn.name) for text in trn.entries])
    _warn_of_markers(plain)
    if keyed is not None:
        return _split_keys(plain) if keyed else plain
    if specifier.options or looks_keyed(plain.entries, origin.name):
        return _split_keys(plain)
    return _keyed_like(plain, known_keys) if known_keys else plain


def _warn_of_markers(plain: Transcripts) -> None:
    for line in plain.entries[:20]:
        for word in line.split():
            if word[0] in "!<" and is_silence(word):
                log.warning(
                    "%s has markers such as %s, which count as words here; --spoken leaves them "
                    "out of `lattice best-path` and `errors`",
                    plain.name,
                    word,
                )
                return


def _heard_in_json(plain: Transcripts) -> Transcripts:
    try:
        entries = [json.loads(line) for line in plain.entries if line.strip()]
        best = [entry for entry in entries if entry.get("rank", 1) == 1]
        texts = [str(entry.get("source", entry["text"])) for entry in best]
    except (ValueError, KeyError, AttributeError, RecursionError) as error:
        raise InputError(f"{plain.name} is not the JSON of `decode` or `parse`: {error}") from None
    keys = [entry.get("key") for entry in best]
    return Labelled(plain.name, texts, keys_if_complete(keys))


def _trn_with_keys_first(plain: Transcripts) -> Transcripts | None:
    """None unless it is one of sclite's trn files, where each line ends with `(its-key)`."""
    lines = []
    keys = set()
    for line in plain.entries:
        if not line.strip() or line.startswith(";;"):
            lines.append("")
            continue
        text, _, closing = line.rstrip().rpartition("(")
        if not re.fullmatch(r"[^\s()]+\)", closing):
            return None
        key = closing.removesuffix(")")
        if key in keys or not _is_key_like(key[: _MAX_KEY_CHECKED - 1]):
            return None
        keys.add(key)
        lines.append(f"{key} {text}")
    return Labelled(plain.name, lines) if keys else None


def _keyed_like(plain: Transcripts, keys: Sequence[str | None]) -> Transcripts:
    """Take the first words as keys if they are mostly these, however they are spelt."""
    firsts = set(_first_words(plain.entries))
    mostly_known = len(firsts.intersection(keys)) * 2 > len(firsts)
    return _split_keys(plain) if mostly_known else plain


def _split_keys(plain: Transcripts) -> Transcripts:
    texts: dict[str, str] = {}
    for number, line in enumerate(plain.entries, 1):
        if not line.strip():
            continue
        key, text = _split_key(line)
        if key in texts:
            raise InputError(
                f"{plain.name}, line {number}: the key {shown(key)} occurs twice. Remove "
                "one, or use --no-keyed if the lines do not start with keys."
            )
        texts[key] = text
    return Labelled(plain.name, entries=list(texts.values()), keys=list(texts))


def _are_shuffled_keys(files: Sequence[Transcripts]) -> bool:
    """Files whose lines start with the same distinct words, in another order."""
    if any(file.keys is not None for file in files):
        return False
    orders = [_first_words(file.entries) for file in files]
    distinct = sorted(set(orders[0]))
    if len(distinct) < _SEVERAL or any(sorted(order) != distinct for order in orders):
        return False
    return any(order != orders[0] for order in orders)


def _most_shared_keys(files: Sequence[Transcripts]) -> list[str] | None:
    """A table has a choice of keys, so the other files decide."""
    keyed = [file for file in files if file.keys]
    if not keyed:
        return None
    surest = min(keyed, key=lambda file: len(file.other_keys))

    def shared(keys: list[str]) -> int:
        return sum(len(set(keys).intersection(f.keyed_like(keys).keys or ())) for f in keyed)

    return max([surest.keys or [], *surest.other_keys], key=shared)


def read_together(
    paths: Sequence[PathLike],
    keyed: bool | None,
    heard: Collection[PathLike] = (),
    sides: Sequence[str | None] = (),
) -> list[Transcripts]:
    """Each file helps to tell whether the others have keys. Those in `heard` may be JSON."""
    files = [
        read_transcripts(path, keyed, heard=path in heard, side=side)
        for path, side in zip(paths, [*sides, *[None] * len(paths)], strict=False)
    ]
    if keyed is None and _are_shuffled_keys(files):
        return [_split_keys(file) for file in files]
    known_keys = _most_shared_keys(files)
    if known_keys is None:
        return files
    if keyed is None:
        files = [
            file if file.keys or file.timed else _keyed_like(file, known_keys) for file in files
        ]
    return [file.keyed_like(known_keys) for file in files]


def read_matching(
    paths: Sequence[PathLike], keyed: bool | None = None, sides: Sequence[str | None] = ()
) -> tuple[Transcripts, list[list[str]]]:
    """Read files that go together: the first, and the texts of each in the first one's order."""
    return in_one_order(read_together(paths, keyed, sides=sides))


def settle_markup(references: list[str], systems: Sequence[list[str]]) -> None:
    """In place, since few lines have any: see `settled`."""
    for line, reference in enumerate(references):
        if isinstance(reference, Marked):
            references[line], texts = settled(reference, [system[line] for system in systems])
            for system, text in zip(systems, texts, strict=True):
                system[line] = text


def in_one_order(files: Sequence[Transcripts]) -> tuple[Transcripts, list[list[str]]]:
    """The first file, and the texts of each in the first one's order."""
    first = files[0]
    count = len(first.entries)
    shortest = min(len(file.entries) for file in files)
    if first.keys is None and not any(text.strip() for text in first.entries[shortest:]):
        count = shortest  # the rest are blank lines at its end
    return first, [file.in_order_of(first.name, first.keys, count) for file in files]
