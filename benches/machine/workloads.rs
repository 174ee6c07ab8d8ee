//! The programs that are measured, and their inputs.

use mka::{Inputs, Loader, Program, Source};

pub(crate) struct Workload {
    pub(crate) name: &'static str,
    pub(crate) program: Program,
    pub(crate) inputs: fn(usize) -> Inputs,
    /// The largest that is measured.
    pub(crate) size: usize,
}

/// Loads a program and its handlers, by their paths from this folder.
macro_rules! load {
    ($program:literal $(, $handlers:literal)?) => {
        Loader::new()
            $(.smau(Source::new($handlers, include_str!($handlers))))?
            .load(&Source::new($program, include_str!($program)))
            .unwrap()
    };
}

pub(crate) fn all() -> Vec<Workload> {
    let workload = |name, program, size, inputs| Workload {
        name,
        program,
        inputs,
        size,
    };
    let sort = load!(
        "../../programs/protocols/sort.hsi",
        "../../programs/protocols/sort.smau"
    );
    let rule = load!(
        "../../programs/protocols/rule.hsi",
        "../../programs/protocols/rule.smau"
    );
    vec![
        workload("drain", load!("drain.hsi", "drain.smau"), 64_000, on_x),
        workload("copy", load!("copy.si"), 50_000, on_x),
        workload("compare", load!("compare.si"), 50_000, |size| {
            on_x(size).text("y", letters(size))
        }),
        workload("substring", load!("substring.si"), 50_000, |size| {
            on_x(size).number("N", size / 2)
        }),
        workload("rays", load!("rays.hsi", "rays.smau"), 20_000, |size| {
            let rays = ["a", "b", "c", "d", "e", "f", "g", "h"].into_iter();
            rays.fold(Inputs::new(), |inputs, ray| inputs.text(ray, letters(size)))
        }),
        workload("sort", sort, 30_000, on_x),
        workload("rule30", rule, 30_000, |size| {
            let row = format!("{0}1{0}", "0".repeat(size / 2));
            let inputs = Inputs::new().text("row", row).number("rule", 30);
            inputs.number("generations", size)
        }),
        workload("count", load!("count.si"), 300, |size| {
            Inputs::new().number("N", size)
        }),
    ]
}

pub(crate) fn bounce() -> Program {
    load!("bounce.hsi", "bounce.smau")
}

fn on_x(size: usize) -> Inputs {
    Inputs::new().text("x", letters(size))
}

fn letters(count: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..count).map(|_| rng.lowercase()).collect()
}
