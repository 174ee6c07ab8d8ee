//! Faults that hang on a long string in the processor.

use super::{Protocol, trials, unopposed_proof};
use crate::prove::FIRST_SHARE;
use crate::{Config, Inputs, Machine};

/// Whether it is proved, and whether it faults on this `x`.
fn verdicts(driver: &str, handlers: &str, x: &str) -> (bool, bool) {
    let protocol = Protocol {
        driver: format!("//! input x: text\nregister A;\n{driver}"),
        handlers: handlers.to_owned(),
    };
    let (scope, inputs) = (protocol.scope().unwrap(), Inputs::new().text("x", x));
    let mut machine = Machine::new(&scope.program, &inputs, &Config::default()).unwrap();
    let error = machine.run().error;
    (
        unopposed_proof(&scope, FIRST_SHARE).is_some(),
        error.is_some_and(|it| trials::is_one_of_the_four(&it)),
    )
}

#[test]
fn only_a_long_string_lies_between_two_neighbouring_symbols() {
    let verdicts = |last_test| {
        let handlers = format!(
            "processor:\n(/# test #/, _)\n    if A < Const(m), A > Const(l), {last_test}\n        \
             SendTo_0 x (/# unheard of #/, 0)\n    Setmode SI\n"
        );
        verdicts(
            "A = x; SendTo_0 Proc (/# test #/, 0); Setmode SMAU; .;",
            &handlers,
            "la",
        )
    };
    assert_eq!(verdicts("A != Const(m)"), (false, true));
    assert_eq!(verdicts("A > Const(m)"), (true, false));
}

#[test]
fn a_constant_that_is_too_wide_stops_the_driver_before_it_prepares_a_cell() {
    let verdicts = |width| {
        let constant = "a".repeat(width);
        let driver = format!("SendTo_0 x (/# go #/, 0); A = Const({constant}); x.rv = 1; .;");
        verdicts(&driver, "cell:\n(/# go #/, _), rv = 1\n", "")
    };
    assert_eq!(
        verdicts(Config::default().register_width + 1),
        (false, true)
    );
    assert_eq!(verdicts(2), (true, false));
}
