//! Small rules files, on which mka must give the tokens that a scanner made by flex does.

use std::fs;
use std::process::Command;

use fastrand::Rng;

use crate::lexer::cut;

const DRIVER: &str = include_str!("data/driver.c");

/// Rules, a text, and its tokens.
#[rustfmt::skip]
pub(crate) const CASES: &[(&str, &str, &str)] = &[
    // Start conditions.
    ("%x S\n%%\na { BEGIN(S); return A; }\nb return B;\n<S>c { BEGIN INITIAL; return C; }", "babcb", "B:b A:a ?:b C:c B:b"),
    ("%s S\n%%\n<S>b { BEGIN 0; return C; }\na BEGIN S;\nb return B;", "baabb", "B:b C:b B:b"),
    ("%x S T\n%%\n<*>s BEGIN(S);\n<*>t BEGIN(T);\n<S,T>a return A;\n<INITIAL,T>b return B;", "absabtab", "?:a B:b A:a ?:b A:a B:b"),
    ("%x S T\nw [a-c]\n%%\ns BEGIN(S);\n<S>{ /* scope */\n  t BEGIN(T);\n  <T>{\n    ^{w} return A;\n  }\n  {w} return B;\n}\n<T>{w} return C;\n<*>\\n ;", "sa\natb\nb", "B:a A:a C:b A:b"),
    ("%x S\n%%\n<*>\\( yy_push_state(S);\n<S>\\) yy_pop_state();\n<S>a return B;\na return A;", "a((a)a)a", "A:a B:a B:a A:a"),
    ("%x S T\n%%\n  static int caller;\nt BEGIN(T);\n<INITIAL,T>\\( { caller = YY_START; BEGIN(S); }\n<S>\\) BEGIN(caller);\n<T>a return B;\na return A;", "()at()a", "A:a B:a"),
    ("%{\n#define ENTER(c) BEGIN(c); return A\n#define YY_USER_INIT BEGIN(S);\n%}\n%x S\n%%\n<S>a { ENTER(INITIAL); }\na return B;", "aa", "A:a B:a"),
    ("%s S\n%%\n  BEGIN(S);\n<S>a { BEGIN(0); return A; }\n<S>b BEGIN(0);\na return B;", "aaba", "A:a A:a B:a"),
    // Trailing context and anchors.
    ("%%\nab/cd return A;\nabc return B;\n[a-d] return C;", "abcdabc", "A:ab C:c C:d B:abc"),
    ("%%\n[0-9]+/\"..\" return A;\n[0-9]+\\.? return B;\n\\. ;", "12..3.", "A:12 B:3."),
    ("%%\n[a-z]+/[ ]*\\( return A;\n[a-z]+ return B;\n[ (] ;", "f (gg h(", "A:f B:gg A:h"),
    ("%%\na|b$ return A;\n[ab] return B;\n\\n ;", "a\nab\nb", "A:a B:a A:b B:b"),
    ("%%\nzx*/xy* return A;\n. return B;", "zxxy", "A:zxx B:y"),
    ("first ^a\nlast b$\n%%\n{first} return A;\n{last} return B;\n{last}c return C;\n.|\\n ;", "aab\nb$c", "A:a B:b C:b$c"),
    ("%%\n$[0-9]+ return A;\na^b|c$d return B;", "$12a^bc$d", "A:$12 B:a^b B:c$d"),
    // The end of the input.
    ("%x S\n%%\na BEGIN(S);\n<S><<EOF>> { BEGIN(0); return A; }\n<<EOF>> yyterminate();", "a", "A:"),
    ("%x S\n%%\na { BEGIN(S); return A; }\n<<EOF>> return 0;", "a", "A:a"),
    ("%%\na return A;\nq yyterminate();", "aqa", "A:a"),
    // Actions that move the cut.
    ("%%\nab REJECT;\na return A;\nb return B;", "ab", "A:a B:b"),
    ("%%\na yymore();\nb return B;", "aabb", "B:aab B:b"),
    ("%%\nabc { yyless(1); return A; }\nbcd { yyless(yyleng - 1); return B; }\nd return C;", "abcd", "A:a B:bc C:d"),
    ("%x S\n%%\na { yyless(0); BEGIN(S); }\n<S>^a return A;\n<S>a { BEGIN(0); return B; }", "a", "B:a"),
    ("%x S\n%%\n\" \" ;\n. { unput(yytext[0]); BEGIN(S); }\n<S>a+ return A;", "   aa", "A:aa"),
    ("%{\nvoid enter(int);\n%}\n%x S\n%%\nab enter(S);\n<S>b return B;\n%%\nvoid enter(int c) { BEGIN(c); }", "abb", "B:b"),
    ("%%\n[-+] return yytext[0];\n\\* return *yytext;", "+*", "'+':+ '*':*"),
    // Layout and patterns.
    ("%top {\n int t[] = {1};\n}\n int m;\n int n;\nd[0-9]\n%%\n  int k = 0;\n[a-z]+|{d} return A;", "int1", "A:int A:1"),
    ("%%\n[^[]+ return A;\n[][] return B;", "a][", "A:a] B:["),
    ("%%\n[a-z]{-}[b]{+}[0] return A;\n[[:DIGIT:]] return B;\n\\x9|\"\\d\\u\" return C;", "ab01\t", "A:a ?:b A:0 B:1 C:\t"),
    ("%%\n(?x: a # /* one\n two */\n | b )(?# three\n) return A;", "a#b", "A:a# A:b"),
    ("%option posix-compat\n%%\nab{2}c return A;", "ababcabbc", "A:ababc ?:abbc"),
    // UTF-8, spelled as bytes.
    ("u [\\x80-\\xbf]\n%%\n№ return C;\n[\\xc2-\\xdf]{u} return A;\n[\\xe0-\\xef]{u}{2} return B;", "яé—№", "A:я A:é B:— C:№"),
    ("%option caseless\n%%\n[a-z\\200-\\377]+/1 return A;\n1 ;", "Aя😀1", "A:Aя😀"),
];

