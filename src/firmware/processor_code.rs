//! The compiled form of the ROM and of the processor's handlers.
//!
//! Only `Load`, `Store` and `Wait` take time. The compiler moves every `.Register` access out of
//! its statement into one of the first two, left to right, through a temporary register.

use super::cell_code::CellRegisterId;
use super::symbol::Grid;
use super::tables::{Channel, Guard, SiteId, TypeId};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct RegisterId(pub(crate) u32);

impl RegisterId {
    /// The temporary that holds the first field of the message being handled. Those for the other
    /// fields follow it.
    pub(crate) const VALUE: Self = Self(0);
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
    /// `goto` with a constant label that exists.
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

/// The right sides of SI. SMAU's `+` and `-` are `Add` and `Sub` on the processor.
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
}
