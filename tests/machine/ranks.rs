//! Several ranks give what one process gives. Here they are threads; `.ci/mpi` tries real MPI.

use std::collections::BTreeMap;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::{io, thread};

use mka::internals::{Followers, Leader, Spread, Tiling, Traffic, Transport, follow};
use mka::{Checkpoint, Config, ErrorKind, Inputs, Kernel, Machine, Program, Report, Source};

use crate::case::Case;
use crate::rounds::seeds;
use crate::tiles::stream;
use crate::{config, load};

const TILES: Tiling = Tiling {
    instants: 128,
    tile_cells: 100,
    spare_cells: 0,
};

struct Wires {
    rank: usize,
    /// Both by rank.
    to: Vec<Sender<Vec<u8>>>,
    from: Vec<Receiver<Vec<u8>>>,
    /// The exchanges after which this rank dies.
    life: u64,
}

impl Transport for Wires {
    fn rank(&self) -> usize {
        self.rank
    }

    fn ranks(&self) -> usize {
        self.to.len()
    }

    fn exchange(
        &mut self,
        outgoing: Vec<(usize, Vec<u8>)>,
        senders: &[usize],
    ) -> io::Result<Vec<Vec<u8>>> {
        let gone = |rank| io::Error::other(format!("rank {rank} is gone"));
        self.life = self.life.checked_sub(1).ok_or_else(|| gone(self.rank))?;
        for (rank, bytes) in outgoing {
            self.to[rank].send(bytes).map_err(|_| gone(rank))?;
        }
        let receive = |&rank: &usize| self.from[rank].recv().map_err(|_| gone(rank));
        senders.iter().map(receive).collect()
    }

    /// A channel that is dropped wakes whoever waits on it.
    fn give_up(&mut self) {}
}

fn wires(ranks: usize) -> Vec<Wires> {
    let mut all = Vec::from_iter((0..ranks).map(|rank| Wires {
        rank,
        to: Vec::new(),
        from: Vec::new(),
        life: u64::MAX,
    }));
    for (from, to) in (0..ranks).flat_map(|from| (0..ranks).map(move |to| (from, to))) {
        let (sender, receiver) = channel();
        all[from].to.push(sender);
        all[to].from.push(receiver);
    }
    all
}

fn lead<T>(
    mut wires: Vec<Wires>,
    (machine, spread): (&mut Machine, Option<Spread>),
    run: impl FnOnce(&mut Leader, &mut Machine) -> T,
) -> (T, Traffic) {
    thread::scope(|scope| {
        let followers = Followers::new(wires.remove(0));
        for mut link in wires {
            // Rank 0 notices an error by itself.
            scope.spawn(move || follow(&mut link).inspect_err(|error| println!("{error}")));
        }
        let mut leader = Leader::new(followers, machine, spread).unwrap();
        (run(&mut leader, machine), leader.traffic())
    })
}

fn run_on(ranks: usize, machine: &mut Machine, spread: Option<Spread>) -> (Report, Traffic) {
    lead(wires(ranks), (machine, spread), |leader, machine| {
        leader.run_or_pause(machine, None, |_| true).unwrap()
    })
}

fn spread(seed: u64) -> Option<Spread> {
    Some(Spread {
        idle_cells: [150, 333, 700, 5000][seed as usize / 3 % 4],
        epochs: 1 + seed % 3,
        seed,
    })
}

/// Sizes at which a few thousand cells are many blocks, tiles and ghost zones.
fn small(seed: u64) -> Config {
    let kernel = [Kernel::Planes, Kernel::Scalar, Kernel::Planes, Kernel::Auto][seed as usize % 4];
    let block_size = [130, 50, 260, 1000, 150][seed as usize % 5];
    let mut config = config(kernel, block_size, if seed % 7 == 6 { 2 } else { 1 });
    config.forced.tiling = Some(TILES);
    config
}

#[track_caller]
fn assert_agree(
    program: &Program,
    inputs: &Inputs,
    config: &Config,
    seed: u64,
) -> (Report, Traffic) {
    let machine = || Machine::new(program, inputs, config).unwrap();
    let (report, traffic) = run_on(2 + seed as usize % 3, &mut machine(), spread(seed));
    assert_eq!(report, machine().run(), "seed {seed}");
    (report, traffic)
}

