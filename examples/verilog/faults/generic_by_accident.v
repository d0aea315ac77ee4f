// A THS8135 whose SYNC_T is high outside sync. That selects generic mode, which has no
// pedestal, so the picture sinks 350 mV below the level that the monitor clamps to.
module vga (
    input clk, reset,
    output reg hsync, vsync,
    output reg blank_n, sync_n, sync_t,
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
        blank_n <= active;
        sync_n <= !h_pulse;
        sync_t <= active;  // FAULT: should be 0 outside sync
    end
endmodule
