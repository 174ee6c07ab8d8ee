//! Value change dumps, read back by wellen.

use std::collections::HashMap;
use std::io::Cursor;

use serde_json::Value;

use super::{HOSTILE, MARKUP, RACE, Run, SHIFT, traced, traced_with_input};

/// Each signal's changes, by its full name.
struct Waves(HashMap<String, Vec<(u64, String)>>);

impl Waves {
    fn read(run: &Run) -> Self {
        let mut file = wellen::simple::read_from_reader(Cursor::new(run.trace.clone())).unwrap();
        let all = file.hierarchy();
        let signals = all
            .all_vars()
            .map(|it| (all[it].full_name(all), all[it].signal_ref()));
        let (names, ids): (Vec<_>, Vec<_>) = signals.unzip();
        file.load_signals(&ids);
        let changes = ids.iter().map(|&id| {
            let changes = file.get_signal(id).unwrap().iter_changes();
            Vec::from_iter(
                changes.map(|(at, value)| (file.time_table()[at as usize], value.to_string())),
            )
        });
        let waves: HashMap<_, _> = names.into_iter().zip(changes).collect();
        assert_eq!(waves.len(), ids.len(), "two signals have one name");
        Self(waves)
    }

    fn of(&self, name: &str) -> Vec<(u64, &str)> {
        Vec::from_iter(self.0[name].iter().map(|(at, value)| (*at, value.as_str())))
    }

    fn at(&self, name: &str, instant: u64) -> &str {
        let mut changes = self.0[name].iter();
        &changes.rfind(|(at, _)| *at <= instant).unwrap().1
    }

    /// A ray's string as it is at `instant`.
    fn string(&self, ray: &str, instant: u64) -> String {
        let names = (1..).map(|cell| format!("rays.{ray}.cell_{cell}.rv"));
        let symbols = names.map(|name| decoded(self.at(&name, instant)));
        symbols.take_while(|symbol| !symbol.is_empty()).collect()
    }
}

fn decoded(word: &str) -> String {
    let escape = regex::Regex::new("<empty>|<U\\+([0-9A-F]+)>").unwrap();
    let symbol = |found: &regex::Captures<'_>| {
        let code = found
            .get(1)
            .map(|it| u32::from_str_radix(it.as_str(), 16).unwrap());
        String::from_iter(code.and_then(char::from_u32))
    };
    escape.replace_all(word, symbol).into_owned()
}

#[test]
fn a_protocol_gives_the_waves_that_its_grids_predict() {
    let waves = Waves::read(&traced(&format!("{SHIFT} x=ab"), "vcd"));
    assert_eq!(waves.of("processor.mode"), [(0, "SMAU"), (76, "stopped")]);
    assert_eq!(waves.of("rays.x.cell_2.rv"), [(0, "b"), (32, "a")]);
    assert_eq!(waves.of("rays.x.cell_3.rv"), [(0, "<empty>"), (64, "b")]);
    let pulse = |at, value| [(0, "<none>"), (at, value), (at + 1, "<none>")];
    assert_eq!(waves.of("rays.x.cell_2.real.type"), pulse(32, "push"));
    assert_eq!(waves.of("rays.x.cell_2.shadow.value"), pulse(68, "b"));
    assert_eq!(waves.of("processor.message.type"), pulse(76, "last"));
}

#[test]
fn the_waves_agree_with_the_report_and_the_lines() {
    let arguments = "programs/examples/first.si Name=Ada --json";
    let run = traced(arguments, "vcd");
    let (waves, report) = (
        Waves::read(&run),
        serde_json::from_str::<Value>(&run.out).unwrap(),
    );
    for (ray, string) in report["rays"].as_object().unwrap() {
        assert_eq!(waves.string(ray, u64::MAX), *string);
    }
    let stop = report["instants"].as_u64().unwrap();
    assert_eq!(waves.of("processor.mode").pop(), Some((stop, "stopped")));
    assert_eq!(
        waves.at("processor.command", stop),
        report["commands"].to_string()
    );
    for line in traced(arguments, "jsonl").lines() {
        let text = |key: &str| line[key].as_str().unwrap();
        let port = line["ray"]
            .as_str()
            .map_or("processor.message".to_owned(), |ray| {
                let ray = ray.replace(|it: char| !it.is_alphanumeric(), "_");
                format!("rays.{ray}.cell_{}.{}", line["cell"], text("channel"))
            });
        let instant = line["instant"].as_u64().unwrap();
        let kind = waves.at(&format!("{port}.type"), instant);
        assert_eq!(kind, text("type").replace(' ', "_"), "{line}");
    }
}

#[test]
fn a_window_opens_on_the_state_of_its_time() {
    let arguments = "programs/examples/first.si Name=Ada";
    let whole = Waves::read(&traced(arguments, "vcd"));
    let flags = "--trace-moments 300..420 --trace-cells 2..9";
    let part = Waves::read(&traced(&format!("{arguments} {flags}"), "vcd"));
    let compared = part
        .0
        .keys()
        .filter(|name| !name.starts_with("processor.message"));
    assert!(compared.clone().count() > 100);
    for name in compared {
        for instant in (300 * 16..421 * 16).step_by(4) {
            assert_eq!(
                part.at(name, instant),
                whole.at(name, instant),
                "{name} at {instant}"
            );
        }
    }
}

#[test]
fn a_conflict_shows_both_messages() {
    let waves = Waves::read(&traced(RACE, "vcd"));
    assert_eq!(
        waves.of("processor.fault"),
        [(0, "<none>"), (128, "conflict")]
    );
    assert_eq!(waves.at("rays.x.cell_8.real.type", 128), "walk<and>run");
}

#[test]
fn symbols_come_back_exactly() {
    let run = traced_with_input(&format!("{MARKUP} --file x=-"), HOSTILE, "vcd");
    let waves = Waves::read(&run);
    assert_eq!(waves.string("x", 0), HOSTILE);
    let kind = decoded(waves.at("rays.x.cell_1.real.type", 16));
    assert_eq!(kind, "<b>\"&</script>_$end");
}

#[test]
fn rays_whose_names_differ_only_in_marks_stay_apart() {
    let program = "Out = Const(+); Out() = Const(-); Out() = Const(a, $end); .;";
    let waves = Waves::read(&traced_with_input("-", program, "vcd"));
    let firsts = waves
        .0
        .iter()
        .filter(|(name, _)| name.starts_with("rays.Const"));
    let firsts = firsts.filter(|(name, _)| name.ends_with("cell_1.rv"));
    let mut firsts = Vec::from_iter(firsts.map(|(_, changes)| &changes[0].1));
    firsts.sort();
    assert_eq!(firsts, ["+", "-", "a"]);
}
