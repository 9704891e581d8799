"""Searching many utterances with a stored model."""

from __future__ import annotations

import itertools
import os
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, Generic, TypeVar

from wfst_st.base.errors import FatalInputError, InputError
from wfst_st.batch.task import Item, Task
from wfst_st.io.source import PathLike
from wfst_st.lattice.lattice import Lattice
from wfst_st.store.folder import Folder

MAX_NBEST = 100_000
_AT_ONCE = 128
_Found = TypeVar("_Found")


def check_nbest(count: int) -> None:
    if not 1 <= count <= MAX_NBEST:
        raise InputError(f"an N-best list has 1 to {MAX_NBEST} entries, not {count}")


def _as_lattice(source: object) -> Lattice:
    """A list is one sentence's words, and must not be mistaken for several sentences."""
    if isinstance(source, Lattice):
        return source
    if isinstance(source, str):
        return Lattice.from_words(source)
    if not isinstance(source, Iterable) or isinstance(source, bytes):
        raise InputError(f"expected a sentence, its words or a Lattice, not {source!r:.40}")
    words = list(source)
    for word in words:
        if not isinstance(word, str) or len(word.split()) > 1:
            raise InputError(
                f"a list is the words of one sentence, but it has {word!r:.40}. For several "
                "sentences, use translate_many or parse_many."
            )
    return Lattice.from_words(words)


class Searcher(ABC, Generic[_Found]):
    """A loaded model. `_Found` is what it gives for one lattice."""

    folder: Folder

    @abstractmethod
    def search_all(
        self, lattices: Sequence[Lattice], count: int, totals: Counter[str]
    ) -> list[_Found | InputError]:
        """For each lattice its `count` best results, or why there are none."""

    @property
    def fingerprint(self) -> str:
        return self.folder.fingerprint()

    def search_one(self, source: Lattice | str, count: int) -> _Found:
        return self.search_many([source], count)[0]

    def search_many(self, sources: Iterable[Lattice | str], count: int) -> list[_Found]:
        check_nbest(count)
        if isinstance(sources, str | Lattice):
            raise InputError("this takes many sentences or lattices; put a single one in a list")
        results, lattices = [], map(_as_lattice, sources)
        while chunk := list(itertools.islice(lattices, _AT_ONCE)):
            for found in self.search_all(chunk, count, Counter()):
                if isinstance(found, InputError):
                    raise found
                results.append(found)
        return results


_Engine = TypeVar("_Engine")
_Searcher = TypeVar("_Searcher", bound=Searcher[Any])


class StoredTask(Task, Generic[_Engine]):
    """Works with a stored model or graph, which a cluster's worker loads for itself."""

    noun = "model"

    def __init__(self, path: PathLike) -> None:
        self.path = os.path.abspath(path)
        self.engine = self.open(path)
        self.fingerprint = self.fingerprint_of(self.engine)

    @abstractmethod
    def open(self, path: PathLike) -> _Engine: ...

    @abstractmethod
    def fingerprint_of(self, engine: _Engine) -> str: ...

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "engine"}

    def load(self) -> None:
        if hasattr(self, "engine"):
            return
        try:
            engine = self.open(self.path)
        except InputError as error:
            raise FatalInputError(
                f"on a worker, which needs the {self.noun} too: {error}"
            ) from None
        if self.fingerprint_of(engine) != self.fingerprint:
            raise FatalInputError(f"a worker found a different {self.noun} at {self.path}")
        self.engine = engine


class SearchTask(StoredTask[_Searcher]):
    """Searches each utterance for its `count` best results."""

    def __init__(self, path: PathLike, nbest: int | None) -> None:
        self.count = 1 if nbest is None else nbest
        check_nbest(self.count)
        super().__init__(path)

    def fingerprint_of(self, engine: _Searcher) -> str:
        return engine.folder.fingerprint()

    def files(self) -> list[str]:
        return self.engine.folder.files()

    def journal_identity(self, kind: str, **settings: object) -> dict[str, str]:
        """Stored journals have this very text, and a run resumes only if it is the same."""
        rest = "".join(f", '_{name}': {value!a}" for name, value in settings.items())
        options = f"{{'count': {self.count}, '_kind': <class 'wfst_st.{kind}'>{rest}}}"
        return {"model": self.fingerprint, "options": options}

    @abstractmethod
    def result(self, item: Item, found: Any) -> bytes: ...

    def process(self, items: Sequence[Item], totals: Counter[str]) -> list[bytes | InputError]:
        lists = self.engine.search_all([item.lattice for item in items], self.count, totals)
        return [
            found if isinstance(found, InputError) else self.result(item, found)
            for item, found in zip(items, lists, strict=True)
        ]
