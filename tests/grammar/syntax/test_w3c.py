"""The W3C's conformance grammars, each judged by the sentences in its own `meta` declarations."""

import re
import shutil
from collections import Counter

import pytest

import wfst_st
from wfst_st.formats.xml import read_xml

LEFT_OUT = {
    "lang-ruleref.grxml": "refers to grammars on the network",
    "lang-ruleref.gram": "refers to grammars on the network",
    "base-declaration.gram": "refers to a grammar that is not in the set",
    "base-metabase.gram": "refers to a grammar that is not in the set",
    "metabase-declaration.gram": "refers to a grammar that is not in the set",
}


def xml_header(path):
    [top] = read_xml(path)
    metas = {e.attributes.get("name"): e.attributes.get("content") for e in top.elements}
    return top.attributes.get("mode") == "dtmf", metas


def abnf_header(path):
    content = path.read_bytes()
    try:
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8")
    except UnicodeDecodeError:
        text = content.decode("latin-1")
    metas = re.findall(r"""meta\s+(['"])(.*?)\1\s+is\s+(['"])(.*?)\3\s*;""", text, re.S)
    return bool(re.search(r"mode\s+dtmf", text)), {name: value for _, name, _, value in metas}


def cases(metas):
    return [
        (text, metas.get(f"out.{name[3:]}") != "REJECT")
        for name, text in metas.items()
        if name and name.startswith("in.")
    ]


@pytest.mark.parametrize(
    ("suffix", "header", "expected"),
    [
        ("grxml", xml_header, {"compiled": 89, "sentences": 123, "refused": 15, "left out": 13}),
        ("gram", abnf_header, {"compiled": 87, "sentences": 136, "refused": 23, "left out": 18}),
    ],
)
def test_valid_grammars_accept_their_sentences_and_invalid_ones_are_refused(
    data, tmp_path, suffix, header, expected
):
    folder = tmp_path / "w3c"
    shutil.copytree(data / "srgs-w3c", folder, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    (folder / "test").mkdir()  # where three grammars' base says that this one is
    shutil.copyfile(folder / "test.grxml", folder / "test/test.grxml")
    tally, wrong = Counter(), []
    for path in sorted(folder.glob(f"*.{suffix}")):
        is_dtmf, metas = header(path)
        if is_dtmf or path.name in LEFT_OUT or not cases(metas):
            tally["left out"] += 1
            continue
        try:
            wfst_st.compile_grammar(path, tmp_path / "m")
        except wfst_st.InputError as error:
            tally["refused"] += 1
            if any(accepts for _, accepts in cases(metas)):
                wrong.append((path.name, str(error)))
            continue
        tally["compiled"] += 1
        parser = wfst_st.Parser(tmp_path / "m")
        for text, accepts in cases(metas):
            tally["sentences"] += 1
            if bool(parser.parse(text).intent) != accepts:
                wrong.append((path.name, text))
    assert not wrong
    assert tally == expected
