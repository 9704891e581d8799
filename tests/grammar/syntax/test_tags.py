"""Semantic tags, in both forms of SRGS."""

import pytest


def abnf(rules, declarations=""):
    return f"#ABNF 1.0;\nlanguage en;\nroot $order;\n{declarations}\n{rules}\n"


def slots(parse):
    return {slot.name: (slot.value, slot.normalized) for slot in parse.slots}


@pytest.mark.parametrize(
    ("outer", "inner"),
    [("out.size = rules.size;", 'out = "L";'), ("$.size = $size", "$ = 'L'")],
)
@pytest.mark.parametrize("namespace", ["", 'xmlns="http://www.w3.org/2001/06/grammar"'])
def test_a_script_gives_slots_their_values(compiled, outer, inner, namespace):
    text = f"""<grammar {namespace} version="1.0" xml:lang="en" root="order">
      <rule id="order">a <ruleref uri="#size"/><tag>{outer}</tag> soup</rule>
      <rule id="size"><item>big<tag>{inner}</tag></item></rule></grammar>"""
    assert slots(compiled(text, "g.grxml").parse("a big soup")) == {"size": ("big", "L")}


def test_scripts_do_arithmetic(compiled):
    rules = """$order = $count {out.count = rules.count} soups;
      $count = $digit {out = rules.digit * 100} hundred [$digit {out += rules.latest()}];
      $digit = two {out = 2} | six {out = 6};"""
    parse = compiled(abnf(rules)).parse("two hundred six soups")
    assert slots(parse) == {"count": ("two hundred six", 206)}


def test_a_literal_is_the_value_of_its_rule(compiled):
    parser = compiled(
        abnf("$order = go ahead {yes} | stop {no};", "tag-format <semantics/1.0-literals>;")
    )
    assert slots(parser.parse("go ahead")) == {"order": ("go ahead", "yes")}


def test_a_tag_beyond_the_subset_is_named_and_not_run(compiled, caplog):
    parse = compiled(abnf("$order = soup {out.at = eval('1')};")).parse("soup")
    assert (parse.intent, parse.slots) == ("order", ())
    assert "line 5: ignoring the tag" in caplog.text
