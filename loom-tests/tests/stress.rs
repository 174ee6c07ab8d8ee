//! The real threads, channels and locks, whose insides loom cannot see, against one thread.

use mka::internals::Sharing;
use mka::{Config, Inputs, Kernel, Loader, Machine, Program, Source, Status};

macro_rules! protocol {
    ($name:literal) => {
        load(
            include_str!(concat!("../../programs/protocols/", $name, ".hsi")),
            include_str!(concat!("../../programs/protocols/", $name, ".smau")),
        )
    };
}

fn load(driver: &str, handlers: &str) -> Program {
    let loader = Loader::new().smau(Source::new("stress.smau", handlers));
    loader.load(&Source::new("stress.hsi", driver)).unwrap()
}

/// Teams larger than the host's cores make threads sleep, and be preempted anywhere.
fn stress(program: &Program, inputs: &Inputs, status: Status) {
    let run = |config: &Config| {
        let mut machine = Machine::new(program, inputs, config).unwrap();
        // A watched machine keeps off the planes kernel.
        machine.observe(config.kernel == Kernel::Scalar);
        (machine.run(), machine.take_deliveries())
    };
    let mut config = Config::default();
    (config.threads, config.kernel) = (Some(1), Kernel::Scalar);
    let (report, deliveries) = run(&config);
    assert_eq!(report.status(), status, "{report:?}");
    for (threads, block_size) in [(2, 1), (3, 2), (4, 1), (8, 3)] {
        for (sharing, kernel) in [
            (Sharing::Always, Kernel::Scalar),
            (Sharing::Alternating(3), Kernel::Scalar),
            (Sharing::Alternating(50), Kernel::Planes),
        ] {
            (config.threads, config.block_size) = (Some(threads), Some(block_size));
            (config.forced.sharing, config.kernel) = (sharing, kernel);
            let found = run(&config);
            assert_eq!(found.0, report, "{config:?}");
            assert!(
                kernel != Kernel::Scalar || found.1 == deliveries,
                "{config:?}"
            );
        }
    }
}

#[test]
fn the_stock_firmware() {
    let program = Program::load(&Source::new("stress.si", "x() = x; .;")).unwrap();
    let inputs = Inputs::new().text("x", "abcdefgh".repeat(4));
    stress(&program, &inputs, Status::Halted);
}

#[test]
fn a_sort() {
    let inputs = Inputs::new().text("x", "zyxwvutsrq".repeat(10));
    stress(&protocol!("sort"), &inputs, Status::Halted);
}

#[test]
fn a_cellular_automaton() {
    let inputs = Inputs::new().text("row", "00100".repeat(12));
    let inputs = inputs.number("rule", 30).number("generations", 60);
    stress(&protocol!("rule"), &inputs, Status::Halted);
}

/// Nearly every cell is sent two messages for one instant, so all threads have a fault.
#[test]
fn conflicts_everywhere() {
    let handlers = "
cell:
(/# spread #/, ChrEmpty), rv != ChrEmpty, IsFirst = 0
    SendTo_-4 NextCell (/# spread #/, ChrEmpty)
    SendToS_3 NextCell (/# set sv #/, rv)
    SendToS_3 PreviousCell (/# set sv #/, rv)
(/# spread #/, ChrEmpty), IsFirst = 1
    SendTo_-4 NextCell (/# spread #/, ChrEmpty)
(/# spread #/, ChrEmpty), rv = ChrEmpty, IsFirst = 0";
    let program = load("SendTo_0 x (/# spread #/, ChrEmpty); .;", handlers);
    let inputs = Inputs::new().text("x", "a".repeat(100));
    stress(&program, &inputs, Status::Fault);
}

/// Enough work in each instant for the machine to try a team of its own accord, and partition by load.
#[test]
fn sharing_as_the_machine_sees_fit() {
    let inputs = Inputs::new().text("x", "zyxwvutsrq".repeat(300));
    let mut config = Config::default();
    (config.kernel, config.block_size) = (Kernel::Scalar, Some(100));
    let report = Machine::new(&protocol!("sort"), &inputs, &config)
        .unwrap()
        .run();
    let sorted: String = ('q'..='z').flat_map(|letter| [letter; 300]).collect();
    assert_eq!(report.ray("x"), Some(&*sorted));
}