#[test]
fn random_firmware_agrees_on_two_to_four_ranks() {
    let (mut exchanges, mut delivered) = (0, 0);
    for seed in seeds(24) {
        let case = Case::new(seed, 1000, (2000, 400 + 37 * seed % 300));
        let (outcome, _) = case.run_by(small(seed), |machine| {
            let (report, traffic) = run_on(2 + seed as usize % 3, machine, spread(seed));
            (exchanges, delivered) = (exchanges + traffic.exchanges, delivered + traffic.delivered);
            report
        });
        let expected = case.expected();
        assert_eq!(outcome.report, expected.report, "seed {seed}");
        assert!(outcome == expected, "seed {seed}: the cells differ");
    }
    assert!(
        exchanges > 200 && delivered > 100_000,
        "{exchanges}, {delivered}"
    );
}

#[test]
fn a_fault_on_another_rank_is_reported_as_by_one_process() {
    let twice = "SendTo_-4 NextCell (/# probe #/, 1); SendTo_-4 NextCell (/# probe #/, 4)";
    let events = [
        (twice, Some(ErrorKind::Conflict)),
        ("wait_2; wait_1", Some(ErrorKind::Busy)),
        (
            "SendTo_-4 NextCell (/# probe #/, 3)",
            Some(ErrorKind::NoHandler),
        ),
        ("Fault Const(planted)", Some(ErrorKind::Firmware)),
        ("Abort Const(planted)", Some(ErrorKind::Program)),
        ("SendToS_-1 PreviousCell (/# echo #/, Const(e))", None),
        ("wait_-4; rv = Const(ж)", None),
    ];
    let mut replays = 0;
    for seed in seeds(21) {
        let (event, kind) = events[seed as usize / 3 % events.len()];
        // Idle cells change their owner after every 333, so these lie at a border.
        let cell = 665 + seed as usize % 4;
        let x = format!("{}b{}", "a".repeat(cell - 1), "a".repeat(400));
        let program = stream(event, (20 + seed as usize % 9, 60), "");
        let machine =
            || Machine::new(&program, &Inputs::new().text("x", &x), &small(seed)).unwrap();
        let forced = Spread {
            idle_cells: 333,
            epochs: 1,
            seed,
        };
        let (report, traffic) = run_on(2 + seed as usize % 3, &mut machine(), Some(forced));
        assert_eq!(report, machine().run(), "seed {seed}");
        assert_eq!(report.error.map(|it| it.kind), kind, "{event}");
        replays += u64::from(traffic.delivered > 1000 && traffic.replays > 0 && kind.is_some());
    }
    assert!(
        replays >= 12,
        "{replays} faults came while cells were shared"
    );
}

#[test]
fn the_processor_reaches_far_into_shared_rays_and_limits_hold() {
    let inputs = Inputs::new().text("x", "ab".repeat(600));
    let store = format!("x.SRegister = Const({});", "s".repeat(900));
    let heads = format!(
        "{}Out = Ticks;",
        "x.Next = Const(0123456789); Ticks = x.Next; ".repeat(90)
    );
    for (seed, after) in (0..).zip(["Out = x.Register;", &store, &heads]) {
        let program = stream("rv = 1", (0, 500), after);
        let mut config = small(seed);
        // A head may run as far ahead as a register is long.
        config.register_width = if after == heads { 20 } else { 2000 };
        let (report, traffic) = assert_agree(&program, &inputs, &config, 3 + seed);
        assert!(
            report.error.is_none() && traffic.delivered > 0,
            "{report:?} {traffic:?}"
        );
    }
    let (program, endless) = (
        stream("rv = 1", (5, 1500), ""),
        Inputs::new().cycle("x", "aab"),
    );
    let (report, traffic) = assert_agree(&program, &endless, &small(0), 0);
    assert!(
        report.error.is_none() && traffic.delivered > 0,
        "{report:?} {traffic:?}"
    );
    let mut config = small(0);
    config.max_moments = Some(1203);
    let error = assert_agree(&program, &endless, &config, 1).0.error;
    assert_eq!(error.unwrap().kind, ErrorKind::MaxMoments);
    config.max_cells = 1100;
    let error = assert_agree(&program, &endless, &config, 2).0.error;
    assert_eq!(error.unwrap().kind, ErrorKind::MaxCells);
}

