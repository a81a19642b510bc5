"""Whatever users call things, it stays text: in pages, XML, terminals, egglog and Z3."""

import sys
from pathlib import Path
from xml.etree.ElementTree import fromstring

import pytest
from html_page import read_page, text_of

import hiddenprove
from hiddenprove.engines.egraph import CaseSearch, Tableau
from hiddenprove.kernel.certificate import Rejected
from hiddenprove.kernel.checker import certify, joint_goal
from hiddenprove.languages.modules.builtin import builtin_modules
from hiddenprove.logic.declarations import OpDecl, SortDecl
from hiddenprove.logic.diagnostics import Diagnostic, Position
from hiddenprove.logic.results import OpenCase, ProofNode, Report, Result, TraceState, Verdict
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import variable
from hiddenprove.logic.theory import Sentence, Theory
from hiddenprove.report import html, junit

HOSTILE = ["_<b>_", "[red]", '"', ")", "</style><script>", "&amp;", "]]>", "|x|", ");(exit)"]
SPEC = """spec* M
  pr NAT .
  sort S .
  ops a b : -> S .
  op {name} : S S -> Nat .
  op size : S -> Nat .
  vars X Y : S .
  eq size(X) = {xx} .
"""
PROOFS = """load m.spec
theorem by-egglog in M : {aa} = size(a) .
theorem by-z3 in M : {ab} + 1 > {ab} .
theorem false-one in M : {ab} = {aa} .
"""


def page_text(markup):
    root = read_page(markup)
    assert not {"b", "script"} & {element.tag for element in root.iter()}
    assert len(list(root.iter("style"))) == 1
    return text_of(root.find("body"))


def write(folder, name):
    def applied(left, right):
        if name.count("_") == 2:
            return "({})".format(name.replace("_", " {} ").format(left, right).strip())
        return f"{name}({left}, {right})"

    terms = {"xx": applied("X", "X"), "aa": applied("a", "a"), "ab": applied("a", "b")}
    (folder / "m.spec").write_text(SPEC.format(name=name, **terms))
    (folder / "m.proof").write_text(PROOFS.format(**terms))
    return folder / "m.proof", terms["ab"]


@pytest.mark.parametrize("name", ["_<b>_", "_[red]_", "</style>&amp;|;"])
def test_an_operator_passes_through_every_engine_and_report(cli, tmp_path, name):
    proof, term = write(tmp_path, name)
    page, xml = tmp_path / "r.html", tmp_path / "r.xml"
    run = cli("check", proof, "-j", 1, "-v", "--html", page, "--junit", xml)
    assert (run.code, run.err) == (3, "")
    assert "proved  by-egglog" in run.out and "open    false-one" in run.out
    assert "assumes: Z3" in run.out
    assert term in run.out
    assert term in page_text(page.read_text("utf-8"))
    assert term in fromstring(xml.read_bytes()).find(".//failure").text


@pytest.mark.parametrize("name", ["[red]", '"', ")"])
@pytest.mark.parametrize("suffix", [".spec", ".cafe"])
def test_a_name_that_a_language_cannot_take_is_a_clear_error(tmp_path, name, suffix):
    body = f"\n[S]\nop {name} : S S -> S\n"
    module = f"spec M{body}" if suffix == ".spec" else f"mod M {{{body}}}"
    (tmp_path / f"m{suffix}").write_text(module)
    theorem = f"theorem t in M : {name}(X:S, X) = {name}(X, X) ."
    (tmp_path / "m.proof").write_text(f"load m{suffix}\n{theorem}\n")
    (error,) = hiddenprove.prove(tmp_path / "m.proof").diagnostics
    place = Path(error.position.file).suffix, error.position.line
    assert place == (suffix, 3) and error.position.column
    assert error.severity == "error" and "internal" not in error.message


