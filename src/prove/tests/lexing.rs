//! What the model says of a command with unknown names must hold for real names. A random chain of
//! string functions runs on one real command, and a ROM that faults on just that result must not be
//! proved.

use fastrand::Rng;

use super::unopposed_proof;
use crate::check::InputDomain;
use crate::prove::{FIRST_SHARE, Scope};
use crate::{Config, Inputs, Loader, Machine, Program, Source, rounds};

const NAMES: [&str; 6] = ["x", "ab", "goto", "a_-1", "ж", "a_longer_name"];
const TEXTS: [&str; 2] = ["A", "B"];
const NUMBERS: [&str; 2] = ["I", "J"];

/// It leaves one form of command in `A` and `B`, and stops on all others.
const FETCH: &str = "\
register A, B, I, J, Branch, Wanted;
wait_0; A = Program; Program.SRegister = A; A = Program.SRegister;
I = find(A, Const(=), 0); B = from(A, I); B = str(B, 1, 5);
Branch = Const(Function); Branch() = Comp(B, Const(=str()); goto Branch; .;
[Function0]; B = Const((); B() = ChrClosing; I = find(A, B, 0);
Branch = Const(Place); Branch() = Comp(I, 0); goto Branch; .;
[Place0]; B = A; I = 1; J = 2;
";

fn statement(rng: &mut Rng) -> String {
    let [to, text] = [(); 2].map(|()| rng.choice(TEXTS).unwrap());
    let [count, number] = [(); 2].map(|()| rng.choice(NUMBERS).unwrap());
    let [place, length] = [(); 2].map(|()| {
        rng.choice(["I", "J", "I", "J", "0", "1", "1", "2", "4"])
            .unwrap()
    });
    let wanted = [
        "Const(()",
        "ChrClosing",
        "Const(,)",
        "Const(=)",
        "Const(;)",
        "Const(!)",
        "Const(a)",
    ];
    let wanted = rng.choice(wanted).unwrap();
    match rng.u8(..12) {
        0..4 => format!("{count} = find({text}, {wanted}, {});", rng.u8(..6) / 5),
        4 => format!("{count} = Next({number});"),
        5 => format!("{count} = Previous({number});"),
        6..8 => format!("{to} = from({text}, {place});"),
        8..10 => format!("{to} = str({text}, {place}, {length});"),
        10 => format!("{to}() = {text};"),
        _ => format!(
            "{count} = Comp({text}, {});",
            rng.choice([to, wanted]).unwrap()
        ),
    }
}

fn load(rom: &str, command: &str) -> Program {
    let loader = Loader::new().firmware([Source::new("rom.hsi", format!("{FETCH}{rom} .;"))]);
    loader.load(&Source::new("p.si", command)).expect(rom)
}

/// Whether the proof rules out that `register` holds `string` after the chain.
fn rules_out(chain: &str, register: &str, string: &str) -> bool {
    let symbols = string.chars().map(|symbol| match symbol {
        ')' => "Wanted() = ChrClosing;".to_owned(),
        '\n' => "Wanted() = ChrEnter;".to_owned(),
        _ => format!("Wanted() = Chr({});", u32::from(symbol)),
    });
    let rom = format!(
        "{chain} Wanted = ChrEmpty; {}\nBranch = Const(Is); Branch() = Comp({register}, Wanted); goto Branch; .;\n\
         [Is0]; SendTo_0 Proc (/# unheard of #/, 0);",
        String::from_iter(symbols)
    );
    let scope = Scope::new(&load(&rom, ".;"), &InputDomain::default());
    unopposed_proof(&scope, FIRST_SHARE).is_some()
}

#[test]
fn no_real_result_is_ruled_out() {
    let (seeds, mut wrong_ones_ruled_out) = (rounds::seeds(200), 0);
    for seed in seeds.clone() {
        let mut rng = Rng::with_seed(seed);
        let [x, i, y, j, n] = [(); 5].map(|()| rng.choice(NAMES).unwrap());
        let command = format!("{x}({i}) = str({y}, {j}, {n});");
        let chain = Vec::from_iter((0..rng.usize(1..7)).map(|_| statement(&mut rng)));
        let (register, chain) = (chain[chain.len() - 1][..1].to_owned(), chain.join("\n"));
        // The program's own ray is the only one that a report shows.
        let program = load(
            &format!("{chain} Wanted = Const({x}); @Wanted = {register};"),
            &command,
        );
        let mut machine = Machine::new(&program, &Inputs::new(), &Config::default()).unwrap();
        let report = machine.run();
        assert!(report.error.is_none(), "{chain}");
        let real = report.ray(x).unwrap();
        assert!(
            !rules_out(&chain, &register, real),
            "{command}\n{chain}\ngives {real:?}"
        );
        wrong_ones_ruled_out += u64::from(rules_out(&chain, &register, &format!("{real}!")));
    }
    assert!(
        2 * wrong_ones_ruled_out > seeds.end,
        "{wrong_ones_ruled_out}"
    );
}
