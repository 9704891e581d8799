"""A small search engine, SQLite's FTS5 with its BM25, and NDCG (Järvelin and Kekäläinen 2002)."""

from __future__ import annotations

import math
import os
import sqlite3
import threading
from collections.abc import Mapping, Sequence

from wfst_st.base.errors import InputError, shown
from wfst_st.formats.corpora.transcripts import read_matching, read_transcripts
from wfst_st.io.source import PathLike

DEPTH = 10  # how many documents a search gives, and NDCG counts


class SearchEngine:
    """Each line of the file is a document's id and its text. Threads may share one engine."""

    def __init__(self, documents: PathLike) -> None:
        texts = read_transcripts(documents, keyed=True)
        if not texts.keys:
            raise InputError(f"{os.fspath(documents)} has no documents")
        self._build_index(dict(zip(texts.keys, texts.entries, strict=True)))

    def __getstate__(self) -> dict[str, str]:
        """A connection cannot be pickled, so a cluster's worker builds its own index."""
        return self.documents

    def __setstate__(self, documents: dict[str, str]) -> None:
        self._build_index(documents)

    def _build_index(self, documents: dict[str, str]) -> None:
        self.documents = documents
        self._lock = threading.Lock()
        self._index = sqlite3.connect(":memory:", check_same_thread=False)
        try:
            self._index.execute("CREATE VIRTUAL TABLE texts USING fts5(id UNINDEXED, text)")
        except sqlite3.OperationalError as error:
            raise InputError(f"this Python's SQLite cannot search ({error})") from None
        self._index.executemany("INSERT INTO texts VALUES (?, ?)", documents.items())

    def search(self, query: str) -> list[str]:
        """The ids of the best documents with any of the words, best first."""
        terms = " OR ".join(_quoted(word) for word in query.split())
        if not terms:
            return []
        statement = "SELECT id FROM texts WHERE texts MATCH ? ORDER BY rank, rowid LIMIT ?"
        with self._lock:
            return [document for (document,) in self._index.execute(statement, (terms, DEPTH))]


def _quoted(word: str) -> str:
    """As an FTS5 string, so that no word is read as an operator."""
    escaped = word.replace('"', '""')
    return f'"{escaped}"'


def relevance(engine: SearchEngine, line: str) -> dict[str, float]:
    """The gain of each relevant document, from a line of `id:gain`, or `id` for a gain of 1."""
    gains = {}
    for field in line.split():
        if field in engine.documents:  # tried first, since an id may have a colon itself
            gains[field] = 1.0
            continue
        document, _, gain = field.rpartition(":")
        is_number = gain.replace(".", "", 1).isdecimal()
        if document not in engine.documents or not is_number:
            raise InputError(f"found {shown(field)}, expected a document's id, or id:gain")
        gains[document] = float(gain)
    return gains


def _discounted_sum(gains: Sequence[float]) -> float:
    return sum(gain / math.log2(rank + 1) for rank, gain in enumerate(gains[:DEPTH], 1))


def ndcg(ranked: Sequence[str], gains: Mapping[str, float]) -> float:
    """From 0 to 1, for these documents in this order. It is 0 if no document is relevant."""
    ideal = _discounted_sum(sorted(gains.values(), reverse=True))
    if not ideal:
        return 0.0
    return _discounted_sum([gains.get(document, 0) for document in ranked]) / ideal


def score_queries(queries: PathLike, relevant: PathLike, documents: PathLike) -> float:
    """The mean NDCG of the ten best documents for each query. Both files are keyed."""
    engine = SearchEngine(documents)
    _, (query_texts, relevance_lines) = read_matching([queries, relevant], keyed=True)
    if not query_texts:
        raise InputError(f"there is nothing to score: {os.fspath(queries)} is empty")
    scores = [
        ndcg(engine.search(query), relevance(engine, line))
        for query, line in zip(query_texts, relevance_lines, strict=True)
    ]
    return sum(scores) / len(scores)
