// Any automaton of radius 1 and up to eight states, by a table. Beyond both ends the row is 0.
module automaton #(parameter N = 1024) (input clk);
  `include "files.vh"
  reg [7:0] rule[512];
  initial begin
    $readmemh("first.hex", first);
    $readmemh("second.hex", rule);
  end
  always @(posedge clk) begin : step
    reg [31:0] window;
    window = first[0];
    for (int unsigned i = 0; i < N; i++) begin
      window = window << 3 | first[i+1];
      first[i] = rule[window[8:0]];
    end
  end
  final begin
    for (int unsigned i = 0; i < N; i++) result[i] = first[i];
    print(N);
  end
endmodule
