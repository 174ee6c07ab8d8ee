// The drain workload as bit-plane RTL, Verilator's fastest form of it. A clock is a quarter moment.
module drain #(parameter N = 1024) (
    input clk,
    input moves,
    input request,
    input load,
    input [4:0] symbol,
    output [4:0] head
);
  reg [N:0] planes[0:4];
  reg [N:0] popped, onward;
  wire [N:0] present = planes[0] | planes[1] | planes[2] | planes[3] | planes[4];
  wire [N:0] arriving = (onward << 1) | {{N{1'b0}}, request};
  wire [N:0] taking = popped >> 1;

  for (genvar k = 0; k < 5; k = k + 1) begin : plane
    assign head[k] = planes[k][0];
    always @(posedge clk)
      if (load) planes[k] <= {planes[k][N-1:0], symbol[k]};
      else if (moves) planes[k] <= (planes[k] & ~taking) | ((planes[k] >> 1) & taking);
  end

  always @(posedge clk)
    if (!load && !moves) begin
      popped <= arriving;
      onward <= arriving & present;
    end
endmodule
