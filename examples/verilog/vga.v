// A clean VGA output. Every pin has one register, so sync and colours stay in step,
// and the colours are 0 outside the picture. Replace `picture` with your own.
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
        {r, g, b} <= active ? colour : 0;
    end
endmodule
