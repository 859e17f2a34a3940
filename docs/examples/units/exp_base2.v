// y = e^-x = 2^-n 2^-f, where n + f = x log2(e): a constant multiplier, a polynomial and a shifter,
// in three stages. x has 5 integer bits and y has 1; both have F fraction bits.
//
// Up to F = 32 the polynomial is a cubic on 128 segments, and up to 48 a quintic on 64.
module exp_base2 #(
  parameter F     = 32,
  parameter FAULT = 0   // 1: one input is wrong; 2: a carry is dropped; 3: a ROM bit is wrong
) (
  input  wire         clk,
  input  wire [F+4:0] x,
  output reg  [F:0]   y
);
  localparam WIDE = F > 32;
  localparam P    = WIDE ? 54 : 38;  // fraction bits of the polynomial
  localparam T    = F + 5;           // fraction bits of x log2(e)

  localparam [63:0] LOG2_E = 64'hb8aa_3b29_5c17_f0bb;  // 63 fraction bits
  localparam [63:0] VICTIM = 64'h0001_9e37_79b9_7f4a >> (48 - F);

  wire [T:0]     log2_e = LOG2_E[63 -: T+1];
  wire [F+T+5:0] scaled = x * log2_e;

  reg [5:0]   n_1, n_2;
  reg [T-1:0] f_1;
  reg [P:0]   power_2;
  reg         wrong_1, wrong_2;

  wire signed [P+1:0] power;
  piecewise #(
    .ARG_BITS(T), .INDEX_BITS(WIDE ? 6 : 7), .DEGREE(WIDE ? 5 : 3), .FRAC(P), .FAULT(FAULT),
    .TABLE(WIDE ? "exp_48.hex" : "exp_32.hex"),
    .BAD_WORD(WIDE ? "exp_48.bad.hex" : "exp_32.bad.hex")
  ) two_to_minus (.arg(f_1), .value(power));

  wire [P:0] shifted = power_2 >> n_2;
  wire [F:0] rounded = shifted[P:P-F] + {{F{1'b0}}, shifted[P-F-1]};

  always @(posedge clk) begin
    {n_1, f_1} <= scaled[F+T+5:F];
    wrong_1    <= FAULT == 1 && x == VICTIM[F+4:0];

    n_2     <= n_1;
    power_2 <= power[P:0];
    wrong_2 <= wrong_1;

    y <= wrong_2 ? rounded ^ 4096 : rounded;
  end
endmodule
