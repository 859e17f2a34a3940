// A testbench that drives exp_pipe with golden inputs and only logs what comes out.
module my_bench;
  reg clk = 0, rst = 1, in_valid = 0;
  reg [11:0] a;
  wire out_valid;
  wire [10:0] y;
  exp_pipe unit (.clk(clk), .rst(rst), .in_valid(in_valid), .a(a), .out_valid(out_valid), .y(y));

  reg [11:0] inputs [0:4095];
  integer i, log;
  always #5 clk = !clk;
  always @(posedge clk) if (out_valid) $fdisplay(log, "%h", y);
  initial begin
    $readmemh("golden/inputs.mem", inputs);
    log = $fopen("outputs.mem");
    repeat (2) @(negedge clk);
    rst = 0;
    for (i = 0; i < 4096; i = i + 1) @(negedge clk) {in_valid, a} = {1'b1, inputs[i]};
    @(negedge clk) in_valid = 0;
    repeat (4) @(negedge clk);
    $fclose(log);
    $finish;
  end
endmodule
