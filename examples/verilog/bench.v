// Runs a `vga` module and dumps its own signals.
//   iverilog -o sim -y . bench.v vga.v && vvp sim +clocks=840000 +dump=vga.vcd
`timescale 1ns / 1ps
module bench;
    parameter real CLOCK_MHZ = 25.175;

    reg clk = 0, reset = 1;
    always #(500 / CLOCK_MHZ) clk = !clk;

    vga dut (.clk(clk), .reset(reset));

    reg [8 * 256:1] dump;
    integer clocks;
    initial begin
        if (!$value$plusargs("dump=%s", dump)) dump = "vga.vcd";
        if (!$value$plusargs("clocks=%d", clocks)) clocks = 840000;
        $dumpfile(dump);
        $dumpvars(1, dut);
        repeat (4) @(posedge clk);
        reset <= 0;
        repeat (clocks) @(posedge clk);
        $finish;
    end
endmodule
