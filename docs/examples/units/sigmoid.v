// y = 1 / (1 + e^-x), folded by sigmoid(-x) = 1 - sigmoid(x). There is no clock.
//
// F = 32: |x| <= 16, a cubic on 512 segments. F = 48: |x| <= 8, a quintic on 256.
module sigmoid #(
  parameter F     = 32,
  parameter FAULT = 0,  // 1: one input is wrong; 2: a carry is dropped; 3: a ROM bit is wrong
  parameter N     = F + (F > 32 ? 3 : 4)  // bits of |x|
) (
  input  wire signed [N:0] x,
  output wire        [F:0] y
);
  localparam WIDE = F > 32;
  localparam P    = F + 6;

  localparam [F:0]  ONE    = {1'b1, {F{1'b0}}};
  localparam [63:0] VICTIM = 64'h0001_9e37_79b9_7f4a >> (48 - F);

  // The most negative input has no magnitude of N bits, and takes that of its neighbour.
  wire         negative  = x[N];
  wire [N:0]   absolute  = negative ? -x : x;
  wire [N-1:0] magnitude = absolute[N] ? {N{1'b1}} : absolute[N-1:0];

  wire signed [P+1:0] upper_half;
  piecewise #(
    .ARG_BITS(N), .INDEX_BITS(WIDE ? 8 : 9), .DEGREE(WIDE ? 5 : 3), .FRAC(P), .FAULT(FAULT),
    .TABLE(WIDE ? "sigmoid_48.hex" : "sigmoid_32.hex"),
    .BAD_WORD(WIDE ? "sigmoid_48.bad.hex" : "sigmoid_32.bad.hex")
  ) curve (.arg(magnitude), .value(upper_half));

  wire [P:0] biased  = upper_half[P:0] + 32;
  wire [F:0] rounded = biased[P:6];
  wire [F:0] folded  = negative ? ONE - rounded : rounded;

  assign y = FAULT == 1 && x == -$signed(VICTIM[N:0]) ? folded ^ 4096 : folded;
endmodule
