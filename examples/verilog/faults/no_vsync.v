// Vertical sync waits for a line that never comes.
module vga (
    input clk, reset,
    output reg hsync, vsync,
    output reg [3:0] r, g, b
);
    wire [11:0] x, y, colour;
    wire active, h_pulse, v_pulse;
    timing counters (clk, reset, x, y, active, h_pulse, v_pulse);
    picture source (x, y, colour);

    always @(posedge clk) begin
        hsync <= !h_pulse;
        vsync <= !(y >= 590 && y < 592);  // FAULT: should be 490 and 491
        {r, g, b} <= active ? colour : 0;
    end
endmodule
