// The pixels pass through two more registers than the sync, as after a memory.
module vga (
    input clk, reset,
    output reg hsync, vsync,
    output reg [3:0] r, g, b
);
    wire [11:0] x, y, colour;
    wire active, h_pulse, v_pulse;
    timing counters (clk, reset, x, y, active, h_pulse, v_pulse);
    picture source (x, y, colour);

    reg [11:0] fetched, looked_up;

    always @(posedge clk) begin
        hsync <= !h_pulse;
        vsync <= !v_pulse;
        fetched <= active ? colour : 0;
        looked_up <= fetched;
        {r, g, b} <= looked_up;  // FAULT: the sync is not delayed to match
    end
endmodule
