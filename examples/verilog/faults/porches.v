// The total is right, but the picture starts half a line late and the sync cuts it off.
// FAULT: the back porch, which should be 48.
module vga (
    input clk, reset,
    output reg hsync, vsync,
    output reg de,
    output reg [3:0] r, g, b
);
    wire [11:0] x, y, colour;
    wire active, h_pulse, v_pulse;
    timing #(.WIDTH(320), .H_BACK(368)) counters (clk, reset, x, y, active, h_pulse, v_pulse);
    picture source (x, y, colour);

    always @(posedge clk) begin
        hsync <= !h_pulse;
        vsync <= !v_pulse;
        de <= active;
        {r, g, b} <= active ? colour : 0;
    end
endmodule
