//! Actions in C: the token that is read from them, and the warning where that is a guess.

use mka::regex::Lexer;

use crate::lexer::cut;
use crate::rules::run;

const MACROS: &str = "%{
#define ID 258
#define KEEP last = yytext
#define NOTHING
#define GIVE(name) do { log(#name); \\
                        return T_ ## name; } while (0)
#define LOOP LOOP; LOOP
%}
%x S
%%
a ";

#[test]
fn the_token_of_an_action() {
    for (action, token) in [
        ("ID;", "ID"),
        ("return (ID);", "ID"),
        ("return tok::ID;", "tok::ID"),
        ("return yytext[0];", "'a'"),
        ("{ return *yytext; }", "'a'"),
        ("return (int) yytext[0];", "'a'"),
        ("return(n = 1, last = ID);", "ID"),
        ("return yy::parser::make_ID(yytext, place);", "ID"),
        ("return -1;", "-1"),
        ("{ KEEP; return ID; }", "ID"),
        ("{ UNKNOWN; TRACE(\"}\") return ID; }", "ID"),
        ("{ if (v) { f(); } return ID; }", "ID"),
        (
            "{ c = '}'; /* return X; } */ // it's }\n return ID; }",
            "ID",
        ),
        ("{\n#ifdef X // {\n f();\n#endif\n return ID; }", "ID"),
        ("%{\n return ID;\n%}", "ID"),
        ("GIVE(IF);", "T_IF"),
        ("{ cout << yytext; }", ""),
        ("ECHO;", ""),
        ("KEEP;", ""),
        ("NOTHING;", ""),
        ("{ LOOP; }", ""),
        ("break;", ""),
        ("return;", ""),
    ] {
        let run = run(format!("{MACROS}{action}"), "a");
        let found = run.out.split('\t').nth(1).unwrap_or_default();
        assert_eq!((run.status, found), (Some(0), token), "{action}: {run:?}");
        assert!(!run.err.contains("taken"), "{action}: {run:?}");
    }
}

#[test]
fn a_guess_is_warned_of_with_what_was_taken() {
    for (action, taken) in [
        (
            "{ if (x) return A; return B; }",
            "the token B, and nothing else",
        ),
        (
            "{ if (x) return A; else if (y) return B; else return C; }",
            "the token C",
        ),
        (
            "{ switch (x) { case 1: return A; default: return B; } }",
            "the token B",
        ),
        ("{ while (f()) { return A; } }", "no token"),
        ("return x ? A : B;", "the token B"),
        ("return look_up(yytext, 1);", "the token look_up(yytext, 1)"),
        ("{ int t = f(); return t; }", "the token t"),
        ("{ if (x) BEGIN(S); }", "no token, and nothing else"),
        ("{ x && BEGIN(S); }", "no token, and nothing else"),
        (
            "{ if (--depth == 0) BEGIN(INITIAL); }",
            "no token, and BEGIN(INITIAL)",
        ),
        ("BEGIN(x ? INITIAL : S);", "no token, and BEGIN(S)"),
        ("BEGIN(stack[--n]);", "no token, and BEGIN(INITIAL)"),
        ("{ if (x) REJECT; return A; }", "the token A"),
        (
            "{ while (input() != '*'); yyless(n); unput(c); }",
            "no token, and nothing else",
        ),
    ] {
        let run = run(format!("{MACROS}{action}"), "a");
        assert_eq!(run.status, Some(0), "{action}: {run:?}");
        assert!(
            run.err.contains(":11: code that is not run decides"),
            "{action}: {run:?}"
        );
        assert!(
            run.err.contains(&format!("taken: {taken}")),
            "{action}: {run:?}"
        );
    }
}

#[test]
fn a_first_condition_that_comes_from_outside_is_warned_of() {
    for (setup, is_warned_of) in [
        (
            "%{\n#define YY_USER_INIT BEGIN(state->start);\n%}\n%%",
            true,
        ),
        ("%%\n  BEGIN(state->start);", true),
        ("%%\n  yy_push_state(start);\nb start = YY_START;", true),
        ("%%\n  start = INITIAL; BEGIN(start);", false),
        ("%%\n  BEGIN(INITIAL);", false),
    ] {
        let run = run(format!("%x S\n{setup}\na return A;"), "a");
        assert!(run.out.contains("\tA\t"), "{setup}: {run:?}");
        let warning = ":3: code that is not run sets the variable";
        assert_eq!(run.err.contains(warning), is_warned_of, "{setup}: {run:?}");
    }
}

#[test]
fn no_c_is_too_deep_or_too_long() {
    let nested = |open: &str, close: &str| open.repeat(30_000) + &close.repeat(30_000);
    for code in [
        nested("{", "}"),
        nested("if (x) ", ""),
        nested("BEGIN(", ")"),
        nested("(", ")"),
    ] {
        Lexer::new(&format!("%%\na {{ {code}; return {code}; }}")).unwrap();
    }
    let chain = "if (x) return A; else ".repeat(30_000);
    assert_eq!(cut(&format!("%%\na {chain} return B;"), "a"), "B:a");
    let doubling = (0..30).map(|n| format!("#define M{} M{n}; M{n}\n", n + 1));
    let rules = format!(
        "%{{\n{}%}}\n%%\na {{ M30; return A; }}",
        String::from_iter(doubling)
    );
    let run = run(rules, "a");
    assert!(
        run.out.contains("\tA\t") && run.err.contains("macros grow too long"),
        "{run:?}"
    );
}