#[test]
fn standard_programs_agree() {
    let texts = [
        "Out = x; .;",
        "Out = len(x); y = x; y() = x; .;",
        "Out = x; Out = Div(x, y); .;",
    ];
    let inputs = Inputs::new().text("x", "some cells".repeat(90));
    for seed in seeds(3) {
        let program = Program::load(&Source::new("p.si", texts[seed as usize % 3])).unwrap();
        let mut config = small(4 * seed);
        config.max_commands = (seed % 3 == 1).then_some(2);
        let (_, traffic) = assert_agree(&program, &inputs, &config, seed);
        assert!(traffic.delivered > 1000, "{traffic:?}");
    }
}

#[test]
fn a_paused_run_stands_as_on_one_process_and_resumes_on_other_ranks() {
    let program = stream("rv = 1", (7, 700), "");
    let inputs = Inputs::new().text("x", "aab".repeat(400));
    for seed in seeds(3) {
        let mut alone = Machine::new(&program, &inputs, &small(2 * seed)).unwrap();
        let (mut shared, mut calls) = (alone.clone(), 0);
        let until = Some(16 * (801 + seed % 300));
        let pause = |ranks, machine: &mut Machine, go_on: &mut dyn FnMut() -> bool| {
            lead(wires(ranks), (machine, spread(seed)), |leader, machine| {
                leader.run_or_pause(machine, until, |_| go_on())
            })
        };
        let (refused, _) = pause(2, &mut shared, &mut || {
            calls += 1;
            calls < 12
        });
        assert_eq!(refused, None);
        let mut file = Vec::new();
        shared.save(&mut file).unwrap();
        let checkpoint = Checkpoint::open(&file[..]).unwrap();
        let mut shared = Machine::resume(checkpoint, &small(seed)).unwrap();
        let (report, traffic) = pause(4, &mut shared, &mut || true);
        assert_eq!(report, pause(1, &mut alone, &mut || true).0);
        assert!(report.is_some() && traffic.delivered > 0, "{traffic:?}");
        assert_eq!(run_on(3, &mut shared, spread(seed)).0, alone.run());
    }
}

#[test]
fn a_rank_that_dies_ends_the_run_with_an_error() {
    let inputs = Inputs::new().text("x", "a".repeat(1500));
    let program = stream("rv = 1", (0, 1500), "");
    for life in 30..36 {
        let (mut wires, mut machine) = (
            wires(2),
            Machine::new(&program, &inputs, &small(0)).unwrap(),
        );
        wires[1].life = life;
        let (report, _) = lead(wires, (&mut machine, spread(0)), |leader, machine| {
            leader.run_or_pause(machine, None, |_| true).unwrap()
        });
        let error = report.error.unwrap();
        assert_eq!((error.kind, report.rays), (ErrorKind::Internal, None));
        assert!(error.message.contains("rank 1 is gone"), "{error:?}");
    }
}

#[test]
fn small_jobs_make_no_exchange_and_sparse_ones_few() {
    let handlers = "
cell:
(/# run #/, v), rv != ChrEmpty
    SendTo_-4 NextCell (/# run #/, v)
(/# run #/, v), rv = ChrEmpty";
    let program = load("//! input x: text\nSendTo_0 x (/# run #/, 0); .;", handlers);
    let mut config = Config::default();
    config.threads = Some(1);
    let mut seen = BTreeMap::new();
    for cells in [100_000, 1_400_000] {
        let inputs = Inputs::new().text("x", "a".repeat(cells));
        let (report, traffic) = run_on(
            2,
            &mut Machine::new(&program, &inputs, &config).unwrap(),
            None,
        );
        assert_eq!(report.messages, Some(cells as u64 + 1));
        seen.insert(cells, traffic);
    }
    assert_eq!(seen[&100_000].exchanges, 0);
    // The message takes an instant for each cell.
    let long = seen[&1_400_000];
    assert!(long.delivered > 0 && long.exchanges < 400, "{long:?}");
}
