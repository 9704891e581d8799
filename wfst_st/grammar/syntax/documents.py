"""The notations that are written in YAML or JSON, told apart by their keys."""

from __future__ import annotations

import re
from pathlib import Path

from wfst_st.base.errors import InputError
from wfst_st.formats.documents import Document
from wfst_st.grammar.lists import entry_of
from wfst_st.grammar.syntax.hassil.intents import read_hassil
from wfst_st.grammar.syntax.notation import Notation, Setting
from wfst_st.grammar.syntax.phrase_list import list_grammar
from wfst_st.grammar.syntax.rhino import read_rhino
from wfst_st.grammar.tree import Grammar

_OF_HASSIL = ("intents", "sentences", "lists", "expansion_rules", "skip_words")
_NOT_READ = {
    "nlu": "Rasa's training data",
    "rasa_nlu_data": "Rasa's training data",
    "interactionModel": "an Alexa interaction model",
    "languageModel": "an Alexa interaction model",
    "luis_schema_version": "a LUIS application",
    "entities": "a Snips or Dialogflow data set",
    "utterances": "a Snips data set",
    "data": "one intent of Home Assistant's repository, which its own tools must merge first",
}
_READ = "JSGF, SRGS, hassil, Rhasspy's sentences.ini, Rhino's YAML and lists of phrases"


def not_read(path: Path, what: str) -> InputError:
    return InputError(f"{path} seems to be {what}. That is not read; the notations are {_READ}.")


def is_hassil(document: Document) -> bool:
    top = document.top
    if not isinstance(top, dict) or any(key in top for key in _NOT_READ):
        return False
    return any(key in top for key in _OF_HASSIL) and not isinstance(top.get("intents"), list)


def read_document(path: Path, setting: Setting) -> Grammar:
    document = Document(path)
    top = document.top
    if isinstance(top, list):  # as Vosk takes it; its [unk] is other speech, which needs no rule
        phrases = [re.sub(r"\[unk\]", "", item) if isinstance(item, str) else item for item in top]
        return list_grammar(path, [entry_of(one, document.place(one)) for one in phrases if one])
    if is_hassil(document):
        return read_hassil([document], setting)
    keys = top if isinstance(top, dict) else {}
    if "context" in keys:
        return read_rhino(document, setting)
    raise not_read(
        path,
        next(
            (what for key, what in _NOT_READ.items() if key in keys), "YAML or JSON of another kind"
        ),
    )


_SIGNATURE = re.compile(
    rb'\A(\{\s*"|\[\s*["{]|---\s)|^(intents|context|sentences|nlu|expansion_rules):[ \t\r]*$', re.M
)
NOTATION = Notation((".yaml", ".yml", ".json"), _SIGNATURE, read=read_document)
