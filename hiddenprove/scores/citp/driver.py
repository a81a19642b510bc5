"""Carries out CITP commands. A goal is reported when the next begins, or the run ends."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from hiddenprove.languages.cafeobj import citp
from hiddenprove.languages.cafeobj.commands import Citp, Evaluation
from hiddenprove.languages.cafeobj.scopes import Scope
from hiddenprove.languages.cafeobj.session import Session
from hiddenprove.languages.cafeobj.statements import CafeStatement
from hiddenprove.languages.lexer import Cursor, Token
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.logic.results import Result, Verdict
from hiddenprove.logic.terms import Term, variables

from .circular import by_coinduction
from .context import GENERATED, CitpContext, is_logical, module_of
from .embedding import Embeddings
from .search import HYPOTHESES, Use
from .verdicts import GoalSentence, Proof

_TACTICS = ("si", "ca", "cs", "tc", "ip", "ip+", "rd", "rd-", "nf", "ct", "st")
_NOT_LOGICAL = "this sentence is about rewriting or searching, and states no equality of the models"


class Driver:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._embeddings = Embeddings(session)
        self._contexts: list[tuple[Scope, CitpContext]] = []
        self._targets: dict[str, GoalSentence] = {}
        self._labelled: dict[str, GoalSentence] = {}
        self._defined: dict[str, list[citp.Tactic]] = {}
        self._aliases: dict[str, Use] = {}
        self._proof: Proof | None = None
        self._faulty = False  # the last goal could not be read, so its commands are passed over
        self._on: tuple[Term, ...] = ()

    def perform(self, command: Citp) -> Iterator[Result | Diagnostic]:
        for cursor in citp.commands(command.statement):
            try:
                yield from self._command(cursor, command.scope)
            except InputError as error:
                yield error.diagnostic

    def finish(self) -> Iterator[Result]:
        proof, self._proof, self._on, self._aliases = self._proof, None, (), {}
        if proof is None:
            return
        proof.judge()
        embedded = self._embeddings.within(proof.context.module)
        inherited = {name for e in embedded for t in e.added for name in t.result.assumes}
        for target in proof.targets:
            if target.result.certificate:
                assumes = tuple(sorted(inherited.union(target.result.assumes)))
                target.result = replace(target.result, assumes=assumes)
            yield target.result

    def coinduces(self, command: Evaluation) -> bool:
        try:
            context = self._context(command.scope, command.position)
        except InputError:  # The module can be run, but not used in proofs.
            return False
        return by_coinduction(context, command.term)

    def _command(self, cursor: Cursor, scope: Scope | None) -> Iterator[Result | Diagnostic]:
        keyword = cursor.last
        match keyword.text:
            case ":goal":
                yield from self.finish()
                self._faulty = True
                self._begin(citp.read_sentences(cursor), keyword, scope)
                self._faulty = False
            case ":reset":
                yield from self.finish()
            case ":def" | ":define":
                name, tactics = citp.read_definition(cursor)
                self._defined[name.text] = self._expanded(tactics)
            case ":embed":
                embedding = citp.read_embedding(cursor)
                targets = [self._earlier(label) for label in embedding.labels]
                if self._proof:
                    self._proof.judge()
                current = self._context(scope, keyword.position) if scope else targets[0].context
                yield from self._embeddings.embed(embedding, targets, current)
            case word if word in citp.SHOWS:
                yield from self._show(keyword)
                return
            case word if word in citp.STEERING:
                return
            case word if word in (":apply", ":auto", ":use", ":ind", *citp.SPLITS, *citp.INSTANCES):
                if self._faulty:
                    return
                self._guide(cursor, scope)
            case word:
                message = f"`{word}` is unsupported, and is passed over"
                yield Diagnostic("warning", message, keyword.position)
                return
        cursor.finish()

    def _context(self, scope: Scope, at: Position) -> CitpContext:
        def alike(old: Scope) -> bool:
            same = old.base.module.parts == scope.base.module.parts
            return same and (old.operators, old.sentences) == (scope.operators, scope.sentences)

        context = next((context for old, context in self._contexts if alike(old)), None)
        if context is None:
            module = module_of(scope, f"passage {len(self._contexts)}")
            context = CitpContext(module, at, self._session.catalogue.warnings)
            self._contexts.append((scope, context))
        context.see(scope)
        return context

    def _begin(
        self, statements: Sequence[CafeStatement], keyword: Token, scope: Scope | None
    ) -> None:
        if scope is None:
            keyword.fail("no module is selected; `select` or `open` one before `:goal`")
        context = self._context(scope, keyword.position)
        read = [(s, context.sentence(s, generated=False), scope.axiom(s)) for s in statements]
        doubts = self._embeddings.doubts(context.module, keyword.position)
        self._proof = proof = Proof(context, [], doubts, self._embeddings.caveats(context.module))
        for statement, sentence, written in read:
            at = statement.position
            name = sentence.label or f"goal at line {at.line}"
            if any(other.result.name == name for other in proof.targets):
                name += f" #{len(proof.targets) + 1}"
            key = f"{name} ({len(self._targets) + 1})" if name in self._targets else name
            formula = sentence.claim(context.signature).formula if is_logical(sentence) else None
            text = " ".join([statement.keyword.text, *statement.text.split()])
            message = "" if formula else _NOT_LOGICAL
            result = Result(name, at.file, at.line, Verdict.OPEN, text, message)
            target = GoalSentence(key, context, written, formula, result)
            proof.targets.append(target)
            self._targets[key] = self._labelled[name] = target
        for embedded in self._embeddings.within(context.module):
            for target in embedded.withheld:
                if citation := target.cited_in(context):
                    proof.lemmas[target.result.name] = citation

    def _earlier(self, label: Token) -> GoalSentence:
        if label.text not in self._labelled:
            label.fail(unknown("goal", label.text, self._labelled))
        return self._labelled[label.text]

    def _cite(self, proof: Proof, label: Token) -> None:
        target = self._earlier(label)
        if target in proof.targets:
            return
        citation = target.cited_in(proof.context)
        if citation is None:
            label.fail(f"{label.text} is no statement about {proof.context.module.name}")
        proof.lemmas[label.text] = citation

    def _guide(self, cursor: Cursor, scope: Scope | None) -> None:
        keyword, proof = cursor.last, self._proof
        if proof is None:
            keyword.fail(f"`{keyword.text}` needs a `:goal` before it")
        if scope:
            proof.context.see(scope)
        tactics: list[citp.Tactic] = []
        if keyword.text == ":use":
            for label in citp.read_labels(cursor):
                self._cite(proof, label)
        elif keyword.text == ":auto":
            tactics = [keyword._replace(text="si")]
        elif keyword.text == ":apply":
            tactics = self._expanded(citp.read_application(cursor))
        else:
            tactics = [citp.read_tactic(cursor)]
        for tactic in tactics:
            self._apply(proof, tactic)

    def _expanded(self, tactics: Sequence[citp.Tactic]) -> list[citp.Tactic]:
        """Each tactic once, with the names from `:def` replaced."""
        found: list[citp.Tactic] = []
        for tactic in tactics:
            if not isinstance(tactic, Token):
                found.append(tactic)
            elif tactic.text in self._defined:
                found += self._defined[tactic.text]
            elif tactic.text.lower() in _TACTICS:
                found.append(tactic)
            else:
                tactic.fail(unknown("tactic", tactic.text, [*self._defined, *_TACTICS]))
        return list({id(tactic): tactic for tactic in found}.values())

    def _apply(self, proof: Proof, tactic: citp.Tactic) -> None:
        plan, context = proof.plan, proof.context
        if isinstance(tactic, citp.Inducting):
            self._on = tuple(_variable(proof, token) for token in tactic.variables)
        elif isinstance(tactic, citp.Splitting):
            terms = [context.term(tactic.term)] if tactic.term else []
            sentences = [s for s in map(context.sentence, tactic.sentences) if is_logical(s)]
            terms += [sentence.claim(context.signature).formula for sentence in sentences]
            # An equation with variables is no condition on the constants of a case.
            ground = [t for t in terms if all(GENERATED.fullmatch(v.op.name) for v in variables(t))]
            proof.plan = replace(plan, splits=tuple(dict.fromkeys([*plan.splits, *ground])))
        elif isinstance(tactic, citp.Instantiation):
            uses = dict.fromkeys([*plan.uses, self._use(proof, tactic)])
            proof.plan = replace(plan, uses=tuple(uses))
        elif tactic.text.lower() == "si":
            inductions = dict.fromkeys([*plan.inductions, *self._on])
            proof.plan = replace(plan, inductions=tuple(inductions))

    def _use(self, proof: Proof, tactic: citp.Instantiation) -> Use:
        context, source = proof.context, tactic.source
        if isinstance(source, CafeStatement):
            use = Use(context.sentence(source).claim(context.signature).formula, ())
        elif source.text in self._aliases:
            use = self._aliases[source.text]
        else:
            use = Use(source.text, ())
            labels = [*HYPOTHESES, *(sentence.label for sentence in context.theory.sentences)]
            if source.text not in labels:
                if source.text not in self._labelled:
                    source.fail(unknown("label", source.text, [*labels, *self._labelled]))
                self._cite(proof, source)
        values = [(name.text.partition(":")[0], context.term(term)) for name, term in tactic.values]
        use = replace(use, values=tuple(dict([*values, *use.values]).items()))
        if tactic.alias:
            self._aliases[tactic.alias] = use
        return use

    def _show(self, keyword: Token) -> Iterator[Diagnostic]:
        if self._proof:
            self._proof.judge()
            states = [_state(target.result) for target in self._proof.targets]
            yield Diagnostic("note", "; ".join(states), keyword.position)


def _state(result: Result) -> str:
    paths = " | ".join(" / ".join(case.path) for case in result.open_cases if case.path)
    return f"{result.name} is {result.verdict}" + (f" in the cases {paths}" if paths else "")


def _variable(proof: Proof, token: Token) -> Term:
    found = variables(*(target.formula for target in proof.targets if target.formula))
    name = token.text.partition(":")[0]
    named = [v for v in found if v.op.name == name]
    if not named:
        token.fail(unknown("variable of the goal", name, [v.op.name for v in found]))
    return next((v for v in named if token.text == f"{name}:{v.sort.name}"), named[0])
