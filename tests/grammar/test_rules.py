import itertools
import json
import math
import random
import re

import pytest
from support import all_paths, cli, meaning, random_lattice, refused

import wfst_st
from wfst_st import Lattice

LIGHTS = """#JSGF V1.0 UTF-8 en;
grammar home.lights; // a comment
/** another */
public <switch> = [please] turn (/3/ on | /1/ off) {state} [the] <room> {room} (light | lights);
public <dim> = dim [the] <room> {room};
<room> = kitchen | "Living Room" | living | <VOID> never;
"""
SRGS = """<grammar xmlns="http://www.w3.org/2001/06/grammar" version="1.0" xml:lang="en" root="r">
{}</grammar>"""


def sentences(alphabet, longest):
    return [
        " ".join(s) for n in range(1, longest + 1) for s in itertools.product(alphabet, repeat=n)
    ]


def accepted(parser, texts):
    return [text for text in texts if parser.parse(text).intent]


def test_intents_slots_and_no_parse(compiled, tmp_path):
    compiled(LIGHTS)
    text = "u1 Please, turn OFF the living-room lights!\nu2 what time is it\nu3\n"
    first, second, empty = map(
        json.loads, cli("parse", tmp_path / "grammar", "-", stdin=text).out.splitlines()
    )
    assert list(first)[:5] == ["key", "text", "intent", "slots", "confidence"]
    assert (first["key"], first["text"], first["intent"]) == (
        "u1",
        "please turn off the living room lights",
        "switch",
    )
    assert first["slots"] == [
        {"name": "state", "value": "off", "start": 2, "end": 3, "confidence": 1},
        {"name": "room", "value": "living room", "start": 4, "end": 6, "confidence": 1},
    ]
    assert first["confidence"] > 0.99
    assert (second["text"], second["intent"], second["slots"]) == ("what time is it", None, [])
    assert (empty["key"], empty["intent"]) == ("u3", None)


def test_weights_are_relative_probabilities(compiled):
    parser = compiled(LIGHTS)
    on, off = (parser.parse(f"turn {s} kitchen light").features["grammar"] for s in ("on", "off"))
    assert math.exp(on) == pytest.approx(1 / 2 * 1 / 2 * 3 / 4 * 1 / 2 * 1 / 4 * 1 / 2)
    assert on - off == pytest.approx(math.log(3))


def test_a_lattice_repairs_the_best_guess_but_not_at_any_cost(compiled):
    parser = compiled(LIGHTS)

    def heard(cost):
        arcs = [
            (0, 1, "dim", ()),
            (1, 2, "chicken", ()),
            (1, 2, "KITCHEN(2)", (cost,)),
            (2, 3, "!SIL", ()),
        ]
        return parser.parse(Lattice.from_arcs(arcs, {3: ()}))

    assert meaning(heard(2)) == ("dim", {"room": "kitchen"})
    assert heard(2).confidence > heard(9).confidence
    assert (heard(30).intent, heard(30).text) == (None, "dim chicken")


def test_ambiguity_shows_in_the_list_and_the_confidence(compiled):
    found = compiled("public <a> = go x {one}; public <b> = go (/1/ x {two} | /2/ y);").nbest(
        "go x", 5
    )
    assert [meaning(parse) for parse in found] == [("a", {"one": "x"}), ("b", {"two": "x"})]
    assert 0.5 < found[0].confidence < 0.6 and found[0].score > found[1].score


def random_rule(chance, depth):
    """The same expression as JSGF and as a regular expression over letters."""
    kind = chance.choice("wws|?*+t" if depth else "wwwwn")
    if kind in "wn":
        return ("<NULL>", "") if kind == "n" else (chance.choice("abc"),) * 2
    (rule, pattern), (other, other_pattern) = (random_rule(chance, depth - 1) for _ in range(2))
    if kind in "s|":
        sign = kind.strip("s")
        return f"({rule} {sign} {other})", f"(?:{pattern}{sign}{other_pattern})"
    forms = {"?": f"[{rule}]", "t": f"({rule}) {{slot}}"}
    return forms.get(kind, f"({rule}){kind}"), f"(?:{pattern}){kind.strip('t')}"


