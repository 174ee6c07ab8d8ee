//! The loom models, a test each. With `--show-output` each prints what it explored.

mod controls;
mod endings;
mod epochs;
mod protocols;
mod rom;
mod scheduling;

use loom_tests::{Checked, Model};
use mka::{Inputs, Loader, Source};

/// A model of `driver` on the stock firmware, with `handlers` besides.
fn model(driver: &str, handlers: &str, inputs: &[(&str, &str)]) -> Model {
    let loader = Loader::new().smau(Source::new("model.smau", handlers));
    let program = loader.load(&Source::new("model.hsi", driver));
    let add = |inputs: Inputs, &(ray, text): &(&str, &str)| inputs.text(ray, text);
    let inputs = inputs.iter().fold(Inputs::new(), add);
    Model::new(&program.unwrap_or_else(|error| panic!("{error}")), inputs)
}

/// Pops a shadow until it is empty, so that messages cross block edges both ways.
fn queue() -> Model {
    let driver = "//! output Out: text
        x.SRegister = Const(abc);
        Source = Const(x);
        Target = Const(Out);
        SendTo_0 Proc (/# move the shadow #/, ChrEmpty); Setmode SMAU;
        .;";
    model(driver, "", &[])
}

#[track_caller]
fn check(model: Model) -> Checked {
    let began = std::time::Instant::now();
    let checked = model.check().unwrap_or_else(|failure| panic!("{failure}"));
    let thread = std::thread::current();
    let name = thread.name().unwrap_or_default();
    let Checked { windows, tally, .. } = checked;
    println!(
        "{name}: {windows} windows in {:.1?}, {tally:?}",
        began.elapsed()
    );
    checked
}

impl Expectations for Checked {
    #[track_caller]
    fn assert_halts_with(&self, ray: &str, string: &str) {
        assert_eq!(self.report.error, None);
        assert_eq!(self.report.ray(ray), Some(string));
    }

    fn arrivals(&self, kind: &str) -> Vec<(u64, u64)> {
        let of_kind = self.deliveries.iter().filter(|it| it.kind == kind);
        let at_cells = of_kind.filter_map(|it| Some((it.instant, it.cell.as_ref()?.1)));
        at_cells.collect()
    }
}

/// For showing that a model has the situation that it is named for.
trait Expectations {
    fn assert_halts_with(&self, ray: &str, string: &str);
    /// The instant and the cell of each message of this type.
    fn arrivals(&self, kind: &str) -> Vec<(u64, u64)>;
}
