//! Sound sources that use most of the syntax, to be damaged.

pub(super) const STANDARD: &str = "\
//! input x: text
//! input n: number
[top]; x(n) = str(x, n, 2); y() = from(x, 2); c = Chr(1103); n = Previous(n);
z = Mul(n, /# one = 1 #/, 7); z() = Extract(x, Const([a-c]+)); z(0) = len(Program);
k = Const(top); k() = Comp(n, 0); goto k; goto Const(top);
[top0]; .;
";

pub(super) const DRIVER: &str = "\
register name, count;
count = 0; name = Const(x); y.Register = Const(cab); y.seen = 1;
[again]; Fetched;
SendTo_0 @name (/# walk #/, Chr(y.Register)); Setmode SMAU;
SendToS_-2 y (/# set sv #/, 7); wait; count = count + len(y.SRegister) - 0;
y(count) = find(x, Const(b), 0); @name() = count;
name = Const(stop); name() = Comp(count, 2); goto name; name = Const(x); goto Const(again);
[stop0]; .;
";

pub(super) const HANDLERS: &str = "\
cell:
register seen: 0, 1, 2
register left
(/# walk #/, symbol)^R, rv != ChrEmpty
, seen < 2
    left = symbol
    seen = seen + 1
    SendTo_-1 NextCell (/# walk #/, rv)
(/# walk #/, symbol), rv = ChrEmpty
    wait_0
    SendToS_0 PreviousCell (/# back #/, symbol)
(/# back #/, symbol), IsFirst = 0, IsNum(seen)
    SendTo_0 PreviousCell (/# back #/, left)
    wait
(/# back #/, symbol), IsFirst = 1
    SendTo_1 Proc (/# back #/, symbol)
processor:
register last
(/# back #/, symbol), NotFlag(symbol)
    last() = symbol
    Setmode SI
";

pub(super) const FEEDER: &str = "\
register count;
count = 0; x.mode = busy;
for s in y: count = count + 1, SendTo_0 x (/# go #/, Code(s) % 200, idle, s);
SendTo₀ Proc (/# end #/); Setmode SMAU; .;
";

pub(super) const FORMULAS: &str = "\
cell:
register sum: 3..4294967295
register mode: idle, busy
message (/# go #/, 0..255, mode, symbol)
message (/# sum #/, sum)
table turn(2)
    idle, 0: busy
    _, Const(a): idle
    _, _: busy
(/# go #/, n, before, _), rv != ∅, n * 2 < 600
    mode = turn(before, rv)
    if (n & 1) + (mode = busy) > 1
        let m = max(n >> 1, 3) ^ 5
    else
        let m = (sum << 2 | n) % 251
    wait₋₂
    sum = sum + m * Code(rv) / 3
    SendTo_0 NextCell (/# go #/, min(m, 255), mode, Chr(m))
    if IsFirst = 1
        SendTo_-1 Inward (/# sum #/, sum)
(/# go #/, _, _, _), rv = ∅
processor:
message (/# end #/)
(/# sum #/, sum), sum % 2 < 2
    let half = sum >> 1
    if turn(idle, half) = busy
        Out.Next = Chr(half % 26 + 97)
(/# end #/)
    Setmode SI
";
