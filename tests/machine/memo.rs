//! The scalar kernel's table of transitions, where it overflows and where records widen under it.

use fastrand::Rng;
use mka::{Inputs, Kernel, Machine};

use crate::{config, load};

/// Each cell keeps the least symbol that it has seen, and passes on the other.
const INSERT: &str = "cell:
(/# insert #/, new)
    if rv = ChrEmpty
        rv = new
    else if new < rv
        SendTo_0 NextCell (/# insert #/, rv)
        rv = new
    else
        SendTo_0 NextCell (/# insert #/, new)";

#[test]
fn ever_new_pairs_of_ever_wider_symbols_are_sorted() {
    let program = load(
        "for s in x: SendTo_0 Out (/# insert #/, s); wait; .;",
        INSERT,
    );
    let rng = &mut Rng::with_seed(1);
    // The 600 symbols meet in 180,000 pairs, most of them once.
    let tops = ['z', 'я', '語', '😀'].into_iter();
    let mut symbols = Vec::from_iter(
        tops.flat_map(|top| [top; 150])
            .map(|top| rng.char('A'..=top)),
    );
    let inputs = Inputs::new().text("x", String::from_iter(&symbols));
    symbols.sort_unstable();
    for block_size in [7, 1000] {
        let config = config(Kernel::Scalar, block_size, 1);
        let report = Machine::new(&program, &inputs, &config).unwrap().run();
        assert_eq!(report.ray("Out"), Some(&*String::from_iter(&symbols)));
        // The nth symbol makes n messages, and the processor wakes itself for each.
        assert_eq!(report.messages, Some(600 * 601 / 2 + 600));
    }
}
