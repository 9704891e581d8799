"""Aligning the words of a parallel text, from files to a file."""

from collections.abc import Sequence

from wfst_st.formats.corpora.parallel import read_parallel_text
from wfst_st.formats.corpora.pharaoh import pharaoh_lines
from wfst_st.io.output import check_outputs, write_lines
from wfst_st.io.source import PathLike
from wfst_st.translate.align.aligner import align_words


def align_files(
    source: PathLike,
    target: PathLike | None,
    output: PathLike | None = None,
    *,
    normalize: bool = True,
    keyed: bool | None = None,
    columns: Sequence[str | int] | None = None,
    seed: int = 0,
    jobs: int = 1,
) -> None:
    """Write a line of Pharaoh links for each sentence pair, counting words as `train` does."""
    check_outputs([output], [path for path in (source, target) if path])
    text = read_parallel_text(
        source, target, normalize=normalize, keyed=keyed, columns=columns, keeps_tokens=True
    )
    links = align_words(text.source, text.target, seed=seed, jobs=jobs)
    lines = pharaoh_lines(links, len(text.source))
    if text.keys:
        lines = (f"{key} {line}".rstrip() for key, line in zip(text.keys, lines, strict=True))
    write_lines(output, lines)
