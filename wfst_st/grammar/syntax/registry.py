"""The table of notations. A new one is a module beside this one, and a line in the table."""

import re
from pathlib import Path

from wfst_st.grammar.syntax import abnf, documents, jsgf, phrase_list, rhasspy, srgs
from wfst_st.grammar.syntax.notation import Notation
from wfst_st.io.encodings import settle_text
from wfst_st.io.source import Origin, open_source

# The first that recognises a file reads it.
NOTATIONS = (
    abnf.NOTATION,
    srgs.NOTATION,
    documents.NOTATION,
    rhasspy.NOTATION,
    jsgf.NOTATION,
    phrase_list.NOTATION,  # recognises every file, so it stays last
)
_NOT_READ = {
    rb"^\s*(<[\w -]+>|\w+)\s*::=": "a grammar in BNF",
    rb"^FSG_BEGIN": "a Sphinx finite-state grammar",
    rb"\A;GSL|\A\.[A-Z]\w*\s*[\[(]": "a Nuance GSL grammar",
    rb"^S\s*:\s*NS_B": "a Julius grammar",
    rb"\A\$\w+\s*=.*;": "an HTK grammar, or ABNF without its first line",
    rb"^## intent:": "Rasa's training data",
    rb"^[%~@]\[\w+\]": "a Chatito grammar",
    rb"\A\\data\\": "a language model",
}
# These would pass for lists of phrases.
_NOT_LISTS = {
    rb"\w /\d(\.\d*)?e[-+]?\d+/\s*$": "a Sphinx list of keywords with thresholds",
    rb"^[^#\n]+: +(key|insert|user\.\w+)\(": "a Talon command file",
    rb"^[^#\t\n]*(\([^()\n]*\|[^()\n]*\)|\{\w+\})": "a file of templates, such as Mycroft's",
}


def notation_of(path: Path) -> Notation:
    """From the file's name and the start of its content."""
    with open_source(Origin.of_path(path)) as source:
        settle_text(source)
        head = source.peek().lstrip()
    if re.match(rb"\W*#JSGF", head):
        return jsgf.NOTATION
    notation = next(notation for notation in NOTATIONS if notation.recognises(path, head))
    if notation in (jsgf.NOTATION, phrase_list.NOTATION):
        others = _NOT_READ if notation is jsgf.NOTATION else _NOT_READ | _NOT_LISTS
        for signature, what in others.items():
            if re.search(signature, head, re.MULTILINE):
                raise documents.not_read(path, what)
    return notation


def suffixes_for(importer: Notation) -> list[str]:
    """The suffixes to try for a grammar that is given by name. The importer's own come first."""
    others = [notation for notation in NOTATIONS if notation is not importer]
    return [suffix for notation in (importer, *others) for suffix in notation.suffixes]