@pytest.mark.parametrize("name", HOSTILE)
def test_any_name_is_safe_in_egglog_and_z3(name):
    nat = builtin_modules()["NAT"]
    sort, number = SortDecl(name, "M"), nat.signature.builtin["Nat"].declaration
    declared = [OpDecl(name, (sort,), number, module="M"), OpDecl(f"{name}2", (sort,), number)]
    signature = Signature([*nat.sorts, sort], nat.subsorts, [*nat.operators, *declared])
    f, g = (signature.ops[declaration] for declaration in declared)
    x, y = (variable(f"{name}{n}", signature.sort(sort)) for n in "xy")
    theory = Theory(name, signature, (Sentence(f(x), g(x), label=name, nonexec=True),))

    equation = signature.equal(g(y), f(y))
    proof = CaseSearch(Tableau(theory), joint_goal(theory, [equation])).saturate(far=True)
    assert certify(theory, [equation], proof)[0].proved
    wrong = joint_goal(theory, [signature.equal(g(y), f(x))])
    assert CaseSearch(Tableau(theory), wrong).saturate(far=True) is None

    plus, less = (signature.named[operator][0] for operator in ("_+_", "_<_"))
    bound = less(f(x), plus(f(x), signature.literal(1)))
    proof = CaseSearch(Tableau(theory), joint_goal(theory, [bound]), (), None).run(False)
    assert certify(theory, [bound], proof)[0].assumes == {"Z3"}
    with pytest.raises(Rejected):
        certify(theory, [less(f(x), plus(f(y), signature.literal(1)))], proof)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows forbids these file names")
def test_file_theorem_and_string_names(cli, tmp_path):
    folder = tmp_path / '<b> [red] " ) \x1b[31m'
    folder.mkdir()
    (folder / "m.cafe").write_text(
        'mod! M { pr(STRING) op s : -> String eq s = "<b>) [red] \\"" . }'
    )
    (folder / "m.proof").write_text(
        'load m.cafe\ntheorem <b>[red]") in M : s = "<b>) [red] \\"" .\n'
        'theorem no in M : s = ")" .\n'
    )
    run = cli("check", folder, "--html", tmp_path / "r.html", "--junit", tmp_path / "r.xml")
    assert run.code == 3 and 'proved  <b>[red]")' in run.out
    page = (tmp_path / "r.html").read_text("utf-8")
    for text in (run.out, page_text(page)):
        assert '<b> [red] " ) \\x1b[31m' in text and "\x1b" not in text
    case = fromstring((tmp_path / "r.xml").read_bytes()).find(".//testcase")
    assert case.get("name") == '<b>[red]")'


def test_tla_strings_in_quantified_queries_and_traces(cli, tmp_path):
    (tmp_path / "M.tla").write_text(
        r"""---- MODULE M ----
VARIABLE x
Init == x = "\")(assert false)"
Next == x' = "<b>[red] @f0@ |"
Spec == Init /\ [][Next]_x
Holds == x # ")"
Fails == x = "\")(assert false)"
====
"""
    )
    (tmp_path / "M.cfg").write_text("SPECIFICATION Spec\nINVARIANT Fails\n")
    (tmp_path / "m.proof").write_text(
        "load M.tla\n"
        + "".join(
            f"theorem {name} in M : Spec => []{name} .\nproof\n  induction on S\nqed\n"
            for name in ("Holds", "Fails")
        )
    )
    assert cli("check", tmp_path / "m.proof", "--json").verdicts == {
        "Holds": "proved",
        "Fails": "open",
    }
    assert cli("explore", tmp_path / "M.tla", "--html", tmp_path / "r.html").code == 1
    assert '"<b>[red] @f0@ |"' in page_text((tmp_path / "r.html").read_text("utf-8"))


@pytest.mark.parametrize("name", HOSTILE)
def test_every_field_of_a_report(name):
    text = f"{name}\x00\ud800"
    result = Result(
        text, text, 1, Verdict.OPEN, text, text, (text,), (text,),
        (OpenCase((text,), (text,), text, text, text, (text,)),),
        ProofNode(text, (text,), text),
        (TraceState(text, {text: text}),),
    )  # fmt: skip
    report = Report([result], diagnostics=[Diagnostic("error", text, Position(text))])
    shown = f"{name}\\x00\\ud800"
    assert page_text(html.render(report).encode().decode()).count(shown) == 23
    assert fromstring(junit.render(report).encode()).find(".//testcase").get("name") == shown


def test_the_progress_line_reads_no_markup(monkeypatch, capsys):
    from hiddenprove.report import progress

    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with progress.progress_line("[red]") as show:
        show("[/b] :smile:")
    assert "[red]: [/b] :smile:" in capsys.readouterr().err