@pytest.mark.parametrize("seed", range(40))
def test_the_language_equals_the_regular_expressions(compiled, seed):
    chance = random.Random(seed)
    rules, patterns = zip(*(random_rule(chance, 3) for _ in range(2)), strict=True)
    parser = compiled(f"public <r> = {' '.join(rules)} | c c c c;")
    texts = sentences("abc", 4)
    assert accepted(parser, texts) == [
        t for t in texts if re.fullmatch("".join(patterns) + "|cccc", t.replace(" ", ""))
    ]


@pytest.mark.parametrize("seed", range(25))
def test_on_a_lattice_the_search_equals_trying_every_path(compiled, tmp_path, seed):
    chance = random.Random(seed)
    compiled(
        "".join(f"public <r{n}> = ({random_rule(chance, 3)[0]} | a {{x}})+;" for n in range(2))
    )
    weights = {name: chance.uniform(0.1, 1) for name in ("graph", "acoustic", "grammar", "words")}
    parser = wfst_st.Parser(tmp_path / "grammar", threshold=-math.inf, weights=weights)
    for _ in range(5):
        lattice = random_lattice(chance, "aabc")
        scores = [
            parse.score - weights["graph"] * graph - weights["acoustic"] * acoustic
            for words, (graph, acoustic), _ in all_paths(lattice)
            if (parse := parser.parse(" ".join(words))).intent
        ]
        found = parser.nbest(lattice, 50)
        assert (found[0].score if found[0].intent else None) == pytest.approx(
            max(scores, default=None)
        )
        for parse in found:
            assert parse.score == pytest.approx(
                sum(parser.weights[n] * v for n, v in parse.features.items())
            )


@pytest.mark.parametrize(
    ("rules", "pattern"),
    [
        ("public <r> = a <r> | b;", "a*b"),
        ("public <r> = <r> a | b;", "ba*"),
        ("public <r> = a [<s>]; <s> = b <r> | c;", "a(ba)*c?"),
        ("public <r> = [<s>] a; <s> = <r> b | c;", "c?a(ba)*"),
        ("public <r> = a | <s>; <s> = b | <r>;", "a|b"),
        ("public <r> = c <s> c; <s> = <s> a | <s> b | <NULL>;", "c[ab]*c"),
    ],
)
def test_finite_state_recursion_is_exact(compiled, caplog, rules, pattern):
    parser = compiled(rules)
    texts = [*sentences("abc", 5), "a " * 40 + "b", "b" + " a" * 40, "a" + " b a" * 40]
    assert accepted(parser, texts) == [
        t for t in texts if re.fullmatch(pattern, t.replace(" ", ""))
    ]
    assert "embeds" not in caplog.text


def test_self_embedding_is_expanded_to_a_stated_depth(compiled, caplog):
    parser = compiled("\n\npublic <nest> = a <nest> b | c;", max_depth=2)
    assert [bool(parser.parse("a " * n + "c" + " b" * n).intent) for n in range(4)] == [1, 1, 1, 0]
    assert not parser.parse("a a c b").intent
    assert re.search("line 3: the rule <nest> embeds itself.*depth 2", caplog.text)


def test_a_repeated_option_makes_no_epsilon_cycle(compiled):
    parser = compiled("public <r> = ([please] {polite})* ([now]*)+ go;")
    network = parser._engine.model.network
    epsilons = network.label == -1
    assert (network.target[epsilons] > network.source[epsilons]).all()
    assert [slot.start for slot in parser.parse("please please now go").slots] == [0, 1]
    assert parser.parse("go").slots == ()


def test_many_items_times_many_numbers_share_their_arcs(compiled):
    numbers = " | ".join(str(n) for n in range(1, 1501))
    items = " | ".join(f"item{n} {{item}} <n> {{count}}" for n in range(400))
    parser = compiled(f"public <order> = {items}; <n> = {numbers};")
    assert len(parser._engine.model.network.label) < 5000
    assert meaning(parser.parse("item399 1500")) == ("order", {"item": "item399", "count": "1500"})


