use mka::{Config, Direct, Inputs, ValueKind};

use crate::{load, standard};

#[track_caller]
fn check_text(source: &str, expected: &str) {
    assert_eq!(standard(source).text(), Some(expected));
}

/// What `Out` holds at the end, in cell order.
#[track_caller]
fn check_out(source: &str, expected: &str) {
    let program = standard(&format!("{source}\n.;"));
    let report = Direct::new(&program, &Inputs::new(), &Config::default())
        .unwrap()
        .run();
    assert_eq!(report.ray("Out"), Some(expected), "{source}");
}

#[test]
fn every_form_has_one_spelling() {
    check_text(
        "[ a ] ; GOTO x; x = y; x ( 00 ) = LEN ( y ); x() = ⊖; x(y) = add(x, y, 0) ;.;",
        "[a];\ngoto x;\nx(0)=Value(y);\nx(0)=len(y);\nx()=Value(ChrEmpty);\nx(y)=Add(x,y,0);\n.;\n",
    );
}

#[test]
fn equal_constants_share_a_ray_whose_name_is_free() {
    check_text("k1 = str(12, Const(21), 7);", "k1(0)=str(k2,k2,k3);\n");
}

#[test]
fn a_name_of_the_firmware_gives_way() {
    let program = standard("Command = Command_1; Result = Command;");
    assert_eq!(program.rays(), ["Command", "Command_1", "Result"]);
    let expected = "Command_2(0)=Value(Command_1);\nResult_1(0)=Value(Command_2);\n";
    assert_eq!(program.text(), Some(expected));
}

#[test]
fn no_word_is_reserved() {
    check_out(
        "goto = 1; len = goto; wait_-1 = len; Const = wait_-1; Out = Const;",
        "1",
    );
}

#[test]
fn constants_are_exact() {
    check_out("Out = 321;", "123");
    check_out("Out = 007;", "7");
    check_out("Out = Const( a // b /* c\u{A0}\t);", " a // b /* c\u{A0}\t");
    check_out("Out = Const(f(x) = (1)); Out() = Const(;);", "f(x) = (1);");
    check_out("Out = str(Const(a(b), 2, 2);", "(b");
    check_out("Out = const();", "");
    check_out("Out = ChrClosing; Out() = ChrEnter;", ")\n");
}

#[test]
fn phrases_are_numbers() {
    check_out("Out = Comp(/# Two  words #/, /#two words#/);", "0");
    check_out("Out = Comp(/# a #/, /# b = 1 #/);", "2");
    check_out("Out = /# late #/; x = /# late = 42 #/;", "24");
    check_out("Out = /# a/b # c = 5 #/;", "5");
}

#[test]
fn the_interface() {
    let program = standard(
        "//! Input is read once.\n//! input a, b: number\n//! input t\n//! output Out: text, reversed\n.;",
    );
    let interface = program.interface();
    let inputs: Vec<_> = interface
        .inputs
        .iter()
        .map(|port| (&*port.name, port.kind))
        .collect();
    let (number, text) = (ValueKind::Number, ValueKind::Text);
    assert_eq!(inputs, [("a", number), ("b", number), ("t", text)]);
    assert_eq!(interface.description, "Input is read once.");
    assert_eq!(program.rays(), ["a", "b", "t", "Out"]);
}

#[test]
fn a_driver_sees_the_registers_of_the_protocols_but_not_of_the_rom() {
    let driver = "register r; Source = Const(x); Command = r; Target.Register = 1; .;";
    let program = load(&[("p.hsi", driver)]).unwrap();
    assert_eq!(program.rays(), ["Command", "Target"]);
    assert_eq!(program.text(), None);
}
