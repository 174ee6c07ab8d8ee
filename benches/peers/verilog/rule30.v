// Rule 30 on one wide vector. Beyond both ends the row is 0.
module rule30 #(parameter N = 1024) (input clk);
  `include "files.vh"
  reg [N-1:0] row;
  initial begin
    $readmemh("first.hex", first);
    for (int unsigned i = 0; i < N; i++) row[i] = first[i][0];
  end
  always @(posedge clk) row <= {row[N-2:0], 1'b0} ^ (row | row >> 1);
  final begin
    for (int unsigned i = 0; i < N; i++) result[i] = row[i];
    print(N);
  end
endmodule
