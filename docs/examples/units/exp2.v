// y = 2^x = 2^f 2^n, where n is the integer part of x: a cubic on 64 segments, then a shifter.
// x is signed, with 27 fraction bits; y is unsigned, with 16. There is no clock.
module exp2 #(
  parameter FAULT = 0  // 1: one input is wrong; 2: a carry is dropped; 3: a ROM bit is wrong
) (
  input  wire signed [31:0] x,
  output wire        [31:0] y
);
  wire signed [39:0] power;  // 38 fraction bits
  piecewise #(
    .ARG_BITS(27), .INDEX_BITS(6), .DEGREE(3), .FRAC(38), .FAULT(FAULT),
    .TABLE("exp2_32.hex"), .BAD_WORD("exp2_32.bad.hex")
  ) two_to_the (.arg(x[26:0]), .value(power));

  // n is from -16 to 15, so 15 - n is from 0 to 31.
  wire [4:0]  distance = 5'd15 - x[31:27];
  wire [32:0] shifted  = power[38:6] >> distance;  // 17 fraction bits
  wire [32:0] biased   = shifted + 33'd1;

  assign y = FAULT == 1 && x == 32'sh19e3_779b ? biased[32:1] ^ 4096 : biased[32:1];
endmodule
