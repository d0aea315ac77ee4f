// Part of the picture comes from a memory that nothing has written.
module vga (
    input clk, reset,
    output reg hsync, vsync,
    output reg [3:0] r, g, b
);
    wire [11:0] x, y, colour;
    wire active, h_pulse, v_pulse;
    timing counters (clk, reset, x, y, active, h_pulse, v_pulse);
    picture source (x, y, colour);

    reg [11:0] sprite [0:15];  // FAULT: never initialised
    wire in_sprite = colour == 12'h2C2 || colour == 12'hC2C;

    always @(posedge clk) begin
        hsync <= !h_pulse;
        vsync <= !v_pulse;
        {r, g, b} <= !active ? 0 : in_sprite ? sprite[x[3:0]] : colour;
    end
endmodule
