"""Files with a sentence on each line, keyed as Kaldi's `text` or not, and how they line up."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass

from wfst_st.errors import InputError, counted, log, shown
from wfst_st.formats.source import PathLike
from wfst_st.formats.specifier import origin_of, parse_specifier
from wfst_st.formats.text import read_lines

_KEY_LIKE = re.compile(r"[^\W\d][\w.-]*\d|\d\S*[-_]\w|\d{2}\S*[^\W\d]\d|\w_\w|^0\d+$|^\d{5,}$")
_LINE_NUMBERS_SEEN = 5  # fewer numbers than this in a row may be the sentences' own


def looks_keyed(lines: Sequence[str], name: str = "") -> bool:
    """Whether each line starts with an utterance id of its own, like `spk1-0007`."""
    firsts = [fields[0] for line in lines if (fields := line.split(None, 1))]
    if not firsts or len(set(firsts)) * 2 <= len(firsts):
        return False
    if all(_KEY_LIKE.search(first) for first in firsts):
        return True
    if len(set(firsts)) < len(firsts):
        return False
    marked = all(re.search(r"\d|\w-\w", first) for first in firsts)
    named_as_in_kaldi = os.path.basename(name) == "text" and firsts == sorted(firsts)
    enough = len(firsts) >= _LINE_NUMBERS_SEEN
    return (marked and (enough or named_as_in_kaldi)) or (enough and named_as_in_kaldi)


def split_key(line: str) -> tuple[str, str]:
    key, *rest = line.split(None, 1)
    return key, "".join(rest)


@dataclass(frozen=True)
class Transcripts:
    name: str
    texts: list[str]
    keys: list[str] | None = None

    def in_order_of(
        self,
        name: str,
        keys: Sequence[str | None] | None,
        count: int,
        *,
        spare_allowed: bool = False,
    ) -> list[str]:
        """The texts that go with another file's `count` entries: by key if both have keys."""
        if keys is None or self.keys is None or None in keys:
            return self._by_position(name, count)
        wanted = [key for key in keys if key is not None]
        by_key = dict(zip(self.keys, self.texts, strict=True))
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

    def _by_position(self, name: str, count: int) -> list[str]:
        # Editors leave blank lines at the end.
        if len(self.texts) < count or any(text.strip() for text in self.texts[count:]):
            raise InputError(
                f"{name} has {counted(count, 'line')} but {self.name} has {len(self.texts)}. "
                "They must match line for line; an empty sentence still needs its line."
            )
        return self.texts[:count]


def read_transcripts(
    path: PathLike, keyed: bool | None = None, known_keys: Sequence[str | None] | None = None
) -> Transcripts:
    """With `keyed` unset, the content decides, helped by the keys of the file it goes with."""
    specifier = parse_specifier(path)
    origin = origin_of(specifier)
    plain = Transcripts(origin.name, list(read_lines(origin)))
    if keyed or (keyed is None and (specifier.options or looks_keyed(plain.texts, origin.name))):
        return _split_keys(plain)
    return _keyed_like(plain, known_keys) if keyed is None and known_keys else plain


def _keyed_like(plain: Transcripts, keys: Sequence[str | None]) -> Transcripts:
    """Take the first words as keys if they are mostly these, however they are spelt."""
    firsts = {split_key(line)[0] for line in plain.texts if line.strip()}
    return _split_keys(plain) if len(firsts.intersection(keys)) * 2 > len(firsts) else plain


def _split_keys(plain: Transcripts) -> Transcripts:
    texts: dict[str, str] = {}
    for number, line in enumerate(plain.texts, 1):
        if line.strip():
            key, text = split_key(line)
            if key in texts:
                raise InputError(
                    f"{plain.name}, line {number}: the key {shown(key)} occurs twice. Remove "
                    "one, or use --no-keyed if the lines do not start with keys."
                )
            texts[key] = text
    return Transcripts(plain.name, list(texts.values()), list(texts))


def read_matching(
    paths: Sequence[PathLike], keyed: bool | None = None
) -> tuple[Transcripts, list[list[str]]]:
    """Read files that go together: the first, and the texts of each in the first one's order."""
    files = [read_transcripts(path, keyed) for path in paths]
    if keyed is None and (keys := next((file.keys for file in files if file.keys), None)):
        files = [file if file.keys else _keyed_like(file, keys) for file in files]
    first = files[0]
    if any((file.keys is None) != (first.keys is None) for file in files):
        with_keys = next(file.name for file in files if file.keys is not None)
        log.warning("%s has keys but not every file does; matching line by line", with_keys)
    count = len(first.texts)
    shortest = min(len(file.texts) for file in files)
    if first.keys is None and not any(text.strip() for text in first.texts[shortest:]):
        count = shortest
    return first, [file.in_order_of(first.name, first.keys, count) for file in files]
