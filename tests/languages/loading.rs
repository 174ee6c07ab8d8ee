use mka::{Program, Source};

#[test]
fn the_stock_firmware_loads_without_a_warning() {
    let program = Program::load(&Source::new("stop.si", ".;")).unwrap_or_else(|e| panic!("{e}"));
    let warnings: Vec<_> = program
        .warnings(&[])
        .iter()
        .map(|w| w.to_string())
        .collect();
    assert!(warnings.is_empty(), "{}", warnings.join("\n"));
}
