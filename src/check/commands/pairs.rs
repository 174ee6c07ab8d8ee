//! Two commands back to back on the same two rays, so that the second meets what the first has left.

use super::forms::{RAYS, forms};
use super::values::Role;
use crate::check::inputs::pick;

/// A packet needs longer to cross this many cells than the ROM needs to begin the next command.
const LONG: usize = 300;

#[derive(Debug)]
pub(super) struct Pairs {
    /// Those that assign the first ray. The others would only repeat them with the rays exchanged.
    firsts: Vec<String>,
    seconds: Vec<String>,
    /// What the two rays hold. Numbers serve in every role.
    scenes: Vec<[String; 2]>,
}

impl Pairs {
    pub(super) fn new() -> Self {
        let (x, y) = (RAYS[0], RAYS[1]);
        let mut seconds = vec![format!("goto {x};"), format!("goto {y};")];
        for form in forms().iter().filter(|form| form.is_paired) {
            // A constant place lies within a long ray, which no ray's own number would.
            let (places, others) = ([x, y, "2"], [x, y]);
            let choices = form.roles.iter().map(|role| match role {
                Role::Place => &places[..],
                _ => &others[..],
            });
            let count: u64 = choices.clone().map(|it| it.len() as u64).product();
            seconds.extend((0..count).map(|mut number| {
                form.command(choices.clone().map(move |names| *pick(names, &mut number)))
            }));
        }
        let mut firsts = seconds.clone();
        firsts.retain(|command| command.starts_with(x) || *command == seconds[0]);
        firsts.push("goto Const(a); [a];".to_owned());
        seconds.push("goto Const(b); [b];".to_owned());
        let long: String = ('1'..='9').cycle().take(LONG).collect();
        let scenes = [
            ["21", "2"],
            ["1", "01"],
            ["", "1"],
            [&long, "3"],
            ["2", &long],
        ];
        Self {
            firsts,
            seconds,
            scenes: scenes.map(|scene| scene.map(str::to_owned)).into(),
        }
    }

    pub(super) fn count(&self) -> u64 {
        (self.firsts.len() * self.seconds.len() * self.scenes.len()) as u64
    }

    /// The program, and the values of the rays.
    pub(super) fn at(&self, mut number: u64) -> (String, &[String; 2]) {
        let scene = pick(&self.scenes, &mut number);
        let second = pick(&self.seconds, &mut number);
        let first = pick(&self.firsts, &mut number);
        (format!("{first} {second} .;"), scene)
    }
}
