//! The interpreter's loops: one for each gate that it knows.

use std::cell::Cell;
use std::sync::LazyLock;

use crate::circuit::netlist::{OPERANDS, compose};
use crate::circuit::quad::{Lanes, Portable, Quad};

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

            #[inline(always)]
            #[allow(unused_variables, reason = "some formulas have fewer than three operands")]
            pub(super) fn run<V: Lanes>(self, target: Run<'_>, [a, b, c]: [Run<'_>; 3]) {
                let rows = target.iter().zip(a).zip(b).zip(c);
                match self {
                    $(Self::$name => for (((target, a), b), c) in rows {
                        let ($a, $b, $c) = (V::from_words(a.get()), V::from_words(b.get()), V::from_words(c.get()));
                        target.set(Lanes::words($formula));
                    })*
                }
            }
        }
    };
}

kernels! { |a, b, c|
    Clear = V::splat(0),
    Set = V::splat(!0),
    Copy = a,
    And = a & b,
    Or = a | b,
    Xor = a ^ b,
    AndNot = a.without(b),
    Select = c ^ (a & (b ^ c)),
    Majority = (a & b) | (c & (a | b)),
    Borrow = b.without(a) | c.without(a ^ b),
    AndAnd = a & b & c,
    AndAndNot = (a & b).without(c),
    AndNor = a.without(b | c),
    AndNand = a.without(b & c),
    AndOr = a & (b | c),
    AndOrNot = a.without(c.without(b)),
    AndXor = a & (b ^ c),
    AndSame = a.without(b ^ c),
    NotAndOr = (b | c).without(a),
    NotAndXor = (b ^ c).without(a),
    OrOr = a | b | c,
    OrAnd = a | (b & c),
    OrAndNot = a | b.without(c),
    OrXor = a | (b ^ c),
    XorXor = a ^ b ^ c,
    XorAnd = a ^ (b & c),
    XorAndNot = a ^ b.without(c),
    XorOr = a ^ (b | c),
}

/// A kernel, and which operand of a gate each of its own operands is.
type Match = (Kernel, [usize; 3]);

impl Kernel {
    fn table(self) -> u8 {
        let (result, operands) = (
            [Cell::default()],
            OPERANDS.map(|it| [Cell::new([it.into(); 4])]),
        );
        self.run::<Portable>(&result, operands.each_ref().map(|it| &it[..]));
        result[0].get()[0] as u8
    }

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
