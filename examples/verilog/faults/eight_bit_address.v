// Turns the LM1262's contrast down at start-up, but gives the data sheet's 8-bit address to a
// 7-bit port. The write goes to 0x5C, where nothing answers, and the picture stays bright.
module vga (
    input clk, reset,
    output hsync, vsync, scl, sda,
    output [3:0] r, g, b
);
    parameter ADDRESS = 8'hDC;  // FAULT: should be 7'h6E

    wire [11:0] x, y, colour;
    wire active, h_pulse, v_pulse;
    timing counters (clk, reset, x, y, active, h_pulse, v_pulse);
    picture source (x, y, colour);
    i2c_write contrast (clk, reset, ADDRESS[6:0], 8'h03, 8'h20, scl, sda);

    assign {hsync, vsync} = ~{h_pulse, v_pulse};
    assign {r, g, b} = active ? colour : 0;
endmodule
