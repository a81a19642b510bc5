"""A report as JUnit XML: a suite for each file, and a case for each result and each error."""

import re
from collections import defaultdict
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from click import unstyle

from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.results import Report, Result, Verdict

from .text import caveat_text, result_lines

_NO_FILE = "hiddenprove"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def render(report: Report) -> str:
    """An open theorem is a failure, not a skipped test: a build must not pass with one."""
    cases: dict[str, list[Element]] = defaultdict(list)
    remarks: dict[str, list[str]] = defaultdict(list)
    for result in report.results:
        cases[result.file].append(_result_case(result))
    for diagnostic in report.diagnostics:
        file = diagnostic.position.file if diagnostic.position else _NO_FILE
        if diagnostic.severity == "error":
            cases[file].append(_error_case(file, diagnostic))
        else:
            remarks[file].append(str(diagnostic))
    root = Element("testsuites", name=_NO_FILE)
    for file in dict.fromkeys([*cases, *remarks]):
        suite = SubElement(root, "testsuite", name=file)
        suite.extend(cases[file])
        if remarks[file]:
            SubElement(suite, "system-err").text = "\n".join(remarks[file])
        _count(suite)
    _count(root)
    indent(root)
    text = _NOT_XML.sub(lambda found: ascii(found[0])[1:-1], tostring(root, "unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'


def _result_case(result: Result) -> Element:
    case = Element("testcase", name=result.name, classname=result.file, file=result.file)
    case.attrib.update(line=str(result.line), time=f"{result.seconds:.3f}")
    if result.caveats:
        properties = SubElement(case, "properties")
        for caveat in result.caveats:
            text = caveat_text(caveat, result)
            SubElement(properties, "property", name=f"caveat:{caveat.kind}", value=text)
    if result.verdict in (Verdict.PROVED, Verdict.CHECKED):
        details = SubElement(case, "system-out")
    else:
        message = ": ".join(filter(None, [result.verdict, result.message.partition("\n")[0]]))
        details = SubElement(case, "failure", type=str(result.verdict), message=message)
    details.text = unstyle("\n".join(result_lines(result)))
    return case


def _error_case(file: str, error: Diagnostic) -> Element:
    name = f"error at {error.position}" if error.position else "error"
    case = Element("testcase", name=name, classname=file, time="0.000")
    SubElement(case, "error", message=error.message).text = str(error)
    return case


def _count(group: Element) -> None:
    for attribute, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
        group.set(attribute, str(len(list(group.iter(tag)))))
    seconds = sum(float(case.attrib["time"]) for case in group.iter("testcase"))
    group.set("time", f"{seconds:.3f}")