def test_past_the_size_limit_the_refusal_names_the_rule(compiled, monkeypatch):
    monkeypatch.setattr("wfst_st.understand.network.builder.MAX_ARCS", 5000)
    big = " | ".join(f"w{n}" for n in range(500))
    with refused("line 2: .*the rule <big>"):
        compiled(f"public <r> = {'<big> ' * 30};\n<big> = {big};")


def test_a_longer_list_leaves_the_intent_priors_alone(compiled, write):
    for size in (2, 10_000):
        write("names.txt", "".join(f"name{n}\n" for n in range(size)))
        parser = compiled(
            "import <names.*>; public <call> = call <names> {who}; public <stop> = stop;"
        )
        one_name, stop = (
            math.exp(parser.parse(t).features["grammar"]) for t in ("call name1", "stop")
        )
        assert (size * one_name, stop) == pytest.approx((0.5, 0.5), rel=1e-4)


def test_imports_lists_and_references_to_other_files(compiled, write):
    write("com/acme/polite.gram", "grammar com.acme.polite; public <start> = please; <own> = x;")
    write(
        "colours.grxml",
        SRGS.format('<rule id="r"><one-of><item>red</item><item>blue</item></one-of></rule>'),
    )
    cities = write("elsewhere/city.txt", "New York\tNYC\nOslo\n")
    rules = "import <com.acme.polite.start>; public <go> = <start> <polite.start> <city> {to};"
    [slot] = compiled(rules, library=[cities]).parse("please please new york").slots
    assert (slot.value, slot.normalized) == ("new york", "NYC")
    rule = (
        '<rule id="r">paint <ruleref uri="colours.grxml"/><tag>colour</tag>'
        '<item repeat="1-2"><ruleref uri="builtin:english#ordinal"/><tag>wall</tag></item></rule>'
    )
    parse = compiled(SRGS.format(rule), "main.xml").parse("paint blue first third")
    assert [(s.name, s.normalized) for s in parse.slots] == [
        ("colour", None),
        ("wall", 1),
        ("wall", 3),
    ]


def test_a_pynini_fst_as_a_rule(compiled):
    pynini = pytest.importorskip("pynini")
    words = pynini.SymbolTable()
    for word in ("<eps>", "very", "hot"):
        words.add_symbol(word)
    heat = pynini.accep("very", token_type=words).star + pynini.accep("hot", token_type=words)
    rules = {
        "size": pynini.string_map([("extra large", "XL"), "small"]),
        "heat": heat.set_input_symbols(words),
    }
    parser = compiled("public <r> = <size> {size} <heat> {heat};", rules=rules)
    size, heat = parser.parse("extra large very very hot").slots
    assert (size.normalized, heat.value) == ("XL", "very very hot")
    with refused("has cycles"):
        compiled("public <r> = <x>;", rules={"x": pynini.accep("a").star})


