//! The interpreter's loops: one for each gate that it knows.

use std::cell::Cell;
use std::sync::LazyLock;

use super::netlist::{OPERANDS, compose};
use super::words::{Quad, each};

/// Cells, because a gate may write the plane that it reads.
pub(super) type Run<'a> = &'a [Cell<Quad>];

macro_rules! kernels {
    (|$a:ident, $b:ident, $c:ident| $($name:ident = $formula:expr,)*) => {
        #[derive(Debug, Clone, Copy)]
        pub(super) enum Kernel {
            $($name,)*
        }

        impl Kernel {
            const ALL: &[Self] = &[$(Self::$name,)*];

            fn table(self) -> u8 {
                let [$a, $b, $c] = OPERANDS;
                match self {
                    $(Self::$name => $formula,)*
                }
            }

            #[inline(always)]
            #[allow(unused_variables, reason = "some formulas have fewer than three operands")]
            pub(super) fn run(self, target: Run<'_>, operands: [Run<'_>; 3]) {
                match self {
                    $(Self::$name => apply(target, operands, |$a, $b, $c| $formula),)*
                }
            }
        }
    };
}

kernels! { |a, b, c|
    Clear = 0,
    Set = !0,
    Copy = a,
    And = a & b,
    Or = a | b,
    Xor = a ^ b,
    AndNot = a & !b,
    Select = c ^ (a & (b ^ c)),
    Majority = (a & b) | (c & (a | b)),
    Borrow = (!a & b) | (c & !(a ^ b)),
    AndAnd = a & b & c,
    AndAndNot = a & b & !c,
    AndNor = a & !(b | c),
    AndNand = a & !(b & c),
    AndOr = a & (b | c),
    AndOrNot = a & (b | !c),
    AndXor = a & (b ^ c),
    AndSame = a & !(b ^ c),
    NotAndOr = !a & (b | c),
    NotAndXor = !a & (b ^ c),
    OrOr = a | b | c,
    OrAnd = a | (b & c),
    OrAndNot = a | (b & !c),
    OrXor = a | (b ^ c),
    XorXor = a ^ b ^ c,
    XorAnd = a ^ (b & c),
    XorAndNot = a ^ (b & !c),
    XorOr = a ^ (b | c),
}

#[inline(always)]
fn apply(target: Run<'_>, [a, b, c]: [Run<'_>; 3], formula: impl Fn(u64, u64, u64) -> u64) {
    for (((target, a), b), c) in target.iter().zip(a).zip(b).zip(c) {
        target.set(each(a.get(), b.get(), c.get(), &formula));
    }
}

/// A kernel, and which operand of a gate each of its own operands is.
type Match = (Kernel, [usize; 3]);

impl Kernel {
    pub(super) fn for_table(table: u8) -> Option<Match> {
        static MATCHES: LazyLock<[Option<Match>; 256]> = LazyLock::new(|| {
            let mut matches = [None; 256];
            for &kernel in Kernel::ALL {
                for order in [
                    [0, 1, 2],
                    [1, 0, 2],
                    [0, 2, 1],
                    [1, 2, 0],
                    [2, 0, 1],
                    [2, 1, 0],
                ] {
                    let table = compose(kernel.table(), order.map(|it| OPERANDS[it]));
                    matches[usize::from(table)].get_or_insert((kernel, order));
                }
            }
            matches
        });
        MATCHES[usize::from(table)]
    }
}
