"""Each way of saving a file gives the clean file's result, in every language and loaded file."""

import os
import re
from functools import cache

import pytest
from input_samples import JOBS, SAMPLES, copy_samples, crashes, perform

import hiddenprove
from hiddenprove.languages.source import plain_text, read_source


def replacing(*pairs):
    def change(text):
        for old, new in pairs:
            text = re.sub(old, new, text, flags=re.M)
        return text.encode()

    return change


def commented(words, encoding, *pairs):
    return lambda text: replacing(*pairs)(text).replace(b"the base", words.encode(encoding))


# Outside strings, and not in the `--` of a comment or a module's first line.
CODE = r'(?=(?:[^"\n]*"[^"\n]*")*[^"\n]*$)'
HYPHEN = r"(?<!-)-(?!-)"
FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.replace("the base", "基底" * 30).encode("utf-16-be"),
    "CR": replacing(("\n", "\r")),
    "line separators": replacing(("\n", "\u2028")),
    "no final newline": lambda text: text.rstrip().encode(),
    "tabs": replacing(("^ {8}", "\t"), ("^ {4}(?=auto)", "\t")),
    "other spaces": replacing((f" {CODE}", "\xa0")),
    "form feeds": replacing((r"^(?=\s*[/a-z])", "\f")),
    "zero width": replacing((rf"(?<=[e=]){CODE}", "\u200b"), (rf"(?<=o){CODE}", "\xad")),
    "arrows": replacing((r"\|->", "↦"), ("->", "→"), ("=>", "⇒"), ("<-", "←")),
    "symbols": replacing((r"(?<=[xn] )<=", "≤"), (r"/\\", "∧"), ("forall", "∀"), ("!on", "¬on")),
    "long arrows": replacing((r"\|->", "⟼"), ("->", "⟶"), ("=>", "⟹"), ("<-", "⟵")),
    "dashes": replacing((HYPHEN, "–"), (r"^--(?= [A-Zt])(?!.*--)", "—")),
    "minus signs": replacing((HYPHEN, "−")),
    "quotes and ligatures": replacing(('"([^"]*)"', r"“\1”"), ("'", "’"), ("fi", "ﬁ")),
    "Latin-1": commented("déjà été", "latin-1"),
    "Latin-1 among UTF-8": commented("é", "latin-1", (r"(?<=x )<=", "≤")),
    "Shift-JIS": commented("ソースの表", "shift-jis"),
    "Shift-JIS without kana": commented("機能", "shift-jis"),
    "EUC-JP": commented("相互排除のソース", "euc-jp"),
}  # fmt: skip


def outcome(folder, job):
    command, given, _ = JOBS[job]
    report = perform(command, [folder / name for name in given])
    assert (report.exit_code, report.diagnostics) == (0, [])
    results = [(result.name, result.line, result.verdict) for result in report.results]
    reductions = [(reduction.line, reduction.term) for reduction in report.reductions]
    return results, reductions, report.states, report.text


@cache
def clean_outcome(job):
    return outcome(SAMPLES, job)


@pytest.mark.parametrize("form", FORMS)
def test_a_form_gives_the_clean_result(tmp_path, form):
    folder = copy_samples(tmp_path)
    saved = {path: FORMS[form](path.read_text("utf-8")) for path in folder.iterdir()}
    assert any(path.read_bytes() != data for path, data in saved.items())
    for path, data in saved.items():
        path.write_bytes(data)
    for job in JOBS:
        assert outcome(folder, job) == clean_outcome(job), job


def test_extensions_in_capitals(tmp_path):
    folder = copy_samples(tmp_path)
    names = {path.name: path.stem + path.suffix.upper() for path in folder.iterdir()}
    for old, new in names.items():
        text = (folder / old).read_text("utf-8")
        (folder / old).unlink()
        (folder / new).write_text(re.sub(r"\w+\.\w+", lambda n: names.get(n[0], n[0]), text))
    for command, given, _ in [*JOBS.values(), ("check", ["finite.proof"], [])]:
        report = perform(command, [folder / names[name] for name in given])
        assert (report.exit_code, report.diagnostics) == (0, [])


def test_a_certificate_may_be_saved_again_by_an_editor(tmp_path):
    hiddenprove.check(SAMPLES / "pairs.proof", certificates=tmp_path)
    (path,) = tmp_path.iterdir()
    text = path.read_text().replace(",", ",\r\n\t")
    for encoding in ("utf-8-sig", "utf-16"):
        path.with_name(f"my {encoding}.CERT").write_bytes(text.encode(encoding))
    assert [result.verdict for result in hiddenprove.verify(tmp_path).results] == ["proved"] * 3


