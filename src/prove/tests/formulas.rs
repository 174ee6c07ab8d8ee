//! Seeded random drivers that compute in the processor, and send the result to heads that fit only
//! some values. A set of results that the model makes too small then gives a false proof.

use fastrand::Rng;

use super::Protocol;

const SOURCES: &str = "x; y; x.rv; y.Next; len(x); len(y) % 3; len(x) % 13; min(len(y), 12); len(x) + 2; \
    0; 1; 9; 10; 18446744073709551615; 18446744073709551616; Const(a); Const(ab); Const(!a); ChrEmpty";

const FORMULAS: &str = "A + B; A - B; A * B; A / B; A % B; A >> B; A << B % 70; A & B; A | B; A ^ B; min(A, B); \
    max(A, B); Add(A, B, 7); Sub(A, B, 7); Mul(A, 3, B); Div(A, B, 7); Rem(A, B, 7); Next(A); Previous(A); len(A); \
    Chr(A); Code(A); Reverse(A); Comp(A, B); (A < B); (A >= B); (A = B); from(A, B); str(A, 1, B); find(A, B, 0); \
    Match(A, Const(a*)); Find(A, Const(b)); Extract(A, Const(a+)); A";

const OPERANDS: &str = "0; 1; 2; 6; 7; 10; 12; 13; Const(a); Const(ab); ChrEmpty; A; B";

fn one_of<'a>(rng: &mut Rng, choices: &'a str) -> &'a str {
    rng.choice(Vec::from_iter(choices.split("; "))).unwrap()
}

fn guard(rng: &mut Rng) -> String {
    match rng.u8(..6) {
        0 => one_of(rng, "IsNum(v); NotNum(v); IsFlag(v); NotFlag(v)").to_owned(),
        _ => format!(
            "v {} {}",
            one_of(rng, "!=; !=; <; <=; >; >="),
            one_of(rng, OPERANDS)
        ),
    }
}

pub(super) fn protocol(rng: &mut Rng) -> Protocol {
    let mut driver = "//! input x, y: text\nregister A, B, C;\n".to_owned();
    driver += &format!(
        "A = {}; B = {};\n",
        one_of(rng, SOURCES),
        one_of(rng, SOURCES)
    );
    for _ in 0..rng.usize(1..=2) {
        let (pause, place) = (
            one_of(rng, "wait_0;; ; "),
            one_of(rng, "C; C; C; C(); C(2)"),
        );
        driver += &format!("{pause} {place} = {};\n", one_of(rng, FORMULAS));
        driver += one_of(rng, "A = C;; B = C;; ");
    }
    driver += "\nSendTo_0 Proc (/# m #/, C); Setmode SMAU;\n.;\n";
    // In the body, the second test comes after the first on the same values.
    let handlers = match rng.bool() {
        true => format!("processor:\n(/# m #/, v), {}\n    Setmode SI\n", guard(rng)),
        false => format!(
            "processor:\n(/# m #/, v)\n    if {}, {}\n        SendTo_0 Proc (/# m #/, v)\n    Setmode SI\n",
            guard(rng),
            guard(rng)
        ),
    };
    Protocol { driver, handlers }
}
