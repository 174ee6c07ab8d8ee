//! A plain Turing machine simulator, as the peer of `turing.si` in the tests and the benchmark.

use std::collections::VecDeque;

/// The steps taken and the non-blanks left, or `None` if the machine needs over `most_steps`.
pub(crate) fn simulate(machine: &str, tape: &str, most_steps: u64) -> Option<(u64, usize)> {
    let rows: Vec<&[u8]> = machine.split('_').map(str::as_bytes).collect();
    let mut tape: VecDeque<u8> = tape.bytes().chain([b'0']).collect();
    let (mut state, mut head, mut steps) = (0, 0, 0);
    while let Some(row) = rows.get(state) {
        steps += 1;
        if steps > most_steps {
            return None;
        }
        let rule = &row[3 * usize::from(tape[head] - b'0')..][..3];
        if rule == b"---" {
            break;
        }
        tape[head] = rule[0];
        state = usize::from(rule[2] - b'A');
        match rule[1] {
            b'L' if head == 0 => tape.push_front(b'0'),
            b'L' => head -= 1,
            _ => head += 1,
        }
        if head == tape.len() {
            tape.push_back(b'0');
        }
    }
    Some((steps, tape.iter().filter(|&&cell| cell != b'0').count()))
}