def test_strings_and_file_names_keep_their_characters():
    text = 'load Ann’s – notes/a.spec\nx = "a\xa0–\u200bﬁ" - 1'
    assert plain_text(text) == text


def test_a_declared_arrow_is_an_operator_of_its_own(tmp_path):
    path = tmp_path / "arrows.cafe"
    module = "mod M { [S] op a : -> S\n ops (_→_) (_⟶_) (_->_) : S S -> S }"
    path.write_text(f"{module}\nselect M .\nred (a → a) ⟶ (a -> a) .", "utf-8")
    assert hiddenprove.run(path).reductions[0].term == "(a → a) ⟶ (a -> a)"


@pytest.mark.parametrize(
    ("job", "name", "word"),
    [
        ("check spec", "lists.spec", b"nil"),
        ("check spec", "queue.proof", b"small"),
        ("run", "pairs.cafe", b"a b"),
        ("explore tla", "Clock.tla", b"down"),
        ("explore tla", "Clock.cfg", b"Typed"),
        ("explore hq", "cell.smv", b"input"),
    ],
)
def test_an_unknown_encoding_outside_comments_is_an_error(tmp_path, job, name, word):
    folder = copy_samples(tmp_path)
    before, _, after = (folder / name).read_bytes().partition(word)
    (folder / name).write_bytes(before + b"caf\xe9" + after)
    command, given, _ = JOBS[job]
    (error,) = perform(command, [folder / file for file in given]).diagnostics
    assert "save the file as UTF-8" in error.message
    assert (error.position.file, error.position.line) == (str(folder / name), before.count(10) + 1)


@pytest.mark.parametrize("byte", range(0x80, 0x100, 9))
def test_a_stray_byte_takes_neither_a_line_end_nor_code(tmp_path, byte):
    path = tmp_path / "a.cafe"
    path.write_bytes(b"-- %c\n#| %c|# red a ." % (byte, byte))
    assert read_source(path).split("\n")[1].endswith("|# red a .")


DAMAGE = {
    "missing": lambda path: None,
    "empty": lambda path: path.write_bytes(b"\xef\xbb\xbf\r\n"),
    "binary": lambda path: path.write_bytes(b"PK\x03\x04" + bytes(range(256))),
    "folder": lambda path: path.mkdir(),
    "pipe": lambda path: os.mkfifo(path),
    "looping link": lambda path: path.symlink_to(path),
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("job", JOBS)
def test_a_file_that_is_no_source_is_named_in_an_error(tmp_path, job, damage):
    command, given, others = JOBS[job]
    for name in {*given, *others} - {"Clock.cfg" * (damage == "empty")}:
        folder = copy_samples(tmp_path / name.replace(".", "-").swapcase())
        (folder / name).unlink()
        DAMAGE[damage](folder / name)
        report = perform(command, [folder / file for file in given])
        assert (report.exit_code, crashes(report)) == (2, [])
        assert name in str(report.diagnostics[0])


def test_an_unreadable_file(monkeypatch):
    def refuse(path):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(type(SAMPLES), "read_bytes", refuse)  # root may read any real file
    for command, given, _ in JOBS.values():
        (error,) = perform(command, [SAMPLES / name for name in given]).diagnostics
        assert error.message.endswith(": permission denied")


@pytest.mark.parametrize(
    ("job", "name", "old", "new"),
    [
        ("check spec", "lists.spec", "-- Lists", "load queue.spec\n--"),
        ("check spec", "queue.proof", "-- Two", "load queue.proof\n--"),
        ("check cafe", "peano.mod", "-- Numbers", "in pairs"),
        ("run", "peano.mod", "-- Numbers", "in pairs"),
        ("explore tla", "Base.tla", "Integers", "Integers, Clock"),
        ("explore smv", "cell.smv", "-- One bit", '#include "pulse.smv"'),
    ],
)
def test_a_cycle_is_an_error(tmp_path, job, name, old, new):
    folder = copy_samples(tmp_path)
    (folder / name).write_text((folder / name).read_text().replace(old, new))
    command, given, _ = JOBS[job]
    (error,) = perform(command, [folder / file for file in given]).diagnostics
    assert re.search("cycle|itself", error.message)
    assert error.position.file == str(folder / name)
