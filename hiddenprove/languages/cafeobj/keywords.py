"""The words that begin declarations and commands."""

MODULES = frozenset(
    f"{owner}{word}{kind}"
    for owner in ("", "sys:", "hwd:")
    for word in ("mod", "module")
    for kind in ("", "!", "*")
)
BLOCKS = frozenset({"imports", "signature", "sig", "axioms", "axs"})
IMPORTS = frozenset({"pr", "protecting", "ex", "extending", "inc", "including", "us", "using"})
SORTS = frozenset({"[", "*"})
OPERATORS = frozenset({"op", "ops", "bop", "bops", "pred", "preds", "bpred", "bpreds", "pd", "pds"})
VARIABLES = frozenset({"var", "vars"})
EQUATIONS = frozenset({"eq", "ceq", "cq", "beq", "bceq", "bcq", "cbeq", "bq"})
TRANSITIONS = frozenset(
    prefix + word
    for prefix in ("", "c", "b", "bc")
    for word in ("trans", "trns", "tr", "rule", "rl")
)
AXIOMS = EQUATIONS | TRANSITIONS
DECLARATIONS = IMPORTS | SORTS | OPERATORS | VARIABLES | AXIOMS | {"let"}

# Each spelling, with its standard one.
EVALUATIONS = {
    **dict.fromkeys(("red", "reduce"), "red"),
    **dict.fromkeys(("bred", "breduce"), "bred"),
    **dict.fromkeys(("exec", "execute", "exec!", "execute!"), "exec"),
    "cbred": "cbred",
    "parse": "parse",
}
INPUTS = frozenset({"in", "input", "load", "require"})
SHOWS = frozenset({"show", "sh", "describe", "desc"})
ENDS = frozenset({"eof", "quit", "q"})
# They tune or inspect CafeOBJ itself, or tag a passage for CafeInMaude, and change no result.
HARMLESS = frozenset({"protect", "unprotect", "clean", "prompt", "pwd", ":id", ":proof", ":infer"})
# Stepping by hand and the checkers of modules: no reduction depends on them.
SKIPPED_TO_PERIOD = frozenset(
    {"start", "apply", "choose", "match", "unify", "binspect", "bresolve"}
)
SKIPPED_LINES = frozenset({"check", "regularize", "tram", "stop", "rwt", "look", "names", "find"})

_PIGNOSE = ("ax", "bax", "goal", "bgoal", "resolve", "db", "sos", "flag", "param", "option", "lex")
UNSUPPORTED = {
    **dict.fromkeys(("lisp", "lispq", "ev", "evq", "eval", "bsort"), "Lisp escapes are"),
    **dict.fromkeys((*_PIGNOSE, "clause", "sigmatch", "save-option"), "PigNose is"),
    **dict.fromkeys(("!", "cd", "ls", "pushd", "popd"), "shell commands are"),
    **dict.fromkeys(("save", "restore", "save-system", "dribble"), "saved sessions are"),
    **dict.fromkeys(("record", "class"), "records and classes are"),
    **dict.fromkeys(("reset", "full-reset", "full", "autoload"), "resets and autoloads are"),
}
ALL = frozenset(
    {*MODULES, *BLOCKS, *DECLARATIONS, *EVALUATIONS, *INPUTS, *SHOWS, *ENDS}
    | {"view", "make", "open", "close", "select", "set", "provide"}
)
