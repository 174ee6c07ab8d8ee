// A filter with 8-bit weights and samples and 32-bit sums, built as filter10.v is.
module filter32 #(parameter N = 1024) (input clk);
  `include "files.vh"
  reg [7:0] held[ROOM], x[ROOM], x_out[ROOM];
  reg [31:0] y[ROOM], y_out[ROOM];
  int unsigned clock = 0;
  initial begin
    $readmemh("first.hex", first);
    $readmemh("second.hex", second);
  end
  always @(posedge clk) begin
    x[0] = clock < N ? second[clock] : 0;
    for (int unsigned i = 0; i < N; i++) begin
      y_out[i] = y[i] + first[i] * x[i];
      x_out[i] = held[i];
      held[i] = x[i];
    end
    for (int unsigned i = 0; i < N; i++) begin
      x[i+1] = x_out[i];
      y[i+1] = y_out[i];
    end
    clock++;
    if (clock >= N) result[clock-N] = y[N];
  end
  final print(N);
endmodule
