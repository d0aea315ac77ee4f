// A border colour fills the porches, where the monitor measures black.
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
        vsync <= !v_pulse;
        {r, g, b} <= active ? colour : h_pulse ? 0 : 12'h444;  // FAULT: a grey border
    end
endmodule
