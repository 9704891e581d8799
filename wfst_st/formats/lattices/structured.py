"""Tables and timed text, read as lattices with one path."""

from collections.abc import Iterator, Sequence

from wfst_st.base.errors import InputError
from wfst_st.formats.corpora.labelled import Transcripts
from wfst_st.formats.corpora.timed import timed_format, utterances_of
from wfst_st.formats.corpora.transcripts import structured_transcripts
from wfst_st.formats.lattices.head import head_lines
from wfst_st.formats.lattices.nbest_json import holds_no_nbest
from wfst_st.formats.tables.headings import SOURCE
from wfst_st.formats.tables.records import is_tmx, starts_like_json
from wfst_st.formats.tables.rows import Content, content_in
from wfst_st.formats.tables.table import is_delimited_table
from wfst_st.formats.tables.workbook import is_workbook
from wfst_st.formats.utterance import Reading, Utterance
from wfst_st.io.source import Source
from wfst_st.lattice.lattice import Lattice, Span, with_data

_JSON_PEEK_BYTES = 1 << 20  # Whisper has a long recording's whole text before its segments


def structured_utterances(
    source: Source, reading: Reading, columns: Sequence[str | int]
) -> Iterator[Utterance] | None:
    """Of a table or timed text. None if it is neither, and nothing has then been taken."""
    head = Content(source.name, [line.rstrip("\r") for line in head_lines(source)])
    if starts_like_json(head):
        is_structured = bool(columns) or holds_no_nbest(source.peek(_JSON_PEEK_BYTES))
    else:
        is_structured = is_workbook(source.peek()) or timed_format(head) is not None
        is_structured = is_structured or is_tmx(head) or is_delimited_table(head, columns)
    if not is_structured:
        return None
    file = structured_transcripts(content_in(source), columns, SOURCE)
    if file is None:
        raise InputError(f"{source.name} begins like a table or timed text, but is neither")
    return _utterances(file, is_keyed=reading.keyed is not False)


def _utterances(file: Transcripts, *, is_keyed: bool) -> Iterator[Utterance]:
    segments = utterances_of(file.timed) if file.timed else None
    for number, (text, place) in enumerate(zip(file.entries, file.places or (), strict=True)):
        lattice = Lattice.from_words(text)
        if file.timed and segments:
            span = Span(segments[number].start, segments[number].end, file.timed.format)
            lattice = with_data(lattice, span=span)
        yield Utterance(file.keys[number] if file.keys and is_keyed else None, place, lattice)
