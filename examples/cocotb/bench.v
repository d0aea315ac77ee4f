// The master and the chip on two open-drain wires, at 100 kHz. cocotb drives the variables.
`timescale 1ns / 1ps
module bench;
  reg clk = 0;
  always #250 clk = !clk;

  reg reset, go;
  reg [1:0] command;
  reg [8:0] send;
  reg chip_sda_o = 1;

  wire [8:0] seen;
  wire busy, scl_low, sda_low;

  tri1 scl, sda;
  assign scl = scl_low ? 1'b0 : 1'bz;
  assign sda = sda_low ? 1'b0 : 1'bz;
  assign sda = chip_sda_o ? 1'bz : 1'b0;

  i2c_master master (.*);
endmodule
