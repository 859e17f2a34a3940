// Drives an original and a mutant with any traffic that their protocol allows, from any state, after
// a reset of one cycle. Their words have two bits and their table inverts, as no control depends on
// the data. `PORTS connects a unit; SERIAL and LATENCY describe it.
//
// `differs` is high where their ports do. `breaks` is high where the mutant is not just another right
// unit: its outputs are not those of its inputs in order, it drops one that is refused, or it hangs.
module miter(input clk, any_rst, any_valid, any_ready, any_ce, input [1:0] any_a,
             output differs, output breaks);
  reg began = 0;
  reg [2:0] count, silent, closing, filled;
  reg [15:0] queue;
  reg [1:0] last_a, last_y;
  reg offered, refused;
  wire [1:0] ready, valid, y0, y1;

  wire rst = !began || (any_rst && `LATENCY == 0);
  wire ce = any_ce || !`HAS_CE || rst;
  wire out_ready = any_ready || !`HAS_OUT_READY;
  wire is_busy = `SERIAL && (count != 0 || closing != 0);
  wire in_valid = !rst && (offered || (any_valid && !is_busy));
  wire [1:0] a = offered || is_busy ? last_a : any_a;

  original one (`PORTS(0), .y(y0));
  mutant other (`PORTS(1), .y(y1));

  wire in_ready = ready[1] || !`HAS_IN_READY;
  wire takes = ce && in_valid && in_ready;
  wire gives = ce && valid[1] && out_ready;
  wire [15:0] longer = in_valid ? queue | {14'b0, ~a} << 2 * count : queue;
  wire [15:0] kept = takes ? longer : queue;
  wire is_wrong = valid[1] && ((count == 0 && !takes) || y1 != longer[1:0]);
  wire is_waiting = (count != 0 || (in_valid && !in_ready)) && !valid[1];

  always @(posedge clk) begin
    began <= 1;
    last_a <= a;
    if (rst) {count, silent, closing, filled, queue, offered, refused} <= 0;
    else if (ce) begin
      offered <= in_valid && !in_ready;
      refused <= valid[1] && !out_ready;
      last_y <= y1;
      count <= count + takes - gives;
      queue <= gives ? kept >> 2 : kept;
      silent <= is_waiting ? silent + 1 : 0;
      closing <= gives ? 2 : closing - (closing != 0);
      filled <= filled + (filled < `LATENCY);
    end
  end

  assign differs = !rst && ce && (`LATENCY != 0 ? filled == `LATENCY && y0 != y1
      : valid[0] != valid[1] || (`HAS_IN_READY && ready[0] != ready[1]) || (valid[0] && y0 != y1));
  assign breaks = `LATENCY != 0 ? differs
      : !rst && ce && (is_wrong || silent == 6 || (refused && (!valid[1] || y1 != last_y)));
endmodule
