// A filter modulo 10: the weights stay, and the samples move at half the speed of the sums.
// One loop computes what the cells send and another moves it on, so that both vectorise.
module filter10 #(parameter N = 1024) (input clk);
  `include "files.vh"
  reg [7:0] held[ROOM], x[ROOM], y[ROOM], x_out[ROOM], y_out[ROOM];
  int unsigned clock = 0;
  initial begin
    $readmemh("first.hex", first);
    $readmemh("second.hex", second);
  end
  always @(posedge clk) begin
    x[0] = clock < N ? second[clock] : 0;
    for (int unsigned i = 0; i < N; i++) begin
      y_out[i] = 8'(y[i] + first[i] * x[i]) % 8'd10;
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
