"""What was made of speech, as JSON and as subtitles."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from wfst_st.formats.corpora.subtitles import Cue, format_subtitles, on_two_lines
from wfst_st.pipeline.engine import Recognition

_OF_TRANSLATION = ("readable", "confidence", "guessed", "copied")


def json_fields(found: Recognition) -> dict[str, Any]:
    fields: dict[str, Any] = {"text": found.text}
    if found.parse:
        fields.update(found.parse.to_json())
    else:
        fields["source"] = found.source
    if translation := found.translation:
        fields["text"] = translation.text
        fields.update({name: getattr(translation, name) for name in _OF_TRANSLATION})
    fields["words"] = [asdict(word) for word in found.words]
    fields["partial"] = found.partial
    if found.parse:
        fields["skipped"] = found.skipped
    if found.start is not None:
        fields.update(start=found.start, end=found.end)
    return fields


def trusted_text(found: Recognition) -> str:
    """Nothing for a refusal, since a reader of the text alone would act on it."""
    return "" if found.parse and found.parse.intent is None else found.text


def subtitles(utterances: Iterable[Recognition], format: str) -> str:
    cues = (Cue(found.start or 0, found.end or 0, trusted_text(found)) for found in utterances)
    return format_subtitles((part for cue in cues for part in on_two_lines(cue)), format)
