"""What the formats are told apart by."""

from wfst_st.io.encodings import TERMINAL_NOISE
from wfst_st.io.source import BLOCK_BYTES, Source

NUMBER = r"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?|(?i:inf(?:inity)?|nan|BadNumber))"


def head_lines(source: Source) -> list[str]:
    """The first lines, roughly decoded, for telling one format or dialect from another."""
    head = source.peek()
    text = TERMINAL_NOISE.sub(b"", head).decode(errors="replace").replace("\ufeff", "")
    lines = text.split("\n")
    last_is_cut = len(head) == BLOCK_BYTES
    last_is_empty = not lines[-1].strip("\x1a")  # but for DOS's end-of-file mark
    if len(lines) > 1 and (last_is_cut or last_is_empty):
        lines.pop()
    return lines
