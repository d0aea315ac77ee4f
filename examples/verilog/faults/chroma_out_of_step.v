// YCbCr 4:2:2 for a THS8135, which takes the first sample after BLANK rises as Cb.
module vga (
    input clk, reset,
    output reg hsync, vsync,
    output m1, m2,
    output reg blank_n, sync_n,
    output reg [9:0] rcr, gy
);
    wire [11:0] x, y, colour;
    wire active, h_pulse, v_pulse;
    timing counters (clk, reset, x, y, active, h_pulse, v_pulse);
    picture source (x, y, colour);

    wire [9:0] luma, cb, cr;
    ycbcr encoder (colour, luma, cb, cr);

    assign {m1, m2} = 2'b10;

    always @(posedge clk) begin
        hsync <= !h_pulse;
        vsync <= !v_pulse;
        gy <= luma;
        blank_n <= active;
        sync_n <= !h_pulse;
        rcr <= x[0] ? cb : cr;  // FAULT: Cb belongs to the even pixels
    end
endmodule
