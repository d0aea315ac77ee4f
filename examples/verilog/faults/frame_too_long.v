// A frame has 526 lines, as when a counter wraps after 525 instead of 524.
// FAULT: the extra line, which lands in the back porch.
module vga (
    input clk, reset,
    output reg hsync, vsync,
    output reg [3:0] r, g, b
);
    wire [11:0] x, y, colour;
    wire active, h_pulse, v_pulse;
    timing #(.V_BACK(34)) counters (clk, reset, x, y, active, h_pulse, v_pulse);
    picture source (x, y, colour);

    always @(posedge clk) begin
        hsync <= !h_pulse;
        vsync <= !v_pulse;
        {r, g, b} <= active ? colour : 0;
    end
endmodule
