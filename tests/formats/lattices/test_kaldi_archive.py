import gzip
import re
import struct

import pytest
from support import cli, outcomes, read, refused

import wfst_st
from wfst_st import LatticeInput, Scales
from wfst_st.lattice.lattice import data_of

LM_WEIGHT_10 = Scales(lm=10)


def binary_entry(key, label=5, states=2):
    """One arc with the weight 1.5,2,3_4, put together from the format's description."""
    infinite = struct.pack("<ffi", float("inf"), float("inf"), 0)
    header = b"\xd6\xfd\xb2\x7e\x06\0\0\0vector\x10\0\0\0compactlattice44"
    header += struct.pack("<iiQqqq", 2, 0, 3, 0, states, 0)
    arc = struct.pack("<qiiffiiii", 1, label, label, 1.5, 2, 2, 3, 4, 1)
    return key.encode() + b" " + header + infinite + arc + bytes(20)


def contents(path):
    return [
        (
            u.key,
            list(u.lattice.arcs()),
            u.lattice.finals(),
            [a.tolist() for a in data_of(u.lattice).frames],
        )
        for u in read(path)
    ]


def rows(path):
    return [line.split() for line in path.read_text().splitlines()]


def test_best_paths_equal_kaldis_on_continuous_speech(data, tmp_path):
    folder = data / "lattices/kaldi-weather"
    done = cli("lattice", "best-path", folder, "--lm-scale=10", "-o", tmp_path / "out")
    assert "done 71, failed 0" in done.err
    assert rows(tmp_path / "out") == rows(folder / "best-path.lmwt10.int")


@pytest.mark.parametrize("weight", [7, 10, 17])
def test_best_paths_equal_kaldis_on_digits(data, tmp_path, weight):
    decode = data / "kaldi-digits/exp/tri1/decode"
    wfst_st.write_best_paths(decode, tmp_path / "out", scales=Scales(lm=weight))
    assert rows(tmp_path / "out") == rows(decode / f"scoring/{weight}.tra")


def test_costs_match_kaldis_log(data):
    decode = data / "kaldi-digits/exp/tri1/decode"
    log = (decode / "scoring/log/best_path.10.log").read_text()
    logged = {
        k: c for k, *c in re.findall(r"utterance (\S+), best cost (\S+) \+ (\S+) = (\S+)", log)
    }
    assert len(logged) == 500
    for utterance in read(decode):
        [path] = wfst_st.best_paths(utterance.lattice, 1, LM_WEIGHT_10)
        ours = 10 * path.costs["graph"], path.costs["acoustic"], path.cost
        assert ours == pytest.approx(list(map(float, logged[utterance.key])), rel=1e-5, abs=1e-2)


@pytest.mark.parametrize("name", ["compact.txt", "plain.ark", "plain.txt"])
def test_the_four_forms_are_the_same_lattices(data, name):
    folder = data / "lattices/kaldi-forms"
    for ours, theirs in zip(contents(folder / name), contents(folder / "compact.ark"), strict=True):
        assert (ours[0], ours[3]) == (theirs[0], theirs[3])
        assert ours[1] == [(*arc[:3], pytest.approx(arc.costs, rel=1e-5)) for arc in theirs[1]]
        assert ours[2] == {state: pytest.approx(c, rel=1e-5) for state, c in theirs[2].items()}


def test_kaldis_own_bytes_survive_a_read_and_a_write(data, tmp_path):
    def without_properties(path):
        return re.sub(rb"(compactlattice44.{8}).{8}", rb"\1", path.read_bytes(), flags=re.S)

    original = data / "lattices/kaldi-forms/compact.ark"
    wfst_st.convert_lattices(original, tmp_path / "text", to="kaldi-text")
    for source in (original, tmp_path / "text"):
        wfst_st.convert_lattices(source, tmp_path / "again.ark")
        assert without_properties(tmp_path / "again.ark") == without_properties(original)


