//! Users' text, made fit to be shown.

use unicode_general_category::{GeneralCategory, get_general_category};

use crate::firmware::tables::Firmware;
use crate::firmware::value::Value;

/// At most `most` symbols, and an ellipsis if there are more.
pub(super) fn clipped(mut symbols: impl Iterator<Item = char>, most: usize) -> String {
    let mut text: String = symbols.by_ref().take(most).collect();
    text.extend(symbols.next().map(|_| '…'));
    text
}

/// One line, with an escape for each symbol that would be unseen or would disturb its neighbours.
pub(super) fn legible(text: &str) -> String {
    use GeneralCategory::{Control, Format, LineSeparator, ParagraphSeparator, Unassigned};
    let mut shown = String::new();
    for symbol in text.chars() {
        match get_general_category(symbol) {
            Control => shown.extend(symbol.escape_debug()),
            Format | LineSeparator | ParagraphSeparator | Unassigned => {
                shown.extend(symbol.escape_unicode());
            }
            _ => shown.push(symbol),
        }
    }
    shown
}

/// As [`legible`], for source text, whose line ends and tabs are layout.
pub(super) fn legible_lines(text: &str) -> Vec<String> {
    let lines = text.lines();
    Vec::from_iter(lines.map(|line| legible(&line.replace('\t', "    "))))
}

/// As [`legible`], for the value of a message or a register, in which a space must be seen.
pub(super) fn legible_value(value: &str) -> String {
    legible(value).replace(' ', "␣")
}

/// What a register holds, as [`legible_value`] shows it, and `⊖` for empty.
pub(crate) fn shown(firmware: &Firmware, value: Value) -> String {
    match value {
        Value::Empty => "⊖".to_owned(),
        _ => legible_value(&firmware.plain(value)),
    }
}

/// [`legible`] text for the content of an XML or HTML element.
pub(super) fn markup(text: &str) -> String {
    legible(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
