// What every array has: two inputs, which it reads from files, and a result, which it prints.
// A memory's length is a power of two, so that Verilator emits no bounds check for it, and
// counters are unsigned, since GCC cannot vectorise a loop over Verilator's signed comparison.
localparam ROOM = 2 ** $clog2(N + 2);
reg [7:0] first[ROOM], second[ROOM];
reg [31:0] result[ROOM];

function void print(int unsigned count);
  for (int unsigned i = 0; i < count; i++) $display("%0d", result[i]);
endfunction
