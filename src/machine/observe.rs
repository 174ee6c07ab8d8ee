//! Watching a run from outside the crate.

use super::events::{Deed, Watch};
use super::state::Machine;
use crate::firmware::tables::Channel;

/// A message that has arrived.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Delivery {
    /// When it arrived.
    pub instant: u64,
    /// The ray and the cell, from 1, that it reached. `None` is the processor.
    pub cell: Option<(String, u64)>,
    /// The channel that it came by.
    pub channel: Channel,
    /// The words of its type.
    pub kind: String,
    /// Its value, or the first of its fields, in cell order.
    pub value: String,
    /// All its fields, as people write them: the number of a range in ordinary digit order, a
    /// state by its name, and `""` for empty.
    pub fields: Vec<String>,
}

/// How a run has been carried out so far.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Usage {
    /// What has run the planes kernel's code, if there is any.
    pub backend: Option<String>,
    /// The instants of packed blocks that were run one at a time.
    pub packed_instants: u64,
    /// The tiles that were run.
    pub tiles: u64,
    /// The epochs that were kept.
    pub epochs: u64,
    /// Those that were run again an instant at a time.
    pub abandoned_epochs: u64,
}

impl Machine {
    /// Which kernels and which back end have run.
    #[doc(hidden)]
    pub fn usage(&self) -> Usage {
        let planes = &self.lead.planes;
        Usage {
            backend: planes.cache.backend.map(|it| it.to_string()),
            packed_instants: planes.instants,
            tiles: planes.tiles,
            epochs: self.tiling.epochs,
            abandoned_epochs: self.tiling.abandoned,
        }
    }

    /// Starts or stops keeping every message that arrives. They pile up until they are taken, and
    /// the machine runs on its scalar kernel meanwhile.
    ///
    /// ```
    /// use mka::{Config, Inputs, Machine, Program, Source};
    ///
    /// let program = Program::load(&Source::new("stop.si", ".;"))?;
    /// let mut machine = Machine::new(&program, &Inputs::new(), &Config::default())?;
    /// machine.observe(true);
    /// let report = machine.run();
    /// assert_eq!(Some(machine.take_deliveries().len() as u64), report.messages);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn observe(&mut self, is_on: bool) {
        self.watch(is_on.then(Watch::everything));
    }

    /// The messages kept since the last call, in the order in which their nodes ran.
    pub fn take_deliveries(&mut self) -> Vec<Delivery> {
        let events = self.take_events().into_iter();
        let deliveries = events.filter_map(|event| {
            let Deed::Took { message, .. } = event.deed else {
                return None;
            };
            Some(Delivery {
                instant: event.instant,
                cell: (event.node).map(|node| (self.ray_name(node.ray).to_owned(), node.cell)),
                channel: message.channel,
                kind: self.rules.firmware.types[usize::from(message.kind.0)]
                    .name
                    .clone(),
                value: message.value().iter().collect(),
                fields: message.written(&self.rules.firmware),
            })
        });
        deliveries.collect()
    }

    /// The string that the ray `name` holds now, in cell order. `None` if it is endless, or if
    /// there is no such ray.
    pub fn string(&self, name: &str) -> Option<String> {
        self.processor
            .rays
            .string(self.ray_named(name)?, &self.lead)
    }

    /// As `cell_registers`, with each value written as in [`Delivery::fields`].
    #[doc(hidden)]
    pub fn cell_values(&self, ray: &str, cell: u64) -> Vec<String> {
        let registers = self.ray_named(ray).map(|ray| self.cell(ray, cell));
        let values = registers.into_iter().flatten();
        values.map(|it| self.rules.firmware.plain(it)).collect()
    }

    /// The registers of a cell, which counts from 1: `rv`, `sv`, then those declared.
    #[doc(hidden)]
    pub fn cell_registers(&self, ray: &str, cell: u64) -> Vec<Option<char>> {
        let registers = self.ray_named(ray).map(|ray| self.cell(ray, cell));
        registers.iter().flatten().map(|it| it.char()).collect()
    }
}
