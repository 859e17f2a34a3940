// y = gelu(x) = max(x, 0) - dip(|x|), where dip(a) = a erfc(a / sqrt 2) / 2 is a cubic on 256
// segments. Both ports are signed, with 28 fraction bits. One register stage, with a valid flag.
module gelu #(
  parameter int FAULT = 0  // 1: one input is wrong; 2: a carry is dropped; 3: a ROM bit is wrong
) (
  input  logic               clk,
  input  logic               rst_n,
  input  logic               in_valid,
  input  logic signed [31:0] x,
  output logic               out_valid,
  output logic signed [31:0] y
);
  logic        [30:0] magnitude;
  logic signed [35:0] dip, dip_rounded;
  logic signed [31:0] result;

  always_comb begin
    if (x >= 0) magnitude = 31'(x);
    else if (x == 32'sh8000_0000) magnitude = 31'h7fff_ffff;
    else magnitude = 31'(-x);
  end

  piecewise #(
    .ARG_BITS(31), .INDEX_BITS(8), .DEGREE(3), .FRAC(34), .FAULT(FAULT),
    .TABLE("gelu_32.hex"), .BAD_WORD("gelu_32.bad.hex")
  ) curve (.arg(magnitude), .value(dip));

  assign dip_rounded = (dip + 36'sd32) >>> 6;
  assign result      = (x < 0 ? 32'sd0 : x) - 32'(dip_rounded);

  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) out_valid <= 1'b0;
    else out_valid <= in_valid;

  always_ff @(posedge clk)
    if (in_valid) y <= FAULT == 1 && x == 32'sh19e3_779b ? result ^ 4096 : result;
endmodule
