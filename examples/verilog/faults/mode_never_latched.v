// YCbCr 4:4:4 for a THS8135. It reads M1 and M2 only after an edge on SYNC, so with SYNC
// tied high it stays in RGB, and the colours are wrong.
module vga (
    input clk, reset,
    output reg hsync, vsync,
    output sync_n, m1, m2,
    output reg blank_n,
    output reg [9:0] rcr, gy, bcb
);
    wire [11:0] x, y, colour;
    wire active, h_pulse, v_pulse;
    timing counters (clk, reset, x, y, active, h_pulse, v_pulse);
    picture source (x, y, colour);

    wire [9:0] luma, cb, cr;
    ycbcr encoder (colour, luma, cb, cr);

    assign {m1, m2} = 2'b01;
    assign sync_n = 1;  // FAULT: should pulse with the sync

    always @(posedge clk) begin
        hsync <= !h_pulse;
        vsync <= !v_pulse;
        {rcr, gy, bcb} <= {cr, luma, cb};
        blank_n <= active;
    end
endmodule
