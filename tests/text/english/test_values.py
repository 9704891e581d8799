import random

import pytest
from support import ROOT

import wfst_st
from wfst_st.understand.network.symbols import FIRST_WORD

RULES = ("cardinal", "ordinal", "digits", "number", "year", "date", "time", "duration", "money")


@pytest.fixture(scope="module")
def parser(tmp_path_factory):
    folder = tmp_path_factory.mktemp("values")
    rules = "".join(f"public <say_{rule}> = {rule} <{rule}> {{it}};" for rule in RULES)
    (folder / "g.gram").write_text(
        f"import <english.*>; {rules} public <p> = (up <cardinal> floors) {{it}};"
    )
    wfst_st.compile_grammar(folder / "g.gram", folder / "m")
    return wfst_st.Parser(folder / "m")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("cardinal twenty one", 21),
        ("cardinal Twenty-one", 21),
        ("cardinal a hundred and five", 105),
        ("cardinal fifteen hundred", 1500),
        ("cardinal 1,500", 1500),
        ("cardinal zero", 0),
        ("ordinal twenty first", 21),
        ("ordinal one hundred and twelfth", 112),
        ("ordinal thirtieth", 30),
        ("ordinal 22nd", 22),
        ("digits oh double seven 42", "07742"),
        ("number minus two point oh five", -2.05),
        ("number 3.5", 3.5),
        ("number -5", -5),
        ("number −.5", -0.5),
        ("number point five", 0.5),
        ("digits 555-1234", "5551234"),
        ("duration 10-minute", 600),
        ("date the 3rd", "---03"),
        ("date june 2020", "2020-06"),
        ("time quarter to one", "12:45"),
        ("time ten to twelve in the morning", "11:50"),
        ("time ten to twelve in the evening", "23:50"),
        ("time twelve in the evening", "00:00"),
        ("time ten to midnight", "23:50"),
        ("time 7 tonight", "19:00"),
        ("year nineteen oh five", 1905),
        ("year two thousand and one", 2001),
        ("date friday the first of march twenty twenty four", "2024-03-01"),
        ("date July 4th", "--07-04"),
        ("date 2024-12-31", "2024-12-31"),
        ("date 12/31/2024", "2024-12-31"),
        ("date next monday", "next monday"),
        ("time five thirty p.m.", "17:30"),
        ("time twelve oh five am", "00:05"),
        ("time a quarter to one in the afternoon", "12:45"),
        ("time twenty five past seven", "07:25"),
        ("time eleven at night", "23:00"),
        ("time 7:05pm", "19:05"),
        ("time 18:45", "18:45"),
        ("time noon", "12:00"),
        ("duration an hour and a half", 5400),
        ("duration half an hour", 1800),
        ("duration 2 hours and ten minutes", 7800),
        ("duration a hundred seconds", 100),
        ("money twelve dollars and fifty cents", "12.50 USD"),
        ("money a pound twenty", "1.20 GBP"),
        ("money a hundred euros", "100.00 EUR"),
        ("money $1,200.5", "1200.50 USD"),
        ("money fifty pence", "0.50 GBP"),
        ("up twenty one floors", "up 21 floors"),
    ],
)
def test_normalised_values(parser, text, value):
    assert [slot.normalized for slot in parser.parse(text).slots] == [value]


def spoken(number):
    small = "_ one two three four five six seven eight nine ten eleven twelve thirteen fourteen"
    small = f"{small} fifteen sixteen seventeen eighteen nineteen".split()
    tens = dict(
        enumerate(["twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"], 2)
    )
    for size, name in (
        (10**9, "billion"),
        (10**6, "million"),
        (1000, "thousand"),
        (100, "hundred"),
    ):
        if number >= size:
            return [*spoken(number // size), name, *spoken(number % size)]
    return (
        [tens[number // 10], *spoken(number % 10)]
        if number >= 20
        else [small[number]] * (number > 0)
    )


def test_every_number_spoken_out_reads_back(parser):
    chance = random.Random(0)
    for number in [
        *range(1, 1200),
        *(chance.randrange(1, 10 ** chance.randint(4, 12)) for _ in range(300)),
    ]:
        assert parser.parse(" ".join(["cardinal", *spoken(number)])).slots[0].normalized == number


def test_whatever_the_library_accepts_has_a_value(parser):
    chance, model = random.Random(0), parser._engine.model
    rows, words = model.network.arcs_by_state(), list(model.symbols.labels)
    digits = [
        "12",
        "2.5",
        "3rd",
        "9th",
        "1999",
        "2020-02-02",
        "2/3",
        "7",
        "45",
        "9:15",
        "9am",
        "€3",
        "-2",
    ]
    for _ in range(2000):
        state, said = model.network.start, []
        while state != model.network.final:
            label, state, _, _ = chance.choice(rows[state])
            said += (
                []
                if label < 0
                else [words[label - FIRST_WORD] if label >= FIRST_WORD else digits[label - 1]]
            )
        assert parser.parse(" ".join(said)).slots[0].normalized is not None, said


def test_the_example_schema_trains(write, tmp_path):
    data = write(
        "data.xml",
        """<ShowFlight text="Show me the flight from Boston to Boston tomorrow.">
             <DCity text="Boston"/> <ACity text="Boston"/> <Date text="tomorrow"/>
           </ShowFlight>
           <ShowFlight text="flights from Oslo to Denver">
             <ACity text="Denver"/><DCity text="Oslo"/></ShowFlight>
           <GroundTransport text="a taxi in Oslo">
             <Transport text="taxi"/><City text="Oslo"/></GroundTransport>""",
    )
    wfst_st.train_grammar(data, tmp_path / "m", schema=ROOT / "grammars/flights.xml")
    parse = wfst_st.Parser(tmp_path / "m").parse("show me the flight from denver to oslo today")
    assert [(slot.name, slot.normalized or slot.value) for slot in parse.slots] == [
        ("DCity", "denver"),
        ("ACity", "oslo"),
        ("Date", "today"),
    ]
