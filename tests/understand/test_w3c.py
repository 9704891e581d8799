"""The W3C's conformance grammars, each judged by the sentences in its own `meta` elements."""

import shutil
from collections import Counter

import wfst_st
from wfst_st.formats.xml import read_xml

LEFT_OUT = {
    "conformance-7": "refers to a grammar in ABNF form, which is not read and not in the set",
    "lang-ruleref": "refers to grammars on the network",
}


def cases(top):
    metas = {e.attributes.get("name"): e.attributes.get("content") for e in top.elements}
    return [
        (text, metas[f"out.{n[3:]}"] != "REJECT")
        for n, text in metas.items()
        if n and n.startswith("in.")
    ]


def test_valid_grammars_accept_their_sentences_and_invalid_ones_are_refused(data, tmp_path):
    folder = tmp_path / "w3c"
    shutil.copytree(data / "srgs-w3c", folder, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    (folder / "test").mkdir()  # where three grammars' base says that this one is
    shutil.copyfile(folder / "test.grxml", folder / "test/test.grxml")
    tally, wrong = Counter(), []
    for path in sorted(folder.glob("*.grxml")):
        [top] = read_xml(path)
        if top.attributes.get("mode") == "dtmf" or path.stem in LEFT_OUT or not cases(top):
            tally[
                "dtmf"
                if top.attributes.get("mode") == "dtmf"
                else "left out"
                if cases(top)
                else "no sentences"
            ] += 1
            continue
        try:
            wfst_st.compile_grammar(path, tmp_path / "m")
        except wfst_st.InputError as error:
            tally["refused"] += 1
            wrong += [(path.name, str(error))] * any(accepts for _, accepts in cases(top))
            continue
        tally["compiled"] += 1
        parser = wfst_st.Parser(tmp_path / "m")
        for text, accepts in cases(top):
            tally["sentences"] += 1
            wrong += [(path.name, text)] * (bool(parser.parse(text).intent) != accepts)
    assert not wrong
    assert tally == {
        "compiled": 88,
        "sentences": 122,
        "refused": 15,
        "dtmf": 6,
        "left out": 2,
        "no sentences": 6,
    }
