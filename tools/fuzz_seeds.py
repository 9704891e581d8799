"""A small file of each kind, for `fuzz.py` to start from."""

import gzip

LATTICES = [
    b"k \n0 1 9 3 1,2\n1 2 9 0\n2 3 0 4\n3 1e-3,0\n\n",
    b"k [ 12 0.7 0 0.3 ] [ 5 1 ] \n",
    b"k \0B\4\1\0\0\0\4\1\0\0\0\4\7\0\0\0\4\0\0\x80\x3f",
    b"SUBLAT=s\nN=2 L=1\nI=1 W='a b'\nJ=0 S=0 E=1\n.\nbase=10\nN=2 L=1\nI=1 L=s\nJ=0 S=0 E=1 r=1\n",
    b"VERSION=1.0\nstart=1\nend=0\nN=2 L=1\nI=0 t=1 W=a\n"
    b"I=1 t=0 W=\\303\\251\nJ=0 S=1 E=0 a=-1 p=.5",
    b'{\n "alternatives": [{"confidence": 0.5, "text": "a"}, ["b", -1]]\n}\n',
    "utt1 la casa\r\nutt2 niño\r\n".encode("utf-16"),
    gzip.compress(b"((('casa',0.5,x=1,1),),)\n"),
    b"0 1 1 1 -0.5\n0 1 2 2 -2\n1 2 -1 -1 0\n2\n",
    b"1\n00:00:01,000 --> 00:00:02,000\n<i>la</i> casa\n\n",
]
ARPA = (
    b"\\data\\\nngram 1=2\nngram 2=1\n\\1-grams:\n-1 <s> -1\n-1 a\n\\2-grams:\n-1 <s> a\n\\end\\\n"
)
JSGF = b'#JSGF V1.0 UTF-8; grammar g; import <a.*>; public <r> = /2/ [a] <s>* {t} | /1/ ("b c")+;'
SRGS = (
    b'<?xml version="1.0" encoding="koi8-r"?><grammar xmlns="http://www.w3.org/2001/06/grammar" '
    b'version="1.0" xml:lang="en"><rule id="r"><one-of><item repeat="0-2" weight="1">a<tag>t</tag>'
    b'<ruleref uri="#r"/></item></one-of></rule></grammar>'
)
JSON_PARSE = (
    b'{"key": "k", "text": "a", "intent": "i", "slots": [{"name": "n", "start": 0, "end": 1}]}'
)
KALDI_TREE = b"\0BContextDependency \4\1\0\0\0\4\0\0\0\0ToPdf CE \4\0\0\0\0EndContextDependency "
KALDI_MODEL = (
    b"\0B<TransitionModel> <Topology> \4\0\0\0\0\4\0\0\0\0\4\0\0\0\0</Topology> <Triples> "
)
TWO_TRANSCRIPTS = b"Dr. No's 50-year-old $3.50, at 7:30\ndoctor knows fifty year old 3rd NATO"
TEXTS = [
    b'Title\n\nid;en;es\nu1;"a; b";c d\nu2;e f;g h\n',
    b'{"audio": "a.wav", "start": 0, "end": 1, "translation": {"en": "a b", "es": "c d"}}\n',
    b'<tmx><header srclang="en"/><body><tu><tuv xml:lang="en"><seg>a <hi>b</hi></seg></tuv>'
    b'<tuv xml:lang="es"><seg>c</seg></tuv></tu></body></tmx>',
    b"WEBVTT\n\nNOTE a\n\nid\n00:01.000 --> 00:02.000 line:0\n<v A>a &amp; b\n",
    b";; a\nrec 1 spk 0.0 2.5 <o,f0> a { b / @ } (uh)\nrec 1 spk 3 4 c\n",
    b"rec 1 0.10 0.20 a 0.9\nrec 1 0.40 0.20 b 1\n",
    b"[00:00.000 --> 00:02.000]  a b\n",
    b'{"text": "a", "segments": [{"start": 0, "end": 1, "text": "a", "words": []}]}',
    b"a { b / c } (uh) (spk-1)\nd &apos;s (spk-2)\n",
]
LABELS = [
    b"text,intent,slots\na large tea,order,size=large; drink=tea\n",
    b'[{"text": "a b", "intent": "i", "entities": [{"entity": "n", "start": 2, "end": 3}]}]',
]
GRAMMARS = [
    (
        "documents",
        b"language: en\nintents:\n  On:\n    data:\n      - sentences: ['(a;b)[s] {n:m} <r> {w}']\n"
        b"        slots: {x: 1}\n        requires_context: {d: l}\nexpansion_rules: {r: c|d}\n"
        b"lists: {n: {range: {from: 1, to: 3}}, w: {wildcard: true}}\nskip_words: [e]\n",
    ),
    (
        "documents",
        b"context:\n  expressions:\n    on:\n      - '[a, b] (@m) $s:n $pv.Percent:p'\n"
        b"  slots: {s: [c]}\n  macros: {m: [d]}\n",
    ),
    ("documents", b'["a b", "[unk]"]'),
    ("rhasspy", b"[On]\nr = (a:b | c){n!int}\n\\[d] <r> (1..9,2){m} <On.r>\n"),
    ("abnf", b"#ABNF 1.0; language en; root $r; public $r = /2/ a<0-2 /.5/> {out=1} | [$GARBAGE];"),
]
WAV = (
    b"RIFF\x2c\0\0\0WAVEfmt \x10\0\0\0\1\0\1\0\x80\x3e\0\0\0\x7d\0\0\2\0\x10\0"
    b"data\x08\0\0\0\1\0\2\0\3\0\4\0"
)
WYOMING = b'{"type": "a", "data": {}, "data_length": 8, "payload_length": 2}\n{"b": 1}cd'
SHEET = (
    b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
    b'<dimension ref="A1:B1"/><sheetData><row r="1"><c r="A1" t="inlineStr"><is><t>a b</t></is></c>'
    b'<c r="B1" t="n"><v>1.5</v></c></row></sheetData></worksheet>'
)
