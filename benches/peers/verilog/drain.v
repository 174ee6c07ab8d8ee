// The drain, sliced into five bit planes. A clock is a quarter of a moment, and 0 is an empty cell.
module drain #(parameter N = 1024) (input clk);
  `include "files.vh"
  reg [N:0] planes[0:4];
  reg [N:0] popped, onward;
  reg [31:0] clock = 0;
  wire [N:0] present = planes[0] | planes[1] | planes[2] | planes[3] | planes[4];
  wire [N:0] arriving = {onward[N-1:0], clock[1:0] == 0};
  wire [N:0] taking = popped >> 1;
  wire [4:0] head;

  initial $readmemh("first.hex", first);
  for (genvar k = 0; k < 5; k++) begin : plane
    initial for (int unsigned i = 0; i <= N; i++) planes[k][i] = first[i][k];
    assign head[k] = planes[k][0];
    always @(posedge clk) if (clock[0]) planes[k] <= planes[k] & ~taking | planes[k] >> 1 & taking;
  end
  always @(posedge clk) begin
    if (clock[1:0] == 0) result[clock/4] <= head;
    if (!clock[0]) begin
      popped <= arriving;
      onward <= arriving & present;
    end
    clock <= clock + 1;
  end
  final print(clock / 4);
endmodule
