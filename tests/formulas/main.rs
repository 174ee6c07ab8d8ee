//! Seeded random expressions, tables and fields, against a model that shares no code with `mka`.

#![allow(unreachable_pub, reason = "the modules of a test")]

mod array;
mod model;
mod random;
mod text;

#[path = "../common/rounds.rs"]
mod rounds;

use mka::internals::Vectors;
use mka::{Config, ErrorKind, Inputs, Kernel, Loader, Machine, Program, Source};

use array::{Array, Outcome};
use model::{Holds, Scene};
use random::Writer;

fn load(driver: &str, handlers: &str) -> Program {
    let loader = Loader::new().firmware([Source::new("p.smau", handlers)]);
    let loaded = loader.load(&Source::new("p.hsi", driver));
    loaded.unwrap_or_else(|error| panic!("{error}\n{handlers}"))
}

/// The scalar kernel, the automatic choice, and the planes kernel on each width that this CPU has.
fn engines() -> Vec<Config> {
    let planes = Vectors::ALL.map(|vectors| (Kernel::Planes, Some(vectors)));
    let all = [(Kernel::Scalar, None), (Kernel::Auto, None)]
        .into_iter()
        .chain(planes);
    let configs = all.map(|(kernel, vectors)| {
        let mut config = Config::default();
        (config.kernel, config.forced.vectors, config.threads) = (kernel, vectors, Some(1));
        config
    });
    let program = load(".;", "");
    configs
        .filter(|it| Machine::new(&program, &Inputs::new(), it).is_ok())
        .collect()
}

fn outcome(program: &Program, row: &str, config: &Config) -> Outcome {
    let mut machine = Machine::new(program, &Inputs::new().text("x", row), config).unwrap();
    if let Some(error) = machine.run().error {
        assert_eq!(error.kind, ErrorKind::Firmware, "{error}");
        return Err((error.instant.unwrap(), error.cell.unwrap()));
    }
    let cells = 1..=row.chars().count() as u64;
    Ok(cells.map(|cell| machine.cell_values("x", cell)).collect())
}

#[test]
fn cells_compute_as_the_model_does_on_every_kernel() {
    let (engines, mut halted, mut late_faults) = (engines(), 0, 0);
    assert!(engines.len() >= 3, "the portable width runs anywhere");
    for seed in rounds::seeds(400) {
        let array = Array::new(seed);
        let (handlers, expected) = (array.smau(), array.expected());
        // Late faults are rare, so only they are run from most seeds.
        let is_late = matches!(expected, Err((array::LATE.., _)));
        if !is_late && seed % 5 != 0 {
            continue;
        }
        let program = load(&array.driver(), &handlers);
        for mut config in engines.iter().cloned() {
            config.block_size = (seed % 3 == 1).then_some(29);
            let found = outcome(&program, &array.row, &config);
            if let (Ok(found), Ok(expected)) = (&found, &expected) {
                for (cell, pair) in (1..).zip(found.iter().zip(expected)) {
                    assert_eq!(
                        pair.0, pair.1,
                        "seed {seed}, cell {cell}, {config:?}\n{handlers}"
                    );
                }
            }
            assert_eq!(
                found.err(),
                expected.as_ref().err().copied(),
                "seed {seed}, {config:?}\n{handlers}"
            );
        }
        halted += usize::from(expected.is_ok());
        late_faults += usize::from(is_late);
    }
    println!("{halted} halted, {late_faults} late faults");
    assert!(
        halted >= 40 && late_faults >= 10,
        "{halted} halted, {late_faults} late faults"
    );
}

#[test]
fn the_processor_computes_as_the_model_does() {
    let mut results = 0;
    for seed in rounds::seeds(1000) {
        let random = fastrand::Rng::with_seed(seed);
        let (tables, numbers, others) = Default::default();
        let mut writer = Writer {
            random,
            caution: 20,
            tables,
            numbers,
            others,
            lets: 0,
        };
        writer.table();
        let whole = Holds::Range(0, u32::MAX.into());
        let given = ["a", "b", "c"].map(|name| {
            let range = writer.range();
            writer.numbers.push((name.to_owned(), u32::MAX.into()));
            (name.to_owned(), writer.member(&range))
        });
        let (guard, result) = ([writer.guard()], writer.number(4).0);
        let (tests, formula) = (text::guards(&guard), text::formula(&result));
        let handlers = format!(
            "processor:\nmessage (1, {0}, {0}, {0})\n{1}(1, a, b, c)\n if {tests}\n  let n = {formula}\n \
             else\n  let n = 0\n Out = n\n Setmode SI",
            text::holds(&whole),
            text::tables(&writer.tables),
        );
        let fields = text::commas(&given, |it| text::value(it.1));
        let program = load(
            &format!("//! output Out: number\nSendTo_0 Proc (1, {fields}); Setmode SMAU; .;"),
            &handlers,
        );
        let report = Machine::new(&program, &Inputs::new(), &Config::default())
            .unwrap()
            .run();
        let scene = Scene {
            tables: &writer.tables,
            registers: &[],
            names: given.into(),
        };
        let expected = scene.hold(&guard).and_then(|holds| match holds {
            true => Ok(scene.value(&result)?.written()),
            false => Ok("0".to_owned()),
        });
        let out = report.ray("Out").filter(|_| report.error.is_none());
        let found = out.map(|digits| String::from_iter(digits.chars().rev()));
        results += usize::from(found.as_ref().is_some_and(|it| it != "0"));
        assert_eq!(
            found,
            expected.ok(),
            "seed {seed}: {fields}\n{handlers}\n{:?}",
            report.error
        );
    }
    assert!(results >= 200, "{results}");
}
