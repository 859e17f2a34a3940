// expcert's bit-exact model and oracle for SystemVerilog, over DPI-C. Link with libexpcert.so.
// The imports are those of <expcert/capi.h>. The functions after them end the simulation on a
// failure, and never read an X or Z as 0.

package expcert_pkg;
  import "DPI-C" function string expcert_version();
  import "DPI-C" function string expcert_last_error();
  import "DPI-C" function chandle expcert_open(string configuration, string overrides);
  import "DPI-C" function void expcert_close(chandle model);
  import "DPI-C" function int expcert_port(
    chandle model, int port, output int is_signed, output int width, output int frac_bits);
  import "DPI-C" function int expcert_scaling(
    chandle model, int port, output real scale, output real zero_point);
  import "DPI-C" function int expcert_domain(
    chandle model, output longint unsigned first, output longint unsigned last);
  import "DPI-C" function int expcert_eval(
    chandle model, longint unsigned a, output longint unsigned y);
  import "DPI-C" function int expcert_error_ulps(
    chandle model, longint unsigned a, longint unsigned y, output real error);
  import "DPI-C" function int expcert_within(
    chandle model, longint unsigned a, longint unsigned y, string bound, output int holds);

  function automatic void expcert_require(bit succeeded);
    if (!succeeded) $fatal(1, "expcert: %s", expcert_last_error());
  endfunction

  function automatic longint unsigned expcert_known(logic [63:0] code);
    if ($isunknown(code)) $fatal(1, "expcert: the code %h has unknown bits", code);
    return code;
  endfunction

  // A preset's name or a TOML file, and "key=value" settings with ';' between them.
  function automatic chandle expcert_load(string configuration, string overrides = "");
    chandle model = expcert_open(configuration, overrides);
    expcert_require(model != null);
    return model;
  endfunction

  // The bits of the model's output, with zeros above them.
  function automatic longint unsigned expcert_expected(chandle model, logic [63:0] a);
    longint unsigned y;
    expcert_require(expcert_eval(model, expcert_known(a), y) == 0);
    return y;
  endfunction

  // The signed error of the output y, in ulps.
  function automatic real expcert_error(chandle model, logic [63:0] a, logic [63:0] y);
    real error;
    expcert_require(expcert_error_ulps(model, expcert_known(a), expcert_known(y), error) == 0);
    return error;
  endfunction

  // Whether |error| <= bound, decided exactly. The default is the configuration's bound_ulps.
  function automatic bit expcert_accurate(
    chandle model, logic [63:0] a, logic [63:0] y, string bound = "");
    int holds;
    expcert_require(expcert_within(model, expcert_known(a), expcert_known(y), bound, holds) == 0);
    return holds != 0;
  endfunction
endpackage
