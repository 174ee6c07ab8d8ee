//! The TextMate grammar. Its patterns keep to what the `regex` crate and Oniguruma read alike.

use regex::Regex;
use serde_json::Value;

use crate::load;

const GRAMMAR: &str = include_str!("../../docs/editor/mka.tmLanguage.json");

/// The scope and the text of the first token of `line`: the leftmost match, then the first rule.
fn first_token(line: &str) -> Option<(String, &str)> {
    let grammar: Value = serde_json::from_str(GRAMMAR).unwrap();
    let found = grammar["patterns"]
        .as_array()
        .unwrap()
        .iter()
        .filter_map(|rule| {
            let pattern = rule["match"].as_str().or(rule["begin"].as_str()).unwrap();
            let found = Regex::new(pattern).unwrap().find(line)?;
            Some((found, rule["name"].as_str().unwrap().to_owned()))
        });
    let (found, scope) = found.min_by_key(|(found, _)| found.start())?;
    Some((scope, found.as_str()))
}

#[track_caller]
fn check(line: &str, scope: &str, text: &str) {
    let (found, token) = first_token(line).unwrap();
    assert!(found.starts_with(scope), "{line}: {found}");
    assert_eq!(token, text);
}

#[test]
fn it_knows_every_function_that_the_loader_lists() {
    let error = load(&[("p.hsi", "x = unheard(x);")]).unwrap_err();
    let list = error.errors()[0].help().unwrap();
    let list = list.strip_prefix("the functions are ").unwrap();
    for function in list.split(", ") {
        let call = format!("{function}(");
        check(&call, "meta.function-call", &call);
    }
}

#[test]
fn tokens_end_where_the_lexer_ends_them() {
    check(
        "x = Const(a) // b); y",
        "meta.constant",
        "= Const(a) // b);",
    );
    check("Const(a // b), 1)", "meta.constant", "Const(a // b)");
    check("SendToS_-2 Proc", "keyword", "SendToS_-2");
    check("[цикл_1];", "entity.name.label", "[цикл_1]");
    check("wait₋₂", "keyword", "wait₋₂");
    check("table next(3)", "storage", "table next");
    check("message (1, 0..9)", "storage", "message");
    check("let sum = 1", "keyword", "let sum");
    check("for s in x:", "keyword", "for s in");
    check("a << b", "keyword.operator", "<<");
    check("∅", "constant", "∅");
    check("processor:", "keyword", "processor:");
    assert_eq!(first_token("gotoX p1 length table"), None);
}