def test_the_binary_form_field_by_field(write, tmp_path):
    wfst_st.convert_lattices(write("a", binary_entry("k")), f"ark,t:{tmp_path}/text")
    assert (tmp_path / "text").read_text() == "k \n0\t1\t5\t1.5,2,3_4\n1\t0,0,\n\n"
    wfst_st.convert_lattices(tmp_path / "text", f"ark:{tmp_path}/binary")
    assert (tmp_path / "binary").read_bytes() == binary_entry("k")


def test_text_entries_of_every_kind(write):
    archive = (
        "empty \n\n"
        "silent \n0\n\n"
        "unsorted\n7 3 1 1,0,\n2 Infinity,Infinity,\n3 0.5,0,1_2\n7 2 2\n\n"
        "plain \n0 1 9 3 1,2\n1 2 9 0\n2 3 0 4\n3 1e-3,0\n\n"
        "standard \n0 1 8 5 0.5\n1 2\n\n"
        "2024 \n0 1 6\n1"
    )
    expected = {
        "empty": "",
        "silent": "",
        "unsorted": "1",
        "plain": "3 4",
        "standard": "5",
        "2024": "6",
    }
    assert dict(outcomes(write("a", archive))) == expected
    assert [u.lattice.num_states for u in read(write("a", archive))[:2]] == [0, 1]


def test_text_and_binary_entries_may_mix(write):
    archive = b"a \n0 1 1\n1\n\n" + binary_entry("b") + b"c \n0 1 3\n1\n\n" + binary_entry("d")
    assert outcomes(write("a", archive)) == [("a", "1"), ("b", "5"), ("c", "3"), ("d", "5")]


def test_in_a_word_archive_numbers_are_words(write):
    archive = write("a", "a \n0 1 0\n1 2 7\n2\n\nb \n0 1 <eps>\n1 2 hola\n2\n\n")
    assert outcomes(archive, words=write("w", "<eps> 0\nx 7\n")) == [("a", "0 7"), ("b", "hola")]


def test_every_way_to_name_archives(write, tmp_path):
    for job in range(1, 11):
        write(f"decode/lat.{job}.gz", gzip.compress(binary_entry(f"u{job}")))
    write("decode/wer_10", "%WER 1\n")
    folder = tmp_path / "decode"
    expected = [(f"u{job}", "5") for job in range(1, 11)]
    files = [folder / f"lat.{job}.gz" for job in range(1, 11)]
    assert (
        outcomes(folder) == outcomes(files) == outcomes(f"ark,s,cs:{folder}/lat.*.gz") == expected
    )
    assert sorted(outcomes(f"ark:gunzip -c {folder}/lat.*.gz|")) == sorted(expected)
    assert sorted(outcomes(f"ark:cat {folder}/lat.*.gz |")) == sorted(expected)
    assert cli("lattice", "best-path", "ark:-", stdin=binary_entry("k")).out == "k 5\n"
    (folder / "lat.4.gz").unlink()
    assert "has no lat.4.gz" in cli("lattice", "best-path", folder).err
    with refused("not a Kaldi option"):
        read(f"ark,zz:{files[0]}")


@pytest.mark.parametrize("form", ["ark,scp", "ark,t,scp"])
def test_a_script_with_offsets(write, tmp_path, form):
    archive = write("in", binary_entry("a", 1) + b"e \n\n" + binary_entry("b", 2))
    wfst_st.convert_lattices(archive, f"{form}:{tmp_path}/o ut.ark,{tmp_path}/out.scp")
    lines = (tmp_path / "out.scp").read_text().splitlines()
    script = write("s", "\n".join([*lines[::-1], f"gone {tmp_path}/none.ark:3", lines[0] + "1"]))
    *good, gone, shifted = outcomes(f"scp:{script}")
    assert good == [("b", "2"), ("e", ""), ("a", "1")] == outcomes(script)[:3]
    assert "key 'gone': cannot read" in gone[1] and "ERROR" in shifted[1]
    assert outcomes(f"scp,p:{script}") == good


