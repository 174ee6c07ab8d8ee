//! The compiled form of the ROM and of the processor's handlers.
//!
//! Only `Load`, `Store`, `Wait` and a busy head take time. The compiler moves every `.Register` access out of
//! its statement into one of the first two, left to right, through a temporary register.

use serde::{Deserialize, Serialize};

use super::cell_code::CellRegisterId;
use super::expression::{Operator, TableId};
use super::symbol::Grid;
use super::tables::{Channel, Guard, Relation, SiteId, TypeId};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct RegisterId(pub(crate) u32);

impl RegisterId {
    /// The temporary that holds the first field of the message being handled. Those for the other
    /// fields follow it.
    pub(crate) const VALUE: Self = Self(0);

    pub(crate) fn field(index: u8) -> Self {
        Self(Self::VALUE.0 + u32::from(index))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct RayId(pub(crate) u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ConstantId(pub(crate) u32);

#[derive(Debug, Clone)]
pub(crate) struct ProcessorHandler {
    pub(crate) site: SiteId,
    pub(crate) kind: TypeId,
    /// From `^R` or `^S`: the channel that the message came by.
    pub(crate) channel: Option<Channel>,
    pub(crate) guards: Vec<Guard<Operand>>,
    /// Where its body starts in `Firmware::processor_code`.
    pub(crate) entry: usize,
}

/// A string that the processor reads in no time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operand {
    Constant(ConstantId),
    Register(RegisterId),
    /// `x.p1`: a register of a ray's first cell.
    FirstCell(RayName, CellRegisterId),
    /// An expression in a guard. It stands nowhere else.
    Computed(ComputationId),
}

/// An index into `Firmware::computations`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ComputationId(pub(crate) u32);

/// Operations that run when their guard is tried. Each is an `Assign` to a temporary.
#[derive(Debug, Clone)]
pub(crate) struct Computation {
    pub(crate) code: Vec<ProcessorOp>,
    pub(crate) result: RegisterId,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum RayName {
    Fixed(RayId),
    /// `@register`, looked up by name during the run. For `Load` and `Store` it may name a
    /// processor register, which takes no time.
    Held(RegisterId),
}

#[derive(Debug, Clone)]
pub(crate) struct ProcessorOp {
    pub(crate) site: SiteId,
    pub(crate) action: ProcessorAction,
}

#[derive(Debug, Clone)]
pub(crate) enum ProcessorAction {
    /// `to(place) = function(arguments)`. The count of arguments suits the function.
    Assign {
        to: RegisterId,
        place: Place,
        function: Function,
        arguments: Vec<Operand>,
    },
    /// Reads `.Register` (`rv`) or `.SRegister` (`sv`): to the first empty cell, or only
    /// `at_most` cells, as `Chr` does.
    Load {
        to: RegisterId,
        ray: RayName,
        register: CellRegisterId,
        at_most: Option<u32>,
    },
    /// Writes `.Register` or `.SRegister`, and the empty cell after it.
    Store {
        ray: RayName,
        register: CellRegisterId,
        value: Operand,
    },
    /// `x.p1 = value`.
    SetFirstCell {
        ray: RayName,
        register: CellRegisterId,
        value: Operand,
    },
    /// `to = x.Next`: reads `rv` under the ray's head, which moves on unless that is empty.
    ///
    /// A head starts at cell 1 and needs an instant for each cell that it moves. Whoever uses it
    /// before then waits for it.
    ReadNext {
        to: RegisterId,
        ray: RayName,
    },
    /// `x.Next = value`: writes its symbols from the head on, and moves the head past them.
    WriteNext {
        ray: RayName,
        value: Operand,
    },
    Send {
        grid: Grid,
        channel: Channel,
        /// `None` is `Proc`.
        to: Option<RayName>,
        kind: SentType,
        fields: Vec<Operand>,
    },
    /// `wait_i`, or with `None` `wait`.
    Wait(Option<Grid>),
    /// Goes on at the given index unless the guard holds. It leads forward.
    Branch(Guard<Operand>, usize),
    /// `goto` with a constant label that exists, or the end of an arm or of a `for`.
    Jump(usize),
    /// Any other `goto`: through `Firmware::labels`.
    Goto(Operand),
    SetmodeSmau,
    SetmodeSi,
    Fetched,
    /// `Abort Const(why)`, or `Abort Const(why), ray`, whose name and string the message quotes.
    Abort(String, Option<RayName>),
    Fault(String),
    /// `.;`
    Stop,
    /// The end of the ROM's text.
    RanOff,
    /// The end of a handler.
    End,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum SentType {
    Fixed(TypeId),
    /// A number, looked up in `Firmware::type_of_number` during the run.
    Held(Operand),
}

/// Where an assignment puts its value.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Place {
    Replace,
    Append,
    At(Operand),
}

/// The right sides of SI, and the operations of the processor's expressions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Value,
    Len,
    Chr,
    From,
    Str,
    Comp,
    Next,
    Previous,
    /// Hardware SI's `find`, which has three arguments.
    Search,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Match,
    Find,
    Extract,
    /// An operator that is none of the functions above.
    Operate(Operator),
    /// 1 or 0, by the order of the processor's guards.
    Compare(Relation),
    Code,
    Reverse,
    LookUp(TableId),
}

impl Function {
    const ARITHMETIC: [(Self, Operator); 5] = [
        (Self::Add, Operator::Add),
        (Self::Sub, Operator::Subtract),
        (Self::Mul, Operator::Multiply),
        (Self::Div, Operator::Divide),
        (Self::Rem, Operator::Remainder),
    ];

    pub(crate) fn of(operator: Operator) -> Self {
        let named = Self::ARITHMETIC.iter().find(|it| it.1 == operator);
        named.map_or(Self::Operate(operator), |it| it.0)
    }

    /// What it does with two numbers, if it is arithmetic.
    pub(crate) fn operator(self) -> Option<Operator> {
        match self {
            Self::Operate(operator) => Some(operator),
            _ => Self::ARITHMETIC
                .iter()
                .find(|it| it.0 == self)
                .map(|it| it.1),
        }
    }
}