#[test]
fn the_cases() {
    for (rules, text, expected) in CASES {
        assert_eq!(cut(rules, text), *expected, "{rules}");
    }
}

#[test]
#[ignore = "needs flex and a C compiler"]
fn flex_gives_the_same_for_the_cases() {
    for (rules, text, expected) in CASES {
        assert_eq!(cut_by_flex(rules, &[text]), [*expected], "{rules}");
    }
}

#[test]
#[ignore = "needs flex and a C compiler"]
fn seeded_rules() {
    let mut rng = Rng::with_seed(16);
    for _ in 0..crate::scaled(20) {
        let rules: String = (0..rng.usize(3..12)).map(|_| rule(&mut rng)).collect();
        let rules = format!("%s S\n%x T\n%%\n{rules}<T>\\n BEGIN(0);");
        // Long runs take scans past the places where they are remembered.
        let mut run = |_| {
            let count = rng.choice([1, 1, 1, 2, 3, 150]).unwrap();
            rng.choice(["a", "a", "b", "c", "ab", "\n"])
                .unwrap()
                .repeat(count)
        };
        let texts = [(); 8].map(|()| (0..40).map(&mut run).collect::<String>());
        let texts = texts.each_ref().map(String::as_str);
        for (text, expected) in texts.iter().zip(cut_by_flex(&rules, &texts)) {
            assert_eq!(cut(&rules, text), expected, "{rules}\non {text:?}");
        }
    }
}

/// Its token is never empty, since flex could loop on that.
fn rule(rng: &mut Rng) -> String {
    let mut pick = |choices: &[&'static str]| *rng.choice(choices).unwrap();
    let parts = [
        "", "a", "b", "c", "a*", "b+", "[ab]*", "(ab)*", "(aa)*", "(a*c)?", "[^c]*c",
    ];
    let conditions = pick(&["", "", "<S>", "<T>", "<S,T>", "<*>"]);
    let head = [
        pick(&["", "", "", "^"]),
        pick(&["a", "b", "[ab]", "."]),
        pick(&parts),
    ]
    .concat();
    let trail = match pick(&["", "$", "/", "/"]) {
        "/" => ["/", pick(&parts), pick(&parts[1..])].concat(),
        other => other.to_owned(),
    };
    let change = pick(&[
        "",
        "",
        "",
        "BEGIN(S);",
        "BEGIN(T);",
        "BEGIN(INITIAL);",
        "yyless(1);",
    ]);
    let token = pick(&["A", "B", "C", "D", "E", "F"]);
    format!("{conditions}{head}{trail} {{ {change} return {token}; }}\n")
}

/// What [`cut`] should give for each text.
fn cut_by_flex(rules: &str, texts: &[&str]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let run = |program: &str, arguments: &[&str]| {
        let output = Command::new(program)
            .args(arguments)
            .current_dir(&folder)
            .output();
        let output = output.unwrap_or_else(|error| panic!("{program}: {error}"));
        assert!(output.status.success(), "{rules}\n{output:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    let rules = format!("%option noyywrap stack 8bit\n{rules}\n");
    fs::write(folder.path().join("rules.l"), rules).unwrap();
    fs::write(folder.path().join("driver.c"), DRIVER).unwrap();
    run("flex", &["rules.l"]);
    run("cc", &["-o", "scanner", "driver.c"]);
    let scanner = folder.path().join("scanner");
    let cut = |&text| {
        run(scanner.to_str().unwrap(), &[text])
            .trim_start()
            .to_owned()
    };
    texts.iter().map(cut).collect()
}
