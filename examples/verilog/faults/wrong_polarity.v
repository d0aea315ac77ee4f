// 640x480 has negative syncs. A monitor tells modes apart by their polarities.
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
        hsync <= h_pulse;  // FAULT: not inverted
        vsync <= v_pulse;  // FAULT: not inverted
        {r, g, b} <= active ? colour : 0;
    end
endmodule
