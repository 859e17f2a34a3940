read_liberty cells.lib
read_verilog netlist.v
link_design exp_unit
set_cmd_units -time ns
# A virtual clock sets the rate of inputs. A random bit changes on half of the cycles.
create_clock -name inputs -period {{period_ns}}
set_input_delay 0 -clock inputs [all_inputs]
set_output_delay 0 -clock inputs [all_outputs]
set_power_activity -input -activity 0.5
report_checks -digits 4 -format end
report_power -digits 5