def test_a_command_in_a_script_runs_only_when_allowed(write, tmp_path):
    lone = write("lone", binary_entry("k")[2:])
    script = write("s.scp", f"a touch {tmp_path}/ran; cat {lone} |\nb cat {lone}; false |\n")
    with refused("--allow-commands"):
        outcomes(f"scp:{script}")
    assert not (tmp_path / "ran").exists()
    first, second = outcomes(f"scp:{script}", allow_commands=True)
    assert first == ("a", "5") and "failed with status 1" in second[1]


@pytest.mark.parametrize("command", ["cat {}; exit 3", "cat {} /no/such/file | cat"])
def test_a_pipe_that_fails_is_an_error(write, tmp_path, command):
    pipe = f"ark:{command.format(write('a', binary_entry('k')))}|"
    done = cli("lattice", "best-path", pipe, "-o", tmp_path / "out")
    assert done.returncode == 2 and "failed with status" in done.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("broken", "cause"),
    [
        (binary_entry("bad")[:-7], "cut off"),
        (binary_entry("bad")[:-1], "cut off"),
        (binary_entry("bad")[:60], "cut off"),
        (binary_entry("bad", states=10**9), "claims 1,000,000,000 states"),
        (binary_entry("bad", label=-4), "labels of 0 or more"),
        (binary_entry("bad").replace(b"\xd6", b"?"), "where a lattice should start"),
        (binary_entry("bad").replace(b"\0\0\xc0\x3f", b"\0\0\xc0\x7f"), "finite costs"),
        (b"bad \n0 1 1\n1 0 2\n1\n\n", "cycle"),
        (b"bad \n0 1 1 1,2\n1 2 2\n2\n\n", "line 2"),
        (b"bad \n0 1 1 1,BadNumber,\n1\n\n", "BadNumber"),
        (b"bad \n0 1 1 Infinity,Infinity,\n1\n\n", "finite weight"),
        (b"bad \n0 1 1 1,2,\n\n", "cut off"),
    ],
)
def test_a_broken_entry_between_good_ones(write, broken, cause):
    first, bad, last = outcomes(write("a", binary_entry("first") + broken + binary_entry("last")))
    assert (first, bad[0], last) == (("first", "5"), "bad", ("last", "5"))
    assert "key 'bad'" in bad[1] and cause in bad[1]


def test_a_text_entry_cut_off_before_the_next_key(write):
    archive = "a \n0 1 1\n0 2 2\n1\nb \n0 1 3\n1\n\n"
    bad, good = outcomes(write("a", archive))
    assert "cut off" in bad[1] and good == ("b", "3")


def test_an_archive_cut_anywhere_gives_a_prefix_and_says_so(write):
    entries = [binary_entry("a", 1), b"b \n0 1 2 1,2,3\n0 2 3 9,9,\n1 2 0\n2 0,0,\n\n"]
    whole = b"".join(entries)
    clean_ends = {len(entries[0]), *range(len(whole) - 2, len(whole) + 1), whole.rindex(b"2") + 1}
    clean_ends |= {len(entries[0]) + n for n in range(4, 8)}  # "0" and "0 1" are final rows
    for size in set(range(4, len(whole))) - clean_ends - {whole.rindex(b"2") + 2}:
        *good, last = outcomes(write("a", whole[:size]))
        assert good in ([], [("a", "1")]) and last[1].startswith("ERROR"), size


