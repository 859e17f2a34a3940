// A sigmoid of four straight lines, chosen by comparators. x: sign, 3 and 6 bits; y: 1 and 7.
module sigmoid_chain (input signed [9:0] x, output [7:0] y);
  reg [9:0] line;
  wire [9:0] size;
  wire [7:0] upper;
  // Mutations start here.
  assign size = x < 0 ? -x : x;
  always @* begin
    if (size >= 320) line = 512;
    else if (size >= 152) line = (size >> 2) + 432;
    else if (size >= 64) line = size + 320;
    else line = (size << 1) + 256;
  end
  assign upper = (line + 2) >> 2;
  assign y = x[9] ? 128 - upper : upper;
endmodule
