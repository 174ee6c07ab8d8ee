//! The requests by name, and what `help` says of each.

use crate::syntax::suggest::{quoted, suggest};

#[derive(Debug)]
pub(super) struct Topic {
    /// Starts with its name.
    pub(super) usage: &'static str,
    /// The first is the one that `help` lists.
    aliases: &'static [&'static str],
    /// A line for the list, then more for `help NAME`.
    text: &'static str,
}

const fn topic(usage: &'static str, aliases: &'static [&'static str], text: &'static str) -> Topic {
    Topic {
        usage,
        aliases,
        text,
    }
}

#[rustfmt::skip]
pub(super) const TOPICS: &[Topic] = &[
    topic("next [N]", &["n"], "run to the start of the next SI command
In a driver, to the next instant in which it begins a statement."),
    topic("step [N] [instant|moment|command]", &["s"], "go forward, by default one instant
Instants in which nothing is due are passed over. A moment is 16 instants.
  step 5      step moment      step 3 m"),
    topic("back [N] [instant|moment|command]", &[], "go back, by default as the last step went
No breakpoint stops it, and it works after a fault too.
  back      back 2 commands"),
    topic("continue", &["c", "run"], "run to a breakpoint, a fault or the end
Ctrl-C stops it too."),
    topic("goto INSTANT", &[], "go to an instant, forward or back
No breakpoint stops it."),
    topic("restart", &[], "go back to the start
The breakpoints stay."),
    topic("break [LINE|FILE:LINE|LABEL|message TYPE]", &["b"], "set a breakpoint, or list them
  break 12                    a line of the program
  break rom.hsi:20            a line of the ROM, or of a handler
  break Loop                  the command after the label [Loop]
  break message found         any message of the type /# found #/
  break message found on x    the same on the ray x; Proc is the processor"),
    topic("watch RAY [CELL] [REGISTER]|REGISTER", &["w"], "stop when a cell or a processor register changes
  watch x 3        any register of cell 3
  watch x 3 rv     its symbol
  watch x p1       that register in any cell
  watch Count      a register of the processor; also watch Proc Count"),
    topic("delete [N]", &["d"], "remove breakpoint N, or all"),
    topic("print [NAME]...", &["p", "rays"], "strings of rays or processor registers
With no name, every ray of the program."),
    topic("ray RAY [FIRST[..LAST]]", &["r"], "a ray's cells, pointers and messages
An empty cell is ·, and a space is ␣. A register that has its first value in all
the cells shown gets no row. A * marks a node at which something is due, and **
one with more than that.
  ray x      ray Program 100      ray x 5..9"),
    topic("processor", &["proc", "registers"], "its mode, place in the ROM and registers"),
    topic("messages", &["m"], "all messages in flight"),
    topic("events", &["e"], "what happened in this instant"),
    topic("list [LINE|FILE:LINE|rom]", &["l"], "the source round a line"),
    topic("where", &[], "the instant, the command and any fault"),
    topic("display REQUEST|off", &[], "show something after every move
  display ray x      display print Out      display off"),
    topic("help [REQUEST]", &["h", "?"], "this list, or more on one request"),
    topic("quit", &["q", "exit"], "leave; so does Ctrl-D"),
];

impl Topic {
    pub(super) fn name(&self) -> &'static str {
        self.usage.split(' ').next().unwrap_or_default()
    }
}

/// By its name, an alias, or a start that no other name has.
pub(super) fn find(word: &str) -> Result<&'static Topic, String> {
    let word = word.to_lowercase();
    let is_called = |topic: &&Topic| topic.name() == word || topic.aliases.contains(&&*word);
    let begun = TOPICS.iter().filter(|it| it.name().starts_with(&word));
    match (TOPICS.iter().find(is_called), &Vec::from_iter(begun)[..]) {
        (Some(topic), _) | (None, &[topic]) => Ok(topic),
        _ => {
            let advice = suggest(&word, TOPICS.iter().map(Topic::name));
            let advice = advice.as_deref().unwrap_or("`help` lists them");
            Err(format!("there is no request {}; {advice}", quoted(&word)))
        }
    }
}

pub(super) fn text(topic: Option<&Topic>) -> Vec<String> {
    if let Some(Topic { usage, text, .. }) = topic {
        let (summary, more) = text.split_once('\n').unwrap_or((text, ""));
        return vec![format!("{usage}: {summary}\n{more}")];
    }
    let row = |topic: &Topic| {
        let alias = topic.aliases.first().unwrap_or(&"");
        let summary = topic.text.lines().next().unwrap_or_default();
        format!("{:<10} {alias:<5} {summary}", topic.name())
    };
    let last = "`help break` and the like give the arguments. Enter repeats a step.";
    TOPICS.iter().map(row).chain([last.to_owned()]).collect()
}
