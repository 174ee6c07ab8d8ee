//! `--against-command`, with references written for the shell.

use crate::Folder;

const COPY: &str = "//! input x: text\n//! output Out: text\nOut = x; .;";
/// Answers `{"x":…}` with `{"Out":…}`.
const ECHO: &str = r#"while read -r line; do printf '{"Out":%s\n' "${line#*:}"; done"#;

/// The exit status, and standard output followed by standard error.
fn against(folder: &Folder, command: &str, flags: &str) -> (i32, String) {
    let arguments = ["p.hsi", "--against-command", command];
    let output = folder.check_with(arguments.into_iter().chain(flags.split_whitespace()));
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), text)
}

#[test]
fn it_is_started_once_and_asked_each_input_once_in_one_order() {
    let folder = Folder::of_protocol(COPY, "");
    let command = format!("echo started >> log; tee -a log | {ECHO}");
    let logs = [1, 4].map(|threads| {
        let flags = format!("--alphabet é\" --max-length 6 --threads {threads}");
        let folder = Folder::of_protocol(COPY, "");
        let (status, text) = against(&folder, &command, &flags);
        assert_eq!(status, 0, "{text}");
        folder.read("log").unwrap()
    });
    assert_eq!(logs[0], logs[1]);
    let mut lines = Vec::from_iter(logs[0].lines());
    assert_eq!(lines[..2], ["started", r#"{"x":""}"#]);
    assert_eq!(lines.len(), 1 + 127);
    lines.sort_unstable();
    lines.dedup();
    assert_eq!(lines.len(), 1 + 127);

    let wrong = folder.changed("p.hsi", "= x", "= str(x, 1, 2)");
    let (status, text) = against(&wrong, ECHO, "--alphabet ab");
    assert_eq!(status, 1);
    assert!(
        text.contains(r#"`Out` holds "aa", and should hold "aaa""#),
        "{text}"
    );
}

#[test]
fn numbers_are_in_ordinary_digit_order_both_ways() {
    let driver = "//! input n: number\n//! output Out: number\nOut = Add(n, n); .;";
    let folder = Folder::of_protocol(driver, "");
    let answering = |answer: &str| {
        let script = format!(r#"IFS='"'; while read -r _ _ _ n _; do echo "{answer}"; done"#);
        against(&folder, &script, "--alphabet n=0169 --max-digits 2")
    };
    assert_eq!(answering(r#"{\"Out\": $((2 * n))}"#).0, 0);
    assert_eq!(answering(r#"{\"Out\": \"$((2 * n))\", \"n\": 0}"#).0, 0);
    let (status, text) = answering(r#"{\"Out\": $((n == 16 ? 41 : 2 * n))}"#);
    assert_eq!(status, 1);
    assert!(
        text.contains("`Out` holds 32, and should hold 41"),
        "{text}"
    );
    for value in [r#"\"00\""#, "-1", "0.5", "18446744073709551616", "[]"] {
        let (status, text) = answering(&format!(r#"{{\"Out\": {value}}}"#));
        assert_eq!(status, 2);
        assert!(text.contains("`Out` must be a string of digits"), "{text}");
    }
}

#[test]
fn it_is_not_asked_about_an_input_that_the_driver_refuses() {
    let refusal = "register L; L = len(x); L = Div(1, L); Out = x";
    let folder = Folder::of_protocol(&COPY.replace("Out = x", refusal), "");
    let (status, text) = against(
        &folder,
        &format!("tee log | {ECHO}"),
        "--alphabet a --max-length 1",
    );
    assert_eq!(status, 0, "{text}");
    assert_eq!(folder.read("log").unwrap(), "{\"x\":\"a\"}\n");
}

#[test]
fn one_that_dies_hangs_or_talks_nonsense_is_explained() {
    let folder = Folder::of_protocol(COPY, "");
    let dies_later = r#"read -r _; echo '{"Out":""}'; read -r _; echo why >&2; exit 7"#;
    for (command, words) in [
        (
            "no-such-program",
            "ended without an answer (exit status: 127)",
        ),
        (dies_later, "why\nerror: the reference"),
        (dies_later, "(exit status: 7)\n  question  {\"x\":\"a\"}"),
        ("exec >&-; sleep 600", "closed its output"),
        (
            "echo hello",
            "no JSON object on one line\n  question  {\"x\":\"\"}\n  answer    hello",
        ),
        ("echo '[]'", "no JSON object"),
        (
            r#"printf '{"Out":""}\n{"Out":""}\n'"#,
            "no JSON object on one line",
        ),
        (r"printf '\377\n'", "valid UTF-8"),
        ("yes | tr -d '\n'", "longer than 16 MiB"),
        ("cat", "it lacks the output `Out`"),
        (r#"echo '{"Out":1}'"#, "`Out` must be a string"),
    ] {
        let (status, text) = against(&folder, command, "--alphabet a --against-timeout 120");
        assert_eq!(status, 2, "{command}: {text}");
        assert!(text.contains(words), "{command}: {text}");
    }
    // The output is read to its end, so a `sleep` that lived on would hold this test up.
    let (status, text) = against(&folder, "sleep 600 | sleep 600", "--against-timeout 0.1");
    assert_eq!(status, 3);
    assert!(text.contains("did not answer within 0.1 s"), "{text}");
}

#[test]
fn with_no_declared_output_the_answer_says_which_rays_count() {
    let folder = Folder::of_protocol("Out = x; .;", "");
    for (answer, status, words) in [
        (r#"{"Out":"a","x":"a"}"#, 0, "Passed"),
        (r#"{"x":"b"}"#, 1, r#"`x` holds "a", and should hold "b""#),
        (r#"{"out":"a"}"#, 2, "p.hsi has no ray `out`"),
        ("{}", 2, "it names no ray"),
    ] {
        let found = against(&folder, &format!("echo '{answer}'"), "x=a Out=b");
        assert!(found.0 == status && found.1.contains(words), "{found:?}");
    }
}
