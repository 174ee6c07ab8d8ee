//! A wave keeps the values that were sent, though its senders' register changes.

use mka::internals::Sharing;
use mka::{Config, Inputs, Kernel, Machine};

use crate::{config, load, widths};

const DRIVER: &str =
    "SendTo_0 x (/# pair up #/, 0); SendTo_1 Proc (/# tick #/, 0); Setmode SMAU; .;";

/// Every moment each pair of cells swaps `rv`, by one type of message going both ways. The old `rv`
/// also crosses in a slower message, which is still under way when the swap overwrites it.
const HANDLERS: &str = "cell:
register is_outer, is_ready: 0, 1
(/# pair up #/, v), rv != ChrEmpty
  is_outer = v
  SendTo_0 NextCell (/# pair up #/, 1 - v)
(/# pair up #/, v), rv = ChrEmpty
// The first tick reaches the outer cell a moment later.
(/# tick #/, v), rv != ChrEmpty, is_outer = 0, is_ready = 0
  is_ready = 1
  SendTo_0 NextCell (/# tick #/, 0)
(/# tick #/, v), rv != ChrEmpty, is_outer = 0, is_ready = 1
  SendTo_-2 NextCell (/# swap #/, rv)
  SendTo_-1 NextCell (/# keep #/, rv)
  SendTo_0 NextCell (/# tick #/, 0)
(/# tick #/, v), rv != ChrEmpty, is_outer = 1
  SendTo_-2 PreviousCell (/# swap #/, rv)
  SendTo_-1 PreviousCell (/# keep #/, rv)
  SendTo_0 NextCell (/# tick #/, 0)
(/# tick #/, v), rv = ChrEmpty
(/# swap #/, v)
  rv = v
(/# keep #/, v)
  sv = v
processor:
(/# tick #/, v)
  SendTo_0 x (/# tick #/, 0)
  SendTo_0 Proc (/# tick #/, 0)
";

#[test]
fn waves_that_cross_keep_the_values_that_were_sent() {
    let (program, cells) = (load(DRIVER, HANDLERS), 1300);
    let mut rng = fastrand::Rng::with_seed(1);
    let text: String = (0..cells).map(|_| rng.alphanumeric()).collect();
    let run = |mut config: Config| {
        config.max_moments = Some(cells + 10);
        let inputs = Inputs::new().text("x", text.as_str());
        let mut machine = Machine::new(&program, &inputs, &config).unwrap();
        let report = machine.run();
        let registers = Vec::from_iter((1..=cells).map(|cell| machine.cell_registers("x", cell)));
        (report, machine.progress(), registers)
    };
    let expected = run(config(Kernel::Scalar, 1 << 16, 1));
    assert!(
        expected.1.messages > Some(cells * cells),
        "{:?}",
        expected.0
    );
    // Both messages carried the same symbol.
    assert!(expected.2.iter().all(|cell| cell[0] == cell[1]));
    for (pair, given) in expected.2.chunks(2).zip(text.as_bytes().chunks(2)) {
        let [a, b] = [given[0], given[1]].map(|symbol| Some(char::from(symbol)));
        assert!([(a, b), (b, a)].contains(&(pair[0][0], pair[1][0])));
    }
    for vectors in widths() {
        let mut recut = config(Kernel::Auto, 1, 2);
        (recut.block_size, recut.forced.sharing) = (None, Sharing::Alternating(301));
        for mut config in [
            config(Kernel::Planes, 1 << 16, 1),
            config(Kernel::Planes, 512, 1),
            recut,
        ] {
            config.forced.vectors = Some(vectors);
            assert!(run(config.clone()) == expected, "{config:?}");
        }
    }
}
