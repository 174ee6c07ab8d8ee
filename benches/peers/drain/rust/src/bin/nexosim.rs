//! The drain workload with a NeXosim model a cell: `nexosim N THREADS`. A nanosecond is a quarter
//! moment.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use nexosim::model::{Context, Model, schedulable};
use nexosim::ports::{EventSource, Output};
use nexosim::simulation::{Mailbox, SimInit};
use nexosim::time::MonotonicTime;
use serde::{Deserialize, Serialize};

static SUM: AtomicU64 = AtomicU64::new(0);

#[derive(Default, Serialize, Deserialize)]
pub struct Cell {
    symbol: u8,
    is_first: bool,
    next: Output<()>,
    previous: Output<u8>,
}

#[Model]
impl Cell {
    #[nexosim(schedulable)]
    pub fn pop(&mut self, _: (), context: &Context<Self>) {
        let [quarter, half, moment] = [1, 2, 4].map(Duration::from_nanos);
        if self.is_first {
            let sum = SUM.load(Relaxed).wrapping_mul(31);
            SUM.store(sum.wrapping_add(self.symbol.into()), Relaxed);
            if self.symbol != 0 {
                (context.schedule_event(moment, schedulable!(Self::pop), ())).unwrap();
            }
        } else {
            (context.schedule_event(quarter, schedulable!(Self::hand_in), self.symbol)).unwrap();
        }
        if self.symbol != 0 {
            (context.schedule_event(half, schedulable!(Self::pass_on), ())).unwrap();
        }
    }

    pub fn take(&mut self, symbol: u8) {
        self.symbol = symbol;
    }

    #[nexosim(schedulable)]
    async fn hand_in(&mut self, symbol: u8) {
        self.previous.send(symbol).await;
    }

    #[nexosim(schedulable)]
    async fn pass_on(&mut self, _: ()) {
        self.next.send(()).await;
    }
}

fn main() {
    let argument = |index| std::env::args().nth(index).unwrap().parse().unwrap();
    let [count, threads]: [usize; 2] = [1, 2].map(argument);
    let mailboxes: Vec<Mailbox<Cell>> = (0..=count).map(|_| Mailbox::new()).collect();
    let mut cells: Vec<Cell> = (0..=count).map(|_| Cell::default()).collect();
    cells[0].is_first = true;
    for index in 0..count {
        cells[index].symbol = 1 + (index % 26) as u8;
        cells[index].next.connect(Cell::pop, &mailboxes[index + 1]);
        (cells[index + 1].previous).connect(Cell::take, &mailboxes[index]);
    }
    let mut bench = SimInit::with_num_threads(threads);
    let first_pop = EventSource::new().connect(Cell::pop, &mailboxes[0]);
    let first_pop = first_pop.register(&mut bench);
    for (cell, mailbox) in cells.into_iter().zip(mailboxes) {
        bench = bench.add_model(cell, mailbox, "cell");
    }
    let mut simulation = bench.init(MonotonicTime::EPOCH).unwrap();
    let start = Instant::now();
    simulation.process_event(&first_pop, ()).unwrap();
    let end = Duration::from_nanos(4 * count as u64 + 8);
    simulation.step_until(end).unwrap();
    let (sum, seconds) = (SUM.load(Relaxed), start.elapsed().as_secs_f64());
    println!(r#"{{"sum": {sum}, "seconds": {seconds}}}"#);
}