BOMB = '<!DOCTYPE grammar [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>\n' + SRGS.format("&b;")


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        (
            "g.gram",
            "public <a> = x\npublic <b> = y;",
            "line 2: found '=', expected ';' to end the rule <a>",
        ),
        ("g.gram", "\npublic <a> = (x | y;", r"line 2: found ';', expected '\)'"),
        ("g.gram", "public <a> = x | ;", "line 1: found ';', expected a word"),
        ("g.gram", "public <a> = x {slot;", "line 1: found '{', expected '}'"),
        ("g.gram", "public <a> = /-1/ x | /1/ y;", "expected a weight"),
        (
            "g.gram",
            "<room> = x;\npublic <a> = <rooms>;",
            "line 2: .*not defined; did you mean <room>",
        ),
        ("g.gram", "public <a> = <date>;", "import <english"),
        ("g.gram", "public <a> = x;\n<a> = y;", "line 2: .*defined at .*line 1"),
        ("g.gram", "import <english.unit>; public <a> = x;", "<unit> is private"),
        ("g.gram", "import <none.*>; public <a> = x;", "no grammar 'none'"),
        ("g.gram", "<a> = x;", "no public rule"),
        ("g.gram", "public <a> = x <a>;", "can match no sentence"),
        ("g.gram", "public <a> = " + "(" * 5000, "nested at most"),
        ("g.xml", BOMB, "line 1: XML entities are not expanded"),
        ("g.xml", SRGS.format('<rule id="r"><item>x</rule>'), "line 2: not well-formed.*</item>"),
        (
            "g.xml",
            SRGS.format('<rule id="r"><item repeat="3-1">x</item></rule>'),
            "line 2: found repeat",
        ),
        (
            "g.xml",
            SRGS.format('<rule id="r"><item repeat="999999999">x</item></rule>'),
            "the rule <r>",
        ),
        (
            "g.xml",
            SRGS.format('<rule id="r"><ruleref uri="http://grammars.invalid/g"/></rule>'),
            "never fetched",
        ),
    ],
    ids=range(18),
)
def test_a_mistake_gives_its_place_and_what_was_expected(compiled, name, text, message):
    with refused(message):
        compiled(text, name)


def test_grammars_that_other_tools_test_with(data, tmp_path):
    examples = {
        "pocketsphinx/cards.gram": "ace of spades two hearts",
        "pocketsphinx/goforward.gram": "go backward two meters",
        "pocketsphinx/polite.gram": "please thank you kindly",
        "pocketsphinx/right_recursion_53.gram": "one hundred meter equal to how many mile",
        "pocketsphinx/test.gram": "stop and start and start and stop and stop and start",
        "sphinx4/dialog.gram": "deposit one two point five",
        "sphinx4/polite.gram": "could you",
        "sphinx4/test.gram": "oh mighty computer go go thanks",
        "sphinx4/weights.gram": "one zero one",
    }
    for name, sentence in examples.items():
        wfst_st.compile_grammar(data / "jsgf" / name, tmp_path / "m")
        assert accepted(wfst_st.Parser(tmp_path / "m"), [sentence, f"{sentence} zebra"]) == [
            sentence
        ]


def test_an_srgs_tag_covers_its_run_of_text_and_a_dispatching_root_is_no_intent(compiled):
    rules = (
        '<rule id="r"><one-of><item><ruleref uri="#go"/></item></one-of></rule>'
        '<rule id="go" scope="public">to <item>new york<tag>city</tag></item></rule>'
    )
    [parse] = compiled(SRGS.format(rules), "g.xml").nbest("to new york", 5)
    assert meaning(parse) == ("go", {"city": "new york"})


def test_one_phrase_with_two_values_is_pointed_out(compiled, write, caplog):
    compiled("public <a> = <l>;", library=[write("l.txt", "C++\tcpp\nC#\tcsharp\n")])
    assert "line 2: 'c' already has the value 'cpp'" in caplog.text


@pytest.mark.parametrize(
    ("declared", "saved_as"),
    [
        ("JIS", "iso2022_jp"),
        ("JIS", "utf-8"),
        ("SJIS", "shift_jis"),
        ("windows-31j", "cp932"),
        ("Unicode", "utf-16"),
        ("Unicode", "utf-8"),
    ],
)
def test_a_header_may_name_its_encoding_as_java_does(compiled, declared, saved_as):
    text = f"#JSGF V1.0 {declared} ja;\ngrammar pages;\npublic <turn> = つぎ | もどる;\n"
    assert accepted(compiled(text.encode(saved_as)), ["つぎ", "はい"]) == ["つぎ"]


def test_garbage_is_any_words_unless_the_grammar_defines_it(compiled):
    rule, texts = "public <start> = <GARBAGE> go;", ["um go", "never go"]
    assert accepted(compiled(rule), texts) == texts
    assert accepted(compiled(f"{rule} <GARBAGE> = um | er;"), texts) == ["um go"]
    with refused("VOID is a special rule"):
        compiled(f"{rule} <VOID> = um;")
