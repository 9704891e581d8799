import json

import pytest
from support import cli

import wfst_st
from wfst_st import Parse, Slot
from wfst_st.evaluate.refusal import calibration_error, outcomes, right_when_sure, trade_off

ROME, OSLO = ((Slot("to", city, 0, 1),) for city in ("rome", "oslo"))
PARSES = [
    Parse("rome", "go", ROME, confidence=1.0, domain=5),
    Parse("rome", "go", ROME, confidence=0.9, domain=3),  # the wrong slot
    Parse("stop", "stop", confidence=0.55, domain=3),
    Parse("shop", None, domain=-2),
    Parse("top", "stop", confidence=0.25, domain=1),  # other speech
    Parse("hello", None),
]
REFERENCES = [Parse("rome", "go", ROME), Parse("oslo", "go", OSLO), *[Parse("stop", "stop")] * 2]
REFERENCES += [Parse("top", None), Parse("hello", None)]


def as_lines(parses):
    return "".join(json.dumps(parse.to_json()) + "\n" for parse in parses)


def test_the_measures_by_hand():
    assert outcomes(PARSES, REFERENCES) == (50, 50, 25)
    assert calibration_error(PARSES, REFERENCES) == pytest.approx((2 * 45 + 45 + 25) / 4)
    assert right_when_sure(PARSES, REFERENCES) == 50
    assert trade_off(PARSES, REFERENCES) == {5: (25, 0, 75), 3: (50, 0, 25), 1: (50, 50, 25)}


def test_nothing_to_count_is_none():
    assert outcomes(PARSES[5:], REFERENCES[5:]) == (None, 0, None)
    assert calibration_error(PARSES[5:], REFERENCES[5:]) is None
    assert right_when_sure(PARSES[2:], REFERENCES[2:]) is None


@pytest.mark.parametrize("label", ["", "oos", "out_of_scope", "Out-Of-Domain"])
def test_labels_for_other_speech(write, tmp_path, label):
    write("ref/seq.in", "rome\noslo\nstop\nstop\ntop\nhello\n")
    write("ref/seq.out", "B-to\nB-to\nO\nO\nO\nO\n")
    write("ref/label", f"go\ngo\nstop\nstop\n{label}\n{label}\n")
    scores = wfst_st.score_parses(write("hyp", as_lines(PARSES)), tmp_path / "ref")
    assert (scores.right, scores.wrongly_accepted, scores.wrongly_refused) == (50, 50, 25)


def test_the_command_prints_and_plots(write, tmp_path):
    pytest.importorskip("matplotlib")
    files = write("hyp", as_lines(PARSES)), "--ref", write("ref", as_lines(REFERENCES))
    result = cli("score", *files, "--plot", tmp_path / "plot.svg")
    printed = dict(line.split()[:2] for line in result.out.splitlines())
    assert (printed["WRONGLY_ACCEPTED"], printed["CALIBRATION_ERROR"]) == ("50.00", "40.00")
    assert "expected error 40.0%" in (tmp_path / "plot.svg").read_text()
    assert "--threshold=-inf" in result.err
    text = write("text", "hello\n")
    assert "is for parses" in cli("score", text, "--ref", text, "--plot", tmp_path / "a.png").err


def test_labels_with_no_confidence_have_no_calibration(write):
    labels = write("ref", as_lines(REFERENCES))
    assert wfst_st.score_parses(labels, labels).calibration_error is None