def test_a_cut_off_gzip_file_keeps_what_it_can_and_the_next_file_is_read(write):
    packed = gzip.compress(b"".join(binary_entry(f"k{n}", n + 1) for n in range(500)))
    files = write("lat.1.gz", packed[: len(packed) // 2]), write("lat.2.gz", binary_entry("z"))
    done = cli("lattice", "best-path", *files)
    assert done.returncode == 1 and "lat.1.gz: the gzip data is cut off" in done.err
    assert done.out.startswith("k0 1\nk1 2\n") and done.out.endswith("\nz 5\n")


def test_a_label_missing_from_the_table_fails_its_entry(write):
    archive = write("a", binary_entry("a", 1) + binary_entry("b", 2))
    good, bad = outcomes(archive, words=write("w.txt", "<eps> 0\nuno 1\n"))
    assert good == ("a", "uno") and re.search("label '2' is not in .*w.txt", bad[1])


@pytest.mark.parametrize(
    ("table", "message"),
    [("a 1\nb\n", "line 2"), ("a 1\nb 1\n", "'a' has already"), ("1 a\n", "line 1"), ("", "empty")],
)
def test_bad_symbol_tables(write, table, message):
    with refused(message):
        LatticeInput(write("a", ""), words=write("w", table))


def test_sausages(data, write):
    text = write("s", "k [ 12 0.7 0 0.3 ] [ 0 1 ] [ 0 0.6 5 0.4 ] [ 5 1 ] \nnone \n")
    assert outcomes(text)[0] == ("k", "12 5")
    slots = struct.pack("<bibibibfbibf", 4, 1, 4, 2, 4, 7, 4, 0.25, 4, 8, 4, 0.75)
    assert outcomes(write("b", b"x \0B" + slots + b"y \0B" + slots)) == [("x", "8"), ("y", "8")]
    folder = data / "lattices/kaldi-sausages"
    real = outcomes(folder / "1.sau", words=folder / "words.txt")
    assert len(real) == 66 and not any("ERROR" in words for _, words in real)


@pytest.mark.parametrize(
    ("content", "seems"),
    [
        (b"k \0BFM \x04\x01\0\0\0\x04\x01\0\0\0\0\0\0\0", "matrices"),
        (b"k \0BCM \0\0\0\0", "matrices"),
        (b"k  [\n  1.5 2\n  3 4 ]\n", "matrices"),
        (b"k \0B\x04\x02\0\0\0\x04\x09\0\0\0\x04\x09\0\0\0", "cut off|alignments"),
        (b"RIFF\0\0\0\0WAVEfmt ", "audio"),
        (b"\x00\x01\x02\x03" * 9, "binary file"),
    ],
)
def test_other_files_are_named_for_what_they_seem(write, content, seems):
    done = cli("lattice", "best-path", f"ark:{write('a', content)}")
    assert (done.returncode, done.err.count("\n")) == (2, 1) and re.search(seems, done.err)


def test_every_public_lattice_file_loads_or_is_refused_for_a_reason(data):
    reasons = {"words.txt": "symbol table", "lm.arpa": "ARPA"}
    paths = list((data / "lattices").glob("*/*"))
    assert {path.name for path in paths} > reasons.keys()
    for path in paths:
        errors = [words for _, words in outcomes(path) if words.startswith("ERROR")]
        assert reasons[path.name] in errors[0] if path.name in reasons else not errors, path


def test_a_sausage_with_no_slots(write):
    archive = write("s", "u1 \nu2 [ 1 1 ] \nu3 \nu4 [ 2 1 ] \n")
    assert outcomes(archive) == [("u1", ""), ("u2", "1"), ("u3", ""), ("u4", "2")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "is empty"), (b"ERROR bad alloc\n", "no lattices"), (None, "No such")],
)
def test_a_decoding_job_that_crashed_is_a_failure(write, tmp_path, content, cause):
    write("d/lat.1.gz", binary_entry("a"))
    write("d/num_jobs", "2\n")
    if content is not None:
        write("d/lat.2.gz", content)
    done = cli("lattice", "best-path", tmp_path / "d", "--shard", "1/1")
    assert (done.returncode, done.out) == (1, "a 5\n") and cause in done.err


def test_an_invisible_word_does_not_spoil_its_symbol_table(write):
    words = write("words.txt", "<eps> 0\nhola 1\n\u200b 2\n\u3000\t3\n")
    archive = write("lat", "u1 \n0 1 2 0,0,\n1 2 1 0,0,\n2 3 3 0,0,\n3\n\n")
    assert cli("lattice", "best-path", archive, "--words", words, "--spoken").out == "u1 hola\n"
