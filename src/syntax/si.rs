//! The commands of standard and hardware SI.

use super::cursor::{Cursor, Parsed};
use super::lexer::Kind;
use super::tree::{Action, Declaration, Section, Statement};

pub(super) fn file(cursor: &mut Cursor<'_, '_>) {
    while cursor.begin() {
        if let Err(problem) = command(cursor) {
            cursor.recover(problem);
        }
    }
}

fn command(cursor: &mut Cursor<'_, '_>) -> Parsed<()> {
    if cursor.at_keyword("register") && cursor.next.kind == Kind::Name {
        cursor.hardware_only(cursor.token.span, "`register`")?;
        cursor.take();
        let names = cursor.list(|cursor| cursor.name("a register's name"))?;
        cursor.tree.registers.push(Declaration {
            section: Section::Processor,
            names,
            values: Vec::new(),
        });
        return cursor.expect(';');
    }
    let action = if cursor.eat('.') {
        Action::Stop
    } else if cursor.eat('[') {
        let name = cursor.name("a label's name, which starts with a letter")?;
        cursor.expect(']')?;
        Action::Label(name)
    } else {
        cursor.action()?
    };
    let closed = cursor.expect(';');
    // With the `;` missing only at a line's end, the command is whole and worth checking.
    if closed.is_ok() || cursor.is_on_new_line() {
        let span = cursor.so_far();
        cursor.tree.commands.push(Statement { span, action });
    }
    closed
}
